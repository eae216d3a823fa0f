% Denoising and filling an image. Each window of a sum of plane waves is a mix of
% the same few patterns, so the matrix whose columns are the windows has low
% rank. Set picture_file beforehand to save the picture.

side = 48;
window = 10;
[x, y] = ndgrid(1:side);
clean = cos(0.45 * x + 0.2 * y) + 0.8 * cos(0.15 * x - 0.55 * y + 1) + 0.6 * exp(-0.02 * y) .* cos(0.8 * (x + y));
data = clean + 0.5 * randn(side);
data(rand(side) < 0.3 | hypot(x - 20, y - 28) < 9) = NaN;

pixels = reshape(1:side ^ 2, side, side);
corners = pixels(1:side - window + 1, 1:side - window + 1);
s.tts = reshape(pixels(1:window, 1:window), [], 1) + corners(:)' - 1;
[restored, info] = slra(data, s, 6);
restored = reshape(restored, side, side);

gaps = isnan(data);
error_in_gaps = sqrt(mean((restored(gaps) - clean(gaps)) .^ 2));
fprintf('%d of %d pixels missing; error there %.3f, with noise 0.5. %s\n', ...
        nnz(gaps), numel(data), error_in_gaps, info.message);
assert(error_in_gaps < 0.15);

% The data with gaps in blue, the result, and the truth.
grey = min(max(0.5 + [data, Inf(side, 2), restored, Inf(side, 2), clean] / 5, 0), 1);
picture = repmat(kron(grey, ones(6)), [1 1 3]);
is_gap = kron([gaps, false(side, 2 * side + 4)], ones(6));
picture = picture + cat(3, 0.1 * is_gap, 0.3 * is_gap, 0.7 * is_gap);
if exist('picture_file', 'var'), imwrite(picture, picture_file); end
if can_plot()
  figure();
  image(picture);
  axis('image', 'off');
  title('Data with gaps (blue), slra at rank 6, and the truth');
end
