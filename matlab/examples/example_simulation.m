% Simulation from data. The wanted response is a second experiment, at rest,
% with an exact input and an output that is all missing.

numerator = [0 0.5 0.3];
denominator = [1 -1.5 0.7];
u = randn(500, 1);
measured = [u, filter(numerator, denominator, u) + 0.1 * randn(500, 1)];
wanted = [ones(40, 1), NaN(40, 1)];
[~, ~, wh] = ident({measured, wanted}, 1, 2, struct('exct', 1, 'wini', {{[], 0}}));

response = wh{2}(:, 2);
truth = filter(numerator, denominator, ones(40, 1));
fprintf('Relative error of the step response: %.4f\n', norm(response - truth) / norm(truth));
assert(norm(response - truth) < 0.03 * norm(truth));
if can_plot()
  figure();
  plot(1:40, truth, '--', 1:40, response, 'o');
  legend('truth', 'from data');
end
