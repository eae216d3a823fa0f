function tests = test_slra()
% Every field, option and method of slra and slra_mex_obj.
tests = localfunctions();
end

function info_describes_the_result()
[y, s] = noisy_series();
[yh, info] = slra(y', s);
assert(iscolumn(yh) && strcmp(info.status, 'converged') && info.accuracy < 1e-12);
expect_near(info.fmin, norm(y - yh) ^ 2, 1e-12);
assert(info.Rh(end) == -1 && norm(info.Rh * structure_matrix(yh, s)) < 1e-12);
assert(size(info.RhK, 3) == info.iter + 1 && isequal(size(info.iterinfo), [3, info.iter + 1]));
assert(isequal(info.RhK(:, :, end), info.Rh) && info.iterinfo(2, end) == info.fmin);
assert(all(diff(info.iterinfo(1, :)) >= 0) && all(diff(info.iterinfo(2, :)) <= 1e-10 * info.fmin));
assert(info.iterinfo(3, end) < 1e-6 * info.iterinfo(3, 1));
end

function total_least_squares_has_its_closed_form()
for imaginary = [0, 1i]
  D = randn(30, 5) + imaginary * randn(30, 5);
  [U, S, V] = svd(D, 0);
  [ph, info] = slra(D, struct('m', ones(1, 5), 'n', 30), 3, struct('Rini', randn(2, 5)));
  expect_near(reshape(ph, 30, 5), U(:, 1:3) * S(1:3, 1:3) * V(:, 1:3)', 1e-9);
  assert(isequal(info.Rh(:, 4:5), -eye(2)));
end
end

function least_squares_has_its_closed_form_and_covariance()
A = randn(40, 3);
b = randn(40, 1);
[ph, info] = slra([A, b], struct('m', ones(1, 4), 'w', [Inf Inf Inf 1]), 3);
expect_near(info.Rh(1:3)', A \ b, 1e-11);
assert(isequal(ph(1:120), A(:)));
expect_near(info.Vh, inv(A' * A), 1e-10);
end

function every_method_reaches_the_minimum()
[y, s] = noisy_series();
[~, best] = slra(y, s);
start = best.Rh + [0.003, -0.002, 0];
for method = {'newton', 'l', 'll', 'ls', 'p', 'ps', 'pu', 'q', 'qb', 'q2', 'qp', 'qf', 'n', 'nn', 'n2', 'nr', 'fmincon', 'reg'}
  [~, info] = slra(y, s, 2, struct('Rini', start, 'method', method{1}, 'solver', 'm'));
  assert(abs(info.fmin / best.fmin - 1) < 1e-7 && strcmp(info.status, 'converged') && info.iter > 0, ...
         'method %s: %g, %s', method{1}, info.fmin / best.fmin - 1, info.status);
end
[~, p] = slra(y, s, 2, struct('Rini', start, 'method', 'p'));
[~, avoiding] = slra(y, s, 2, struct('Rini', start, 'avoid_xi', 1));
assert(isequal(avoiding.RhK, p.RhK));
end

function every_method_handles_complex_data()
y = exp((0.5i - 0.01) * (0:79)') + 0.05 * (randn(80, 1) + 1i * randn(80, 1));
[~, best] = slra(y, struct('m', 2));
assert(abs(best.Rh(1) - exp(0.5i - 0.01)) < 2e-3);
for method = {'ll', 'ps', 'q2', 'n2'}
  [~, info] = slra(y, struct('m', 2), 1, struct('Rini', [exp(0.51i), -1], 'method', method{1}));
  expect_near(info.fmin, best.fmin, 1e-7);
end
end

function the_chart_is_changed_when_the_minimum_lies_outside_it()
D = [randn(20, 1), zeros(20, 1), randn(20, 1)];
for method = {'newton', 'll', 'q2'}
  [~, info] = slra(D, struct('m', [1 1 1]), 2, struct('Rini', [0.1, 0.3, -1], 'method', method{1}));
  assert(info.fmin < 1e-14);
end
[~, info] = slra(D, struct('m', [1 1 1]), 2);
expect_near(abs(info.Rh), [0 1 0], 1e-14);
end

function callers_stopping_rules_end_the_search_early()
[y, s] = noisy_series();
start = struct('Rini', [1, -1.9, 1], 'method', 'll');
[~, full] = slra(y, s, 2, start);
for rule = {'epsabs', 0.1; 'epsrel', 0.1; 'epsgrad', 1e9}'
  [~, info] = slra(y, s, 2, setfield(start, rule{:}));
  assert(info.iter == 1 && full.iter > 2 && strcmp(info.status, 'converged'), rule{1});
end
[~, info] = slra(y, s, 2, setfield(start, 'maxx', 1.5));
assert(info.iter == 1 && strcmp(info.status, 'stalled'));
[~, info] = slra(y, s, 2, setfield(start, 'maxiter', 2));
assert(info.iter == 2 && strcmp(info.status, 'iteration limit'));
start.method = 'n';
[~, fine] = slra(y, s, 2, start);
[~, coarse] = slra(y, s, 2, setfield(start, 'epsx', 1e-4));
[~, other] = slra(y, s, 2, setfield(start, 'step', 0.01));
assert(coarse.iter < fine.iter && ~isequal(other.iterinfo(2, 1:9), fine.iterinfo(2, 1:9)));
end

function all_shapes_of_weights_mean_the_same()
s = struct('m', [2 3], 'n', [10 12]);
p = randn(11 + 12 + 13 + 14, 1);
opt = struct('Rini', randn(1, 5), 'maxiter', 0);
each = repelem([1 4 2 3], [11 12 13 14]);
expected = slra(p, setfield(s, 'w', each), 4, opt);
expect_near(slra(p, setfield(s, 'w', [1 2; 4 3]), 4, opt), expected, 1e-13);
expect_near(slra(p, setfield(s, 'w', diag(each)), 4, opt), expected, 1e-13);
expect_near(slra(p, setfield(s, 'w', [1 4]), 4, opt), slra(p, setfield(s, 'w', [1 1; 4 4]), 4, opt), 1e-13);
end

function a_full_weight_matrix_gives_generalized_least_squares()
y = 0.9 .^ (0:19)' + 0.05 * randn(20, 1);
W = toeplitz(0.6 .^ (0:19));
[yh, info] = slra(y, struct('m', 2, 'w', W), 1);
cost = @(z) y' * W * y - (y' * W * z .^ (0:19)') ^ 2 / (z .^ (0:19) * W * z .^ (0:19)');
[z, least] = fminbnd(cost, 0.5, 1.2, optimset('TolX', 1e-12));
expect_near(info.fmin, least, 1e-9);
expect_near(info.fmin, (y - yh)' * W * (y - yh), 1e-12);
expect_near(info.Rh(1), z, 1e-6);
end

function an_affine_structure_agrees_with_the_same_mosaic()
[y, s] = noisy_series();
y([5 20]) = NaN;
w = ones(size(y));
w(1) = Inf;
[expected, mosaic] = slra(y, setfield(s, 'w', w));
tts = structure_matrix(1:numel(y), s) - 1;
[yh, info] = slra(y(2:end), struct('tts', tts, 'S0', y(1) * (tts == 0)), 2);
expect_near(yh, expected(2:end), 1e-8);
expect_near(info.fmin, mosaic.fmin, 1e-10);
end

function phi_selects_and_permutes_rows()
p = randn(40, 2);
order = eye(6);
order = order([4 1 5 2 6 3], :);
[~, plain] = slra(p, struct('m', [3 3]), 5);
[ph, info] = slra(p, struct('m', [3 3], 'phi', order), 5, struct('Rini', plain.Rh * order'));
expect_near(info.fmin, plain.fmin, 1e-10);
assert(norm(info.Rh * structure_matrix(ph, struct('m', [3 3], 'phi', order))) < 1e-11);
[~, info] = slra(p, struct('m', [3 3], 'phi', eye(6)), 5, struct('Rini', plain.Rh));
expect_near(info.fmin, plain.fmin, 1e-10);
end

function psi_confines_the_kernel()
[y, s] = noisy_series();
undamped = @(c) cost_of(y, s, [1, c, 1]);
[c, least] = fminbnd(undamped, -1.93, -1.89, optimset('TolX', 1e-12));
for method = {'newton', 'll', 'ps', 'qb'}
  [~, info] = slra(y, s, 2, struct('psi', [0 1 0; 1 0 1], 'method', method{1}));
  expect_near(info.Rh, -[1, c, 1], 1e-6);
  [~, info] = slra(y, s, 2, struct('psi', [0 1 0], 'R0', [1 0 1], 'method', method{1}));
  expect_near(info.Rh, [1, c, 1], 1e-6);
  expect_near(info.fmin, least, 1e-8);
end
end

function psi_of_m_d_columns_embeds_a_complex_problem()
y = exp(0.4i * (0:39)') + 0.1 * (randn(40, 1) + 1i * randn(40, 1));
[~, expected] = slra(y, struct('m', 2), 1);
psi = zeros(4, 8);
for k = 1:4
  z = ((1:4) == k) * [1 0; 0 1; 1i 0; 0 1i];
  psi(k, :) = reshape([real(z), -imag(z); imag(z), real(z)], 1, []);
end
for method = {'newton', 'p', 'll'}
  [ph, info] = slra([real(y), imag(y)], struct('m', [2 2]), 2, struct('psi', psi, 'method', method{1}));
  expect_near(info.fmin, expected.fmin, 1e-8);
  assert(norm(info.Rh(:)' - info.Rh(:)' / psi * psi) < 1e-12);
  assert(norm(info.Rh * structure_matrix(ph, struct('m', [2 2]))) < 1e-11);
end
end

function the_image_form_takes_reciprocal_weights()
b = randn(13, 1);
v = 0.5 + rand(13, 1);
h = randn(1, 3);
A = blkdiag(multmat(h, 4), multmat(h, 3));
expected = A * ((sqrt(v) .* A) \ (sqrt(v) .* b));
[ph, info] = slra(v .* b, struct('m', 3, 'n', [5 4], 'w', 1 ./ v, 'gcd', 1), 2, struct('Rini', h, 'maxiter', 0));
expect_near(ph, expected, 1e-12);
expect_near(info.fmin, sum(v .* (b - expected) .^ 2), 1e-12);
[~, info] = slra([conv([1 2], [1 -1 3]), conv([1 2], [2 5])], struct('m', 2, 'n', [3 2], 'gcd', 1));
expect_near(info.Rh, [-0.5, -1], 1e-10);
end

function a_tall_hankel_block_has_the_shifts_of_the_short_kernel()
y = noisy_series();
[expected, short] = slra(y, struct('m', 3), 2);
[yh, info] = slra(y, struct('m', 10), 2);
assert(isequal(yh, expected) && isequal(info.Rh, multmat(short.Rh, 7)'));
[~, again] = slra(y, struct('m', 10), 2, struct('Rini', randn(8) * info.Rh, 'maxiter', 0));
expect_near(again.fmin, info.fmin, 1e-9);
end

function display_levels_print_what_they_promise()
[y, s] = noisy_series();
printed = @(level, varargin) output_of(y, s, struct('disp', level, varargin{:}));
assert(isempty(printed('off')) && isempty(printed('notify')));
assert(~isempty(strfind(printed('notify', 'maxiter', 0), 'iteration limit')));
assert(~isempty(strfind(printed('final'), 'Converged')));
lines = strsplit(printed('iter'), sprintf('\n'));
assert(numel(lines) > 3 && all(cellfun('length', lines(1:end - 2)) == numel(lines{1})));
end

function only_unknown_options_warn()
[y, s] = noisy_series();
shared = struct('exct', 1, 'wini', 0, 'ss', 0, 'hini', [1 2i], 'norm', 'relative', 'reggamma', 1e-9, ...
                'tol_m', 1e-6, 'ls_correction', 1, 'epscov', 1e-5, 'keep_degree', true, 'Rini', []);
[identifier, ~, yh] = warned(@() slra(y, s, 2, shared));
assert(isempty(identifier) && isreal(yh));
[identifier, message] = warned(@() slra(y, s, 2, struct('MaxIters', 3)));
assert(strcmp(identifier, 'slra:unknownOption') && ~isempty(strfind(message, '''maxiter''')));
end

function the_object_gives_consistent_derivatives()
s = struct('m', [2 3 2], 'n', 20, 'phi', randn(6, 7));
p = randn(64, 1);
obj = slra_mex_obj('new', p, s, 4);
assert(slra_mex_obj('getM', obj) == 6);
R = slra_mex_obj('getRini', obj);
[U, ~, ~] = svd(structure_matrix(p, s));
expect_near(R' * R, U(:, 5:6) * U(:, 5:6)', 1e-10);
E = randn(2, 6);
slope = (slra_mex_obj('func', obj, R + 1e-6 * E) - slra_mex_obj('func', obj, R - 1e-6 * E)) / 2e-6;
expect_near(sum(sum(slra_mex_obj('grad', obj, R) .* E)), slope, 1e-6);
ph = slra_mex_obj('getPh', obj, R);
expect_near(slra_mex_obj('func', obj, R), norm(p - ph) ^ 2, 1e-12);
product = slra_mex_obj('mhess', obj, R, E);
assert(isequal(product, slra_mex_obj('mhess', obj, [], E)));
exact = slra_mex_obj('new', ph, s, 4);
expect_near(product, slra_mex_obj('grad', exact, R + 1e-7 * E) / 1e-7, 1e-5);
[ph, info] = slra_mex_obj('optimize', obj, struct('Rini', R));
assert(isequal(ph, slra(p, s, 4, struct('Rini', R))) && info.iter > 0);
slra_mex_obj('delete', obj);
slra_mex_obj('delete', exact);
end
