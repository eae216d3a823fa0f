% Gap filling and forecasting. Samples that are NaN are solved for, and NaN at
% the end is a forecast. Set picture_file beforehand to save the figure.

t = (0:359)';
clean = 2 * exp(0.002 * t) + cos(2 * pi * t / 48) + 0.6 * exp(-0.003 * t) .* sin(2 * pi * t / 17);
data = clean + 0.25 * randn(size(t));
data(rand(size(t)) < 0.25 | (t >= 120 & t < 165) | t >= 280) = NaN;
[filled, info] = slra(data, struct('m', 6), 5);

gaps = isnan(data);
fprintf('%d of %d samples missing; error there %.3f, with noise 0.25. %s\n', ...
        nnz(gaps), numel(t), sqrt(mean((filled(gaps) - clean(gaps)) .^ 2)), info.message);
assert(sqrt(mean((filled(gaps) - clean(gaps)) .^ 2)) < 0.25);
if can_plot() || exist('picture_file', 'var')
  shown = {'off', 'on'};
  figure('visible', shown{1 + can_plot()});
  plot(t, data, '.', 'color', [0.45 0.45 0.45], 'markersize', 7);
  hold('on');
  plot(t, clean, '-', 'color', [0.95 0.65 0.2], 'linewidth', 3);
  plot(t, filled, '-', 'color', [0 0.3 0.7], 'linewidth', 1);
  title('Data with gaps (grey), the truth (orange), and slra at rank 5 (blue)');
  xlabel('sample');
  xlim([0, 360]);
  if exist('picture_file', 'var'), print(picture_file, '-dpng', '-S900,340'); end
end
