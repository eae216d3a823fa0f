function plot_response(H, Hh, f, modes)
%PLOT_RESPONSE  Magnitude and phase of the first responses, with the fit and its error.

if ndims(H) > 2
  H = reshape(H, [], numel(f)).';
  Hh = reshape(Hh, [], numel(f)).';
end
[f, order] = sort(double(f(:)));
H = reshape(full(double(H)), numel(f), []);
Hh = reshape(Hh, numel(f), []);
shown = 1:min(size(H, 2), 4);
H = H(order, shown);
Hh = Hh(order, shown);
% Frequencies that are spaced by ratios get a logarithmic axis.
scale = 'linear';
if f(1) > 0 && median(f) < f(end) / 10, scale = 'log'; end
grey = [0.6 0.6 0.6];
blue = [0 0.3 0.7];
clf();

axes('position', [0.11, 0.47, 0.86, 0.44]);
semilogy(f, abs(H - Hh) + realmin, '-', 'color', [0.9 0.6 0.3]);
hold('on');
semilogy(f, abs(H) + realmin, '.', 'color', grey, 'markersize', 5);
semilogy(f, abs(Hh) + realmin, '-', 'color', blue);
limits = max(abs(H(:))) * [1e-8, 2];
limits(1) = max(limits(1), min(median(abs(H(:) - Hh(:))) / 10, min(abs(Hh(:)))));
if limits(2) > limits(1), ylim(limits); end
marked = modes.frequency(modes.frequency > f(1) & modes.frequency < f(end));
semilogy(marked, 0.8 * limits(2) * ones(size(marked)), 'v', 'color', blue, 'markersize', 4);
set(gca(), 'xscale', scale);
if f(end) > f(1), xlim([f(1), f(end)]); end
ylabel('magnitude');
title('Data (grey), fit (blue) and error (orange)');

axes('position', [0.11, 0.13, 0.86, 0.25]);
plot(f, angle(H) * 180 / pi, '.', 'color', grey, 'markersize', 5);
hold('on');
plot(f, angle(Hh) * 180 / pi, '-', 'color', blue);
set(gca(), 'xscale', scale, 'ytick', -180:90:180);
if f(end) > f(1), xlim([f(1), f(end)]); end
xlabel('frequency');
ylabel('phase');
end
