% System identification: an output-error model from one record, validated on another.

numerator = [0 0.5 0.3];
denominator = [1 -1.5 0.7];
record = @(u) [u, filter(numerator, denominator, u) + 0.3 * randn(size(u))];
training = record(randn(400, 1));
validation = record(randn(200, 1));
opt = struct('exct', 1);
sys = ident(training, 1, 2, opt);
[M, fitted] = misfit(validation, sys, opt);

fprintf('Denominator %s; validation error %.3f, with noise 0.3.\n', mat2str(poly(sys.a), 3), sqrt(M / 200));
assert(norm(poly(sys.a) - denominator) < 0.05);
if can_plot()
  figure();
  plot(1:200, validation(:, 2), '.', 1:200, fitted(:, 2), '-');
  legend('validation data', 'model');
end
