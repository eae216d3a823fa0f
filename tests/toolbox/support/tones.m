function [y, clean, poles] = tones(samples, cycles, decay, noise, channels)
%TONES  Damped real oscillations of unit size with noise. CYCLES and DECAY are for each sample.
if nargin < 5, channels = 1; end
poles = exp(2i * pi * cycles(:) - decay(:));
clean = real(exp((0:samples - 1)' * log(poles.')) * exp(2i * pi * rand(numel(poles), channels)));
y = clean + noise * randn(size(clean));
poles = [poles; conj(poles)];
end
