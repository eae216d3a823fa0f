function tests = test_agcd_roots()
% Multiple roots.
tests = localfunctions();
end

function high_multiplicities_are_recovered_from_rounded_coefficients()
info = expect_roots(with_multiplicities(1:4, [40 30 20 10]), [], 1:4, [40 30 20 10], 1e-12);
assert(info.proven && isempty(info.rival) && info.distance < 1e-13 && strcmp(info.status, 'converged'));
cases = {[-0.2 0.39 0.4], [12 12 12]; [0.9 1 1.1], [18 10 16]; [1e-6 1 1e7], [3 4 2]; 1:8, 2 * ones(1, 8);
         [1 + 1i, 1 - 1i, 0.3, 0], [7 7 3 4]; [1 + 1i, 2 - 1i, 0.3i], [7 5 3]; 0, 3; -0.5, 1};
for k = 1:size(cases, 1)
  for scale = [1, 1e-200]
    p = scale * with_multiplicities(cases{k, :});
    info = expect_roots(p, [], cases{k, :}, 1e-9);
    expect_near(info.ph / scale, p / scale, 1e-11);
    assert(isreal(info.ph) == isreal(p));
  end
end
end

function planted_multiplicities_are_recovered()
for trial = 1:60
  z = randn(1, randi(4)) + 1i * randn() * (mod(trial, 3) == 0);
  m = randi(8, size(z));
  pair = randn() + 1i * randn();
  z = [z, pair, conj(pair)];
  m = [m, randi(5) * [1 1]];
  expect_roots(with_multiplicities(z, m), [], z, m, 1e-8);
end
end

function a_multiple_root_is_found_among_many_simple_ones()
for n = [20, 200, 700, 1500]
  [z, m] = agcd_roots(conv(randn(1, n + 1), poly([0.5 0.5 0.5])));
  assert(numel(z) == n + 1 && abs(z(m == 3) - 0.5) < 1e-10, 'degree %d', n);
end
expect_roots(poly([1:18, -1, -1, -1]), [], [1:18, -1], [ones(1, 18), 3], 1e-3);
end

function simple_roots_are_as_accurate_as_those_of_roots()
for exact = {1:10, 1:15, 1:20, 2 .^ (-10:10), randn(1, 12), exp(2i * pi * rand(1, 15)), [1, 1 + 1e-4, 3]}
  z = exact{1};
  p = poly(z);
  miss = max(min(abs(roots(p) - z), [], 1) ./ abs(z));
  expect_roots(p, [], z, ones(size(z)), 4 * miss + 1e-14);
end
p = randn(1, 301);
info = expect_roots(p, [], roots(p), ones(1, 300), 1e-11);
assert(info.proven);
end

function crowded_simple_roots_are_together_those_of_a_nearby_polynomial()
for n = 30:4:54
  [~, ~, info] = agcd_roots(poly(2 * rand(1, n)));
  assert(~strcmp(info.status, 'inaccurate') && info.distance < 1e-9, 'degree %d', n);
end
end

function crowded_simple_roots_are_joined_only_on_request()
[z, ~, info] = agcd_roots(poly(1:20));
assert(numel(z) == 20 && info.rival < 20 && ~info.proven && ~isempty(strfind(info.message, 'not clear-cut')));
assert(strcmp(warned(@() agcd_roots(poly(1:20))), 'slra:notClearCut'));
[z, m, info] = agcd_roots(poly(1:20), struct('tol', 1e-12));
assert(numel(z) < 20 && sum(m) == 20 && info.distance <= 1e-12);
end

function noisy_coefficients_need_a_tolerance()
z = [-1.5, 0.4 + 1i, 0.4 - 1i, 2];
m = [4 3 3 5];
exact = with_multiplicities(z, m);
for noise = [1e-10, 1e-7, 1e-4]
  e = randn(size(exact));
  p = exact + noise * norm(exact) * e / norm(e);
  info = expect_roots(p, struct('tol', 2 * noise), z, m, 1e3 * noise);
  expect_near(info.distance, norm(p - info.ph) / norm(p), 1e-5);
  assert(info.distance <= noise && numel(agcd_roots(p, struct('tol', noise / 1e4))) > 4);
end
p = with_multiplicities(1:4, [40 30 20 10]) .* (1 + 1e-10 * randn(1, 101));
expect_roots(p, struct('tol', 1e-8, 'norm', 'envelope'), 1:4, [40 30 20 10], 1e-7);
[z, m] = agcd_roots(with_multiplicities([-1.5 0 1], [2 3 4]) + 1e-7 * randn(1, 10), struct('tol', 1e-6));
assert(isequal(m, [2; 3; 4]) && norm(z - [-1.5; 0; 1]) < 1e-5);
end

function the_condition_is_that_of_the_roots_with_their_multiplicities_held()
z = [-1 0.5 2];
m = [3 1 4];
p = 7 * with_multiplicities(z, m);
w = 1 + rand(size(p));
J = p';
for k = 1:3, J(:, end + 1) = [0, -7 * m(k) * with_multiplicities(z, m - (1:3 == k))]; end
moves = pinv(sqrt(w') .* J);
[~, ~, info] = agcd_roots(p, struct('norm', 'absolute', 'w', w));
expect_near(info.condition, sqrt(max(sum(moves(2:end, :) .^ 2, 2))), 1e-8);
end

function constants_leading_zeros_and_bad_input()
[z, m] = agcd_roots(3);
assert(isempty(z) && isempty(m));
expect_roots([0 0 1 -2 1], [], 1, 2, 1e-15);
[z, m] = agcd_roots([0 0 0 1 -2 1], struct('keep_degree', true));
assert(norm(z(1) - 1) < 1e-15 && z(2) == Inf && isequal(m, [2; 3]));
cases = {'is needed', @() agcd_roots(); 'must not be empty', @() agcd_roots([]); 'must not be zero', @() agcd_roots([0 0]);
         'no missing', @() agcd_roots([1 NaN 2]); 'is infinite', @() agcd_roots([1 Inf]); 'p must be a vector', @() agcd_roots(eye(2));
         'must be numeric', @() agcd_roots({1:2}); 'opt.tol', @() agcd_roots(1:3, struct('tol', -1));
         'must be finite', @() agcd_roots(1:3, struct('w', [Inf 1 1])); 'w for p', @() agcd_roots(1:3, struct('w', 1:2))};
for k = 1:size(cases, 1), expect_error('argument', cases{k, :}); end
expect_error('numerical', 'differ too much', @() agcd_roots([1e-200 1 1e-200]));
expect_error('tooLarge', 'limit', @() agcd_roots(ones(1, 40000)));
end
