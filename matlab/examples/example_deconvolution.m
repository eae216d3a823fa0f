% Deconvolution with noise in both the input and the output. The matrix has a
% Hankel block of the input, as tall as the filter, over one row of the output.

response = [0.2; 1; 0.6; -0.3];
u = randn(1003, 1);
y = conv(u, response, 'valid');
noisy_u = u + 0.4 * randn(size(u));
noisy_y = y + 0.4 * randn(size(y));
[~, info] = slra([noisy_u; noisy_y], struct('m', [4 1], 'n', numel(y)), 4);

estimate = flipud(info.Rh(1:4)');
ordinary = toeplitz(noisy_u(4:end), noisy_u(4:-1:1)) \ noisy_y;
fprintf('Error in the response: %.3f by least squares, %.3f by slra.\n', norm(ordinary - response), norm(estimate - response));
assert(norm(estimate - response) < norm(ordinary - response));
if can_plot()
  figure();
  stem(0:3, [response, ordinary, estimate]);
  legend('truth', 'least squares', 'slra');
end
