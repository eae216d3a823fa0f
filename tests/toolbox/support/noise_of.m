function e = noise_of(kind, samples)
%NOISE_OF  Noise of one of several colours, whose innovations have about unit size.
w = randn(samples + 1000, 1);
switch kind
  case 'slow', e = filter(1, [1 -0.95], w);
  case 'alternating', e = filter(1, [1 0.9], w);
  case 'resonant', e = filter(1, [1, -1.96 * cos(0.7), 0.98 ^ 2], w);
  case 'pink', e = real(ifft(fft(w) ./ sqrt(4 * max(min(0:numel(w) - 1, numel(w):-1:1)', 1) / numel(w))));
  otherwise, e = w;
end
e = e(1001:end);
end
