function tests = test_hard_inputs()
% Inputs on which a plain variable projection fails, or guesses.
tests = localfunctions();
end

function a_long_quadratic_with_gaps_projects_on_its_parabola()
t = linspace(-1, 1, 20000)';
y = 1 + 2 * t - 3 * t .^ 2 + 0.1 * randn(size(t));
for share = [0.25, 0]
  known = rand(size(t)) >= share;
  gappy = y;
  gappy(~known) = NaN;
  [yh, info] = slra(gappy, struct('m', 4), 3, struct('Rini', [-1 3 -3 1], 'maxiter', 0));
  expect_near(yh, polyval(polyfit(t(known), y(known), 2), t), 1e-10);
  assert(info.accuracy < 1e-10);
end
end

function gaps_and_the_future_of_damped_oscillations_are_restored()
t = (0:399)';
for trial = 1:8
  y = exp(-0.01 * rand() * t) .* cos(3 * rand() * t + 1) + exp(-0.01 * rand() * t) .* sin(3 * rand() * t);
  gappy = y;
  gappy(rand(400, 1) < 0.4 | t >= 380) = NaN;
  [yh, info] = slra(gappy, struct('m', 5), 4);
  expect_near(yh, y, 1e-9);
  assert(strcmp(info.status, 'converged'));
end
end

function results_scale_with_the_data_and_not_with_the_weights()
[y, s] = noisy_series();
y(7) = NaN;
[expected, plain] = slra(y, s);
for scale = [1e-120, 1e120, 1e-300, 1e300]
  expect_near(slra(scale * y, s) / scale, expected, 1e-10);
  [yh, info] = slra(y, setfield(s, 'w', scale));
  expect_near(yh, expected, 1e-10);
  expect_near(info.fmin / scale, plain.fmin, 1e-10);
end
[~, info] = slra(1e120 * y, s);
expect_near(info.fmin / 1e240, plain.fmin, 1e-10);
end

function data_of_low_rank_come_back_unchanged()
cases = {1:12, struct('m', 6, 'n', 7), 2; 1:12, struct('m', 6, 'n', 7), 4; 0.9 .^ (1:50), struct('m', 5), 4;
         ones(1, 30), struct('m', 4), 3; zeros(1, 20), struct('m', 3), 2; zeros(1, 40), struct('m', [2 2]), 2;
         [1, zeros(1, 9)], struct('m', 2), 1; [zeros(1, 9), 1], struct('m', 2), 1; randn(1, 7), struct('m', 6), 2;
         [1:20, 2 * (1:20)], struct('m', [4 4]), 2; sin(1:5000), struct('m', 7), 6};
for k = 1:size(cases, 1)
  [ph, info] = slra(cases{k, :});
  expect_near(ph, cases{k, 1}', 1e-11);
  assert(strcmp(info.status, 'converged'), 'case %d: %s', k, info.message);
end
assert(isequal(slra(1:5, struct('m', 2), 0), zeros(5, 1)));
end

function two_million_samples_solve_with_default_options()
t = (0:2e6 - 1)';
clean = sum(cos(t * [0.3, 0.9, 1.7, 2.4] + 1), 2);
y = clean + 0.1 * randn(size(t));
[yh, info] = slra(y, struct('m', 9), 8);
assert(strcmp(info.status, 'converged') && info.fmin <= norm(y - clean) ^ 2);
expect_near(yh, clean, 1e-3);
end

function undetermined_gaps_are_reported()
u = randn(300, 1);
w = [u, filter([0 1], [1 -0.5], u)] + 0.01 * randn(300, 2);
w(end, :) = NaN;
[identifier, ~, wh, info] = warned(@() slra(w, struct('m', [2 2]), 3));
assert(strcmp(identifier, 'slra:inaccurate') && strcmp(info.status, 'inaccurate'));
assert(all(isfinite(wh)) && isequal(info.undetermined, [300; 600]) && max(abs(wh)) < 10);
[~, shorter] = slra(w(1:end - 1, :), struct('m', [2 2]), 3);
expect_near(info.fmin, shorter.fmin, 1e-8);

too_few = NaN(20, 1);
too_few([2 9 15]) = [1 -1 2];
[~, message, yh, info] = warned(@() slra(too_few, struct('m', 3), 2));
assert(all(isfinite(yh)) && numel(info.undetermined) == 17 && ~isempty(strfind(message, 'do not determine')));

tts = [1 2 3; 4 5 6];
[~, ~, ~, info] = warned(@() slra([1 2 NaN 2 4.1 NaN], struct('tts', tts), 1));
assert(isequal(info.undetermined, [3; 6]));
end

function fixed_values_may_constrain_the_kernel()
y = 0.9 .^ (0:19)' + 0.01 * randn(20, 1);
w = ones(20, 1);
w([3 8]) = Inf;
[yh, info] = slra(y, struct('m', 2, 'w', w), 1);
expect_near(yh, y(3) * (y(8) / y(3)) .^ ((-2:17)' / 5), 1e-10);
assert(isequal(yh([3 8]), y([3 8])) && strcmp(info.status, 'converged'));
expect_near(info.fmin, norm(y - yh) ^ 2, 1e-12);

[y, s] = noisy_series();
y(20:25) = sin(0.3 * (20:25));
s.w = ones(60, 1);
s.w(20:25) = Inf;
expect_near(slra(y, s), sin(0.3 * (1:60)'), 1e-9);
end

function fixed_values_never_cost_more_than_a_feasible_start_or_a_stiff_weight()
t = (0:29)';
for trial = 1:6
  y = sin(0.4 * t + trial) + 0.05 * randn(30, 1);
  s = struct('m', 3, 'w', [Inf(3, 1); ones(27, 1)]);
  R = [(y(3) - 2.05 * y(2)) / y(1), 2.05, -1];
  [~, info] = slra(y, s, 2, struct('Rini', R));
  assert(info.fmin <= cost_of(y, s, R));
  s.w = ones(30, 1);
  s.w([1 10 20 30]) = 1e10;
  [~, stiff] = slra(y, s);
  s.w(s.w > 1) = Inf;
  [yh, info] = slra(y, s);
  assert(info.fmin <= 1.001 * stiff.fmin && norm(info.Rh * structure_matrix(yh, s)) < 1e-9 * norm(info.Rh));
end
end

function fixed_values_with_no_solution_are_an_error()
[y, s] = noisy_series();
s.w = ones(60, 1);
s.w(20:25) = Inf;
expect_error('infeasible', 'fixed values', @() slra(y, s));
expect_error('infeasible', 'fixed values', @() slra(y, s, 2, struct('Rini', [1 2 3], 'maxiter', 0)));
expect_error('infeasible', 'fixed values', @() slra(y, setfield(s, 'w', Inf)));
assert(isequal(slra(1:9, struct('m', 3, 'w', Inf)), (1:9)'));
end

function too_many_equations_for_a_kernel_are_an_error()
expect_error('infeasible', 'no solution but zero', @() slra(randn(40, 2), struct('m', [4 4]), 3, struct('coordinates', 'kernel')));
end

function a_kernel_that_double_precision_cannot_hold_is_not_called_converged()
t = (0:999)';
y = sum(exp((1i * (1:12) * 0.006 - 0.003) .* t), 2) + 1e-3 * randn(1000, 1);
[~, ~, ~, info] = warned(@() slra(y, struct('m', 13), 12, struct('Rini', fliplr(poly(exp(1i * (1:12) * 0.006 - 0.003))))));
assert(info.fmin < 2e-3 || ~strcmp(info.status, 'converged'));
end
