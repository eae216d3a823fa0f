function [y, s] = noisy_series()
%NOISY_SERIES  A short sinusoid with noise, and its Hankel structure at rank 2.
y = sin(0.3 * (1:60)') + 0.1 * randn(60, 1);
s = struct('m', 3);
end
