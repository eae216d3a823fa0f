% A complex spectrum, as in magnetic resonance: each line is a pole.

t = (0:255)';
frequencies = [-0.12, 0.05, 0.058];
poles = exp(2i * pi * frequencies - [0.01, 0.015, 0.02]);
decay = poles .^ t * [1; 2; 1.5i] + 0.1 * (randn(256, 1) + 1i * randn(256, 1));
[fitted, info] = slra(decay, struct('m', 4), 3);

found = sort(angle(info.poles) / (2 * pi))';
fprintf('Lines at %s cycles a sample.\n', mat2str(found, 3));
assert(norm(found - frequencies) < 1e-3);
if can_plot()
  figure();
  spectrum = @(x) abs(fftshift(fft(x, 1024)));
  plot((-512:511) / 1024, spectrum(decay), '.', (-512:511) / 1024, spectrum(fitted), '-');
  legend('data', 'three lines');
end
