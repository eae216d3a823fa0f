function y = strong_and_faint(samples)
%STRONG_AND_FAINT  A strong oscillation that decays, and a faint one that does not.
t = (0:samples - 1)';
y = exp(-2 * t / samples) .* cos(2 * pi * 0.035 * t + 1) + 0.2 * cos(2 * pi * 0.23 * t + 2);
end
