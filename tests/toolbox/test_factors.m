function tests = test_factors()
% Structures with more equations than parameters, and reg_slra.
tests = localfunctions();
end

function two_signals_in_one_tall_matrix()
t = (1:12)';
y = [cos(0.5 * t) + 0.05 * cos(t .^ 2); sin(0.5 * t) + 0.05 * sin(t .^ 2)];
s = struct('m', [4 4], 'n', 9);
[yh, info] = slra(y, s, 2);
expect_near(info.fmin, 0.0224665, 1e-5);
assert(strcmp(info.coordinates, 'factors') && isequal(info.Rh(:, 3:end), -eye(6)));
assert(norm(info.Rh * structure_matrix(yh, s)) < 1e-10 && size(info.iterinfo, 2) == info.iter + 1);
expect_near(Mslra(y, s, info.Rh), yh, 1e-9);
end

function common_poles_agree_with_the_kernel_method()
% Rank r of the tall matrix is one recurrence for both signals, which a kernel of one row states.
for kind = 1:6
  t = (1:40 + 600 * (kind == 6))';
  y = [cos(0.5 * t + kind), 0.7 * sin(0.5 * t)] + 0.1 * randn(numel(t), 2);
  w = ones(numel(y), 1);
  if kind == 2, y = y + exp(1i * 0.5 * t) * [2 1] + 0.1i * randn(size(y)); end
  if kind == 3, w = 10 .^ (3 * rand(size(w))); y([7:12, 50]) = NaN; end
  if kind == 4, w([5 60]) = Inf; end
  if kind == 5, w = toeplitz(0.4 .^ (0:79)); end
  [expected, wide] = slra(y, struct('m', 3, 'n', [1 1] * (numel(t) - 2), 'w', w), 2);
  [yh, tall] = slra(y, struct('m', [5 5], 'w', w), 2);
  assert(strcmp(tall.status, 'converged') && strcmp(tall.coordinates, 'factors'));
  expect_near(tall.fmin, wide.fmin, 1e-8);
  expect_near(yh, expected, 1e-4);
  if kind == 4, assert(isequal(yh([5 60]), y([5; 60]))); end
end
end

function a_special_kernel_of_the_full_sylvester_matrix_is_found()
p = [1 -3 2.01 1 0 -1 1 2 -3]';
tts = [1 0 4 0 7 0; 2 1 5 4 8 7; 3 2 6 5 9 8; 0 3 0 6 0 9];
for indices = {tts, tts'}
  [~, info] = slra(p, struct('tts', indices{1}), 3);
  expect_near(info.fmin, 3.17176e-5, 1e-5);
end
padded = [zeros(1, 3); reshape(p, 3, 3); zeros(1, 3)];
[~, info] = slra(padded, struct('m', 4, 'n', [2 2 2], 'w', repmat([Inf 1 1 1 Inf], 1, 3)), 3);
expect_near(info.fmin, 3.17176e-5, 1e-5);
end

function an_unstructured_matrix_gets_the_truncated_svd()
A = randn(6, 9) + 1i * randn(6, 9);
values = svd(A);
[~, info] = reg_slra(A, struct('tts', reshape(1:54, 6, 9)), 2);
expect_near(info.fmin, sum(values(3:end) .^ 2), 1e-10);
end

function images_end_below_their_truth()
for side = [11 30]
  [x, y] = ndgrid(1:side);
  clean = cos(0.7 * x + 1.9 * y) + 0.5 * cos(2.1 * x - 0.4 * y + 1);
  noise = 0.2 * randn(side);
  noise(rand(side) < 0.3) = NaN;
  s = struct('tts', window_indices(side, round(side / 3)));
  [ph, info] = slra(clean + noise, s, 4);
  known = ~isnan(noise);
  assert(info.fmin < sum(noise(known) .^ 2) && strcmp(info.status, 'converged'));
  expect_near(info.fmin, sum((ph(known(:)) - clean(known) - noise(known)) .^ 2), 1e-12);
  expect_rank(ph(s.tts), 4);
  assert(norm(ph(~known(:)) - clean(~known)) < 0.6 * norm(noise(known)));
end
end

function the_planted_structures_end_below_their_truth()
tools = fullfile(getenv('SLRA_REFERENCE_DIR'), 'tools');
if ~exist(fullfile(tools, 'planted_structure.m'), 'file'), disp('skipped: no reference folder'); return; end
addpath(tools);
for name = planted_structure()
  for number = 1:1 + 2 * ~strcmp(name{1}, 'large_image')
    c = planted_structure(name{1}, number);
    [ph, info] = slra(c.p, c.s, c.rank);
    assert(info.fmin <= c.truth && strcmp(info.status, 'converged'), name{1});
    padded = [0; ph];
    expect_rank(padded(c.s.tts + 1), c.rank);
  end
end
end

function units_phi_and_threads_change_nothing()
t = (1:30)';
y = [cos(0.5 * t), sin(0.5 * t)] + 0.3 * randn(30, 2);
s = struct('m', [4 4]);
[yh, info] = slra(y, s, 2, struct('starts', 9, 'threads', 1));
assert(isequal(slra(y, s, 2, struct('starts', 9, 'threads', 3)), yh));
expect_near(slra(1e-150 * y, s, 2), 1e-150 * yh, 1e-5);
[~, scaled] = slra(y * diag([1e6 1e-3]), struct('m', [4 4], 'w', [1e-12 1e6]), 2);
expect_near(scaled.fmin, info.fmin, 1e-8);
s.phi = randn(8);
[ph, mixed] = slra(y, s, 2);
expect_near(mixed.fmin, info.fmin, 1e-8);
expect_near(mixed.P * mixed.L, structure_matrix(ph, s), 1e-10);
end

function reg_slra_takes_the_original_options_and_returns_its_fields()
y = cos(0.4 * (0:14)') + 0.02 * randn(15, 1);
tts = toeplitz(0:14);
s = struct('tts', tts, 'S0', reshape(eye(15), [], 1));
w = 1 + rand(14, 1);
[ph, info] = reg_slra(y(2:end), s, 2, struct('w', w));
S = toeplitz([1; ph]);
expect_near(info.P * info.L, S, 1e-10);
expect_near(info.fmin, sum(w .* (ph - y(2:end)) .^ 2), 1e-12);
expect_near(Mslra_ext(null(info.P')', tts, y(2:end), w, [], [], eye(15)), info.fmin, 1e-8);
assert(info.error_constraints < 1e-20 && numel(info.inner_iterations) == info.outer_iterations);
opt = struct('w', w, 'P_init', 3 * info.P, 'lambda_init', 2, 'lambda_max', 50, 'max_inner_iter', 1);
[~, again] = reg_slra(y(2:end), s, 2, opt);
expect_near(again.fmin, info.fmin, 1e-8);
assert(again.lambda <= 50 && all(again.inner_iterations == 1) && strcmp(again.start, 'given'));
expect_error('argument', 'P_init must be m x r = 15 x 2', @() reg_slra(y(2:end), s, 2, struct('P_init', 1)));
expect_error('argument', 'does not take psi', @() reg_slra(y(2:end), s, 2, struct('psi', eye(15))));
expect_error('tooLarge', 'max_memory', @() reg_slra(y(2:end), s, 2, struct('max_memory', 1e3)));
[yh, info] = slra(y, struct('m', 5), 2, struct('solver', 'r'));
expect_near(info.P * info.L, hankel(yh(1:5), yh(5:end)), 1e-10);
end

function a_fit_that_is_cut_short_still_has_the_rank()
tts = window_indices(10, 4);
[x, y] = ndgrid(1:10);
[ph, info] = slra(cos(x + 2 * y) + 0.2 * randn(10), struct('tts', tts), 2, struct('maxiter', 2));
assert(strcmp(info.status, 'iteration limit') && info.iter == 2);
expect_rank(ph(tts), 2);
end

function open_gaps_and_missing_solutions_are_reported()
A = (1:5)' * (1:6) + 0.01 * randn(5, 6);
A(:, 2) = NaN;
A(4, 5) = NaN;
[identifier, ~, ~, info] = warned(@() reg_slra(A, struct('tts', reshape(1:30, 5, 6)), 1));
assert(strcmp(identifier, 'slra:inaccurate') && isequal(info.undetermined, (6:10)'));
expect_error('infeasible', 'no solution but zero was found', @() slra([1 2], struct('tts', [1 0 0 2 0; 0 1 0 0 2; 0 0 1 0 0]), 1));
expect_error('infeasible', 'was found that keeps the constant S0', @() slra(1, struct('tts', [0 0 1; 0 0 1], 'S0', eye(2, 3)), 1));
end
