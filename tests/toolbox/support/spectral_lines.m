function [y, noise] = spectral_lines(samples, count)
%SPECTRAL_LINES  Damped complex exponentials all around the circle, with noise.
noise = 0.05 * complex(randn(samples, 1), randn(samples, 1));
y = exp((0:samples - 1)' * (2i * pi * ((1:count) + 0.8 * rand(1, count)) / count - (4 + 10 * rand(1, count)) / samples)) * ...
    (0.5 + rand(count, 1)) + noise;
end
