function plot_modes(y, yh, modes, info, opt)
%PLOT_MODES  The data with the fit, the spectra of data and residual, and the poles.
%   If the data chose the rank, the stabilization diagram takes the place of the poles.

is_ambient = ~isempty(info.correlations);
if is_ambient
  times = double(option(opt, 't', [0, option(opt, 'dt', 1)]));
  opt = struct('t', (1:size(yh, 1)) * (max(times) - min(times)) / (numel(times) - 1));
  y = info.correlations;
end
y = full(double(y));
if isrow(y), y = y.'; yh = yh.'; end
count = size(y, 1);
t = double(option(opt, 't', (0:count - 1) * double(option(opt, 'dt', 1))));
[t, order] = sort(t(:));
y = y(order, :);
yh = yh(order, :);
shown = 1:min(size(y, 2), 8);
residual = y - yh;
grey = [0.6 0.6 0.6];
blue = [0 0.3 0.7];
clf();

axes('position', [0.09, 0.6, 0.88, 0.32]);
plot(t, real(y(:, shown)), '.', 'color', grey, 'markersize', 5);
hold('on');
if is_ambient || count >= 2000 || size(y, 2) > 8
  plot(t, real(yh(:, shown)), '-', 'color', blue);
else
  fine = linspace(t(1), t(end), 2000)';
  plot(fine, real(slra_synthesize(modes, fine - t(1))), '-', 'color', blue);
end
if t(end) > t(1), xlim([t(1), t(end)]); end
xlabel('time');
title('Data (grey) and fit (blue)');
if is_ambient, title('Correlations (grey) and fit (blue)'); end

axes('position', [0.09, 0.12, 0.39, 0.3]);
[frequency, data_level] = spectrum_of(t, y, modes);
[~, residual_level] = spectrum_of(t, residual, modes);
limits = frequency([1, end]);
if isfield(opt, 'band') && ~isempty(opt.band), limits = max(min(double(opt.band(:)), limits(2)), limits(1)); end
semilogy(frequency, data_level, '-', 'color', grey);
hold('on');
semilogy(frequency, residual_level, '-', 'color', blue);
if limits(2) > limits(1), xlim(limits); end
xlabel('frequency');
title('Spectra of data and residual');

axes('position', [0.58, 0.12, 0.39, 0.3]);
if isempty(info.stabilization)
  plot(limits, [0 0], '-', 'color', grey);
  hold('on');
  plot(modes.frequency, modes.decay, 'o', 'color', blue, 'markerfacecolor', blue);
  decays = [min([modes.decay; 0]), max([modes.decay; 0])];
  if diff(decays) > 0, ylim(decays + [-0.1, 0.1] * diff(decays)); end
  ylabel('decay');
  title('Poles');
else
  plot(info.stabilization(:, 2), info.stabilization(:, 1), '.', 'color', grey, 'markersize', 8);
  hold('on');
  plot(modes.frequency, info.rank * ones(size(modes.frequency)), 'o', 'color', blue, 'markersize', 4);
  ylabel('rank');
  title('Stabilization diagram');
end
if limits(2) > limits(1), xlim(limits); end
xlabel('frequency');
end

function [frequency, level] = spectrum_of(t, y, modes)
% Amplitudes over all channels, from the samples at the nearest points of a grid.
span = max(t(end) - t(1), realmin);
nyquist = max(numel(t) - 1, 1) / (2 * span);
highest = max(abs(modes.frequency));
if isempty(highest) || highest == 0, highest = nyquist; end
step = 1 / (2 * nyquist);
if any(abs(diff(t) - step) > 0.01 * step), step = max(1 / (8 * highest), span / 2 ^ 20); end
y(isnan(y)) = 0;
points = 2 ^ nextpow2(2 * (span / step + 2));
on_grid = sparse(1 + round((t - t(1)) / step), 1:numel(t), 1, points, numel(t)) * y;
level = fftshift(sqrt(sum(abs(fft(full(on_grid))) .^ 2, 2))) / numel(t) + realmin;
frequency = (-points / 2:points / 2 - 1)' / (points * step);
shown = abs(frequency) <= max(1.5 * highest, 8 / span) & (frequency >= 0 | ~isreal(y));
frequency = frequency(shown);
level = level(shown);
end
