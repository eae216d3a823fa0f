function tests = test_ident()
% ident and misfit, with and without the control package.
tests = localfunctions();
end

function misfit_and_simulation_agree_with_ident()
for shape = [1 1 2; 2 1 3; 1 2 1; 2 3 2; 0 1 4; 0 3 1; 2 1 0]'
  [m, p, ell] = deal(shape(1), shape(2), shape(3));
  w = trajectory(random_system(max(1, ell * p), m, p), 150, 0.02);
  [sys, info, wh, xini] = ident(w, m, ell);
  assert(size(sys.a, 1) == ell * p && strcmp(info.status, 'converged'), '%s: %s', mat2str(shape), info.message);
  expect_near(info.M, norm(w - wh, 'fro') ^ 2, 1e-11);
  expect_near(simulate(sys, wh(:, 1:m), xini), wh(:, m + 1:end), 1e-7);
  [M, again, x] = misfit(w, sys);
  expect_near(M, info.M, 1e-9);
  expect_near(again, wh, 1e-7);
  expect_near(simulate(sys, wh(:, 1:m), x), wh(:, m + 1:end), 1e-7);
  expect_near(misfit(w, ident(w, m, ell, struct('ss', 0))), info.M, 1e-9);
end
end

function exact_data_give_the_true_system()
truth = random_system(4, 2, 2);
sys = ident(trajectory(truth, 100, 0), 2, 2);
u = randn(20, 2);
expect_near(simulate(sys, u, zeros(4, 1)), simulate(truth, u, zeros(4, 1)), 1e-9);
end

function experiments_may_be_pages_or_of_unequal_length()
truth = random_system(2, 1, 1);
w = {trajectory(truth, 60, 0.05); trajectory(truth, 25, 0.05); trajectory(truth, 60, 0.05)};
w{2}(7, 1) = NaN;
opt = struct('exct', {{1, [], 1}});
[sys, info, wh, xini] = ident(w, 1, 2, opt);
assert(isequal(size(wh), [3 1]) && isequal(wh{1}(:, 1), w{1}(:, 1)) && ~isequal(wh{2}(1, 1), w{2}(1, 1)));
for k = 1:3, expect_near(simulate(sys, wh{k}(:, 1), xini(:, k)), wh{k}(:, 2), 1e-9); end
expect_near(misfit(w, sys, opt), info.M, 1e-9);
assert(info.M <= misfit(w, truth, opt));
[~, cells] = ident(w([1 3]), 1, 2);
[~, pages, wh] = ident(cat(3, w{[1 3]}), 1, 2);
assert(pages.M == cells.M && isequal(size(wh), [60 2 2]));
end

function several_autonomous_experiments_are_reproduced()
truth = random_system(2, 0, 2);
w = cat(3, trajectory(truth, 30, 0.01), trajectory(truth, 30, 0.01), trajectory(truth, 30, 0.01));
[sys, info, wh, xini] = ident(w, 0, 1);
for k = 1:3, expect_near(simulate(sys, zeros(30, 0), xini(:, k)), wh(:, :, k), 1e-9); end
expect_near(misfit(w, sys), info.M, 1e-9);
assert(isequal(size(ident(w, 0, 1, struct('n', 3, 'ss', 0))), [1 4]));
end

function output_error_misfit_is_linear_least_squares()
sys = random_system(3, 1, 2);
w = trajectory(sys, 40, 0.1);
free = zeros(80, 3);
for k = 1:3, free(:, k) = reshape(simulate(sys, zeros(40, 1), double((1:3)' == k)), [], 1); end
forced = w(:, 2:3) - simulate(sys, w(:, 1), zeros(3, 1));
[M, ~, x] = misfit(w, sys, struct('exct', 1));
expect_near(x, free \ forced(:), 1e-10);
expect_near(M, norm(forced(:) - free * x) ^ 2, 1e-10);
expect_near(misfit(w, sys, struct('exct', 1, 'wini', 0)), norm(forced(:)) ^ 2, 1e-10);
end

function earlier_samples_are_held_fixed()
truth = random_system(2, 1, 1);
u = randn(80, 1);
w = [u, simulate(truth, u, [0; 0]) + 0.05 * randn(80, 1)];
[sys, info, wh, xini] = ident(w, 1, 2, struct('wini', 0, 'exct', 1));
assert(norm(xini) < 1e-12 && isequal(size(wh), [80 2]));
expect_near(simulate(sys, u, [0; 0]), wh(:, 2), 1e-9);
opt = struct('wini', w(1:2, :));
[sys, info, wh, xini] = ident(w(3:end, :), 1, 2, opt);
assert(norm(info.Rh * structure_matrix([w(1:2, :); wh], struct('m', [3 3]))) < 1e-10);
expect_near(simulate(sys, wh(:, 1), xini), wh(:, 2), 1e-9);
expect_near(misfit(w(3:end, :), sys, opt), info.M, 1e-9);
end

function weights_may_be_by_variable_experiment_or_sample()
w = randn(30, 2, 3);
R = randn(1, 4);
v = [1 2 3; 4 5 6];
[M, wh] = misfit(w, R, struct('v', v));
each = repmat(reshape(v, 1, 2, 3), 30, 1);
expect_near(M, sum(each(:) .* (w(:) - wh(:)) .^ 2), 1e-12);
expect_near(misfit(w, R, struct('v', each)), M, 1e-12);
expect_near(misfit(w, R, struct('v', [1; 4])), misfit(w, R, struct('v', [1 1 1; 4 4 4])), 1e-12);
end

function a_start_may_be_a_model_or_a_kernel()
truth = random_system(4, 1, 2);
w = trajectory(truth, 100, 0.05);
[R, info] = ident(w, 1, 2, struct('sys0', truth, 'maxiter', 0, 'ss', 0));
expect_near(info.M, misfit(w, truth), 1e-9);
[~, better] = ident(w, 1, 2, struct('sys0', R));
assert(better.M < info.M && strcmp(better.start, 'given'));
end

function the_model_can_be_reduced()
truth = random_system(3, 2, 2);
w = trajectory(truth, 400, 1e-4);
[sys, info, wh, xini] = ident(w, 2, 2, struct('n', 3));
expect_near(sort(abs(eig(sys.a))), sort(abs(eig(truth.a))), 1e-2);
expect_near(misfit(w, sys), info.M, 1e-9);
expect_near(simulate(sys, wh(:, 1:2), xini), wh(:, 3:4), 1e-9);
end

function a_fit_that_is_not_causal_is_flagged()
u = randn(60, 1);
[~, message] = warned(@() ident([filter([0 1 0.5], [1 -1.2 0.6], u), u], 1, 2));
assert(~isempty(strfind(message, 'newest outputs')));
end

function complex_data_give_a_complex_model()
u = randn(80, 1) + 1i * randn(80, 1);
w = [u, filter([1 2i], [1, -0.8i], u) + 0.01 * randn(80, 1)];
[sys, info, wh, xini] = ident(w, 1, 1);
assert(abs(sys.a - 0.8i) < 1e-2);
expect_near(simulate(sys, wh(:, 1), xini), wh(:, 2), 1e-9);
expect_near(misfit(w, sys), info.M, 1e-9);
end

function the_control_package_gets_its_own_models()
w = trajectory(random_system(2, 1, 1), 80, 0.05);
if exist('OCTAVE_VERSION', 'builtin')
  assert(isstruct(ident(w, 1, 2)));
  pkg('load', 'control');
  cleanup = onCleanup(@() pkg('unload', 'control'));
end
[sys, info, wh, xini] = ident(w, 1, 2);
assert(isa(sys, 'ss') && sys.ts == 1);
expect_near(lsim(sys, wh(:, 1), [], xini), wh(:, 2), 1e-9);
expect_near(misfit(w, sys), info.M, 1e-9);
expect_near(misfit(w, tf(sys)), info.M, 1e-8);
[~, again] = ident(w, 1, 2, struct('sys0', sys));
expect_near(again.M, info.M, 1e-9);
[sys, info] = ident(w(:, 2), 0, 2);
expect_near(misfit(w(:, 2), sys), info.M, 1e-9);
untimed = ss(sys.a, zeros(2, 0), sys.c, zeros(1, 0));
[identifier, ~, M] = warned(@() misfit(w(:, 2), untimed));
assert(strcmp(identifier, 'slra:sampleTime'));
expect_near(M, info.M, 1e-9);
[~, again] = ident(w(:, 2), 0, 2, struct('sys0', untimed));
assert(strcmp(again.start, 'given'));
sys = ident(w, 1, 2, struct('dt', 0.25));
assert(sys.ts == 0.25);
end
