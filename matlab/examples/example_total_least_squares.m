% Total least squares. With blocks of height 1 the matrix has no structure, and
% a weight of Inf makes a column exact: A x = b with errors in some of A too.

x = [1; -2; 0.5];
A = [ones(2000, 1), randn(2000, 2)];
data = [A, A * x] + [zeros(2000, 1), 0.5 * randn(2000, 3)];
[~, info] = slra(data, struct('m', [1 1 1 1], 'w', [Inf 1 1 1]), 3);

total = info.Rh(1:3)';  % The kernel is [x' -1].
ordinary = data(:, 1:3) \ data(:, 4);
fprintf('Error in x: %.3f by least squares, %.3f by total least squares.\n', norm(ordinary - x), norm(total - x));
assert(norm(total - x) < norm(ordinary - x));
if can_plot()
  figure();
  bar([x, ordinary, total]);
  legend('truth', 'least squares', 'total least squares');
end
