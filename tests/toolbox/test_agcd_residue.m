function tests = test_agcd_residue()
% Partial fractions. The expected terms are integers, from which b and a follow in exact arithmetic.
tests = localfunctions();
end

function two_multiple_poles_have_binomial_residues()
for m = [1 2 5 10]
  for n = [1 3 10]
    [r, p, k, e, info] = agcd_residue(1, with_multiplicities([-1 -2], [m n]));
    at_two = arrayfun(@(i) (-1) ^ m * nchoosek(m - 1 + i, i), n - 1:-1:0);
    at_one = arrayfun(@(i) (-1) ^ i * nchoosek(n - 1 + i, i), m - 1:-1:0);
    expect_near(r, [at_two, at_one]', 1e-14);
    expect_near(p, repelem([-2 -1], [n m])', 1e-15);
    assert(isequal(e, [1:n, 1:m]') && isequal(k, []) && isempty(info.rival) && isempty(info.cancelled));
    assert(strcmp(info.status, 'converged') && info.error < 1e-7);
  end
end
end

function exact_expansions_are_recovered_from_rounded_coefficients()
% The poles are in the order of the result. The variable is scaled, and b and a are then rounded.
sets = {[3 -1 0], [-2 1], [2i -2i 1 0], [-1 + 1i, -1 - 1i], [2 + 1i, -1i, 0], 0, [-3 2 1]};
integers = @(n) randi(9, 1, n) .* sign(randn(1, n));
for trial = 1:70
  z = sets{1 + mod(trial, numel(sets))};
  is_real = isreal(poly(z));
  m = randi(4, size(z));
  m(randi(numel(z))) = 1 + mod(trial, 10);
  residues = arrayfun(@(i) {integers(m(i)) + 1i * (~is_real || imag(z(i)) ~= 0) * integers(m(i))}, 1:numel(z));
  for i = find(is_real & imag(z) < 0), [m(i), residues{i}] = deal(m(i - 1), conj(residues{i - 1})); end
  direct = integers(mod(trial, 3));
  a = with_multiplicities(z, m);
  b = zeros(1, numel(a) + numel(direct) - 1);
  if ~isempty(direct), b = conv(direct, a); end
  for i = 1:numel(z)
    for power = 1:m(i)
      term = residues{i}(power) * with_multiplicities(z, m - power * (1:numel(z) == i));
      b = b + [zeros(1, numel(b) - numel(term)), term];
    end
  end
  assert(max(abs([b, a])) < flintmax() / 1e3 && isreal(b) == is_real);

  unit = 7 ^ (mod(trial, 5) - 2);
  stretched = @(q) q ./ unit .^ (numel(q) - 1:-1:0);
  [r, p, k, e, info] = agcd_residue(stretched(b) / 3, stretched(a) / 3);
  assert(isequal(e', cell2mat(arrayfun(@(n) {1:n}, m))), 'trial %d', trial);
  expect_near(p / unit, repelem(z, m).', 1e-12);
  expect_near(r ./ unit .^ e, [residues{:}].', 1e-7);
  if isempty(direct), assert(isempty(k)); else, expect_near(k, stretched(direct), 1e-10); end
  assert(isempty(info.rival) && info.error < 1e-9 && info.distance < 1e-13);
  if is_real
    assert(isequal([r(imag(p) > 0), p(imag(p) > 0)], conj([r(imag(p) < 0), p(imag(p) < 0)])));
    assert(~any(imag(r(imag(p) == 0))) && isreal(k));
  end
end
end

function simple_cases_agree_with_residue()
cases = {[1 1 1], [1 -5 8 -4]; [1 0 1], [1 0 18 0 81]; [1 -5 9 -3 1], [1 -5 8 -4]; 1, [1 0 -1]; [2 3], [4 1 0];
         randn(1, 9), randn(1, 7); randn(1, 3) + 1i, randn(1, 6) + 1i * randn(1, 6); [1 2 3], 2};
for j = 1:size(cases, 1)
  [ours, theirs] = deal(cell(1, 4));
  [ours{:}] = agcd_residue(cases{j, :});
  [theirs{:}] = residue(cases{j, :});
  for i = 1:4, expect_near(ours{i}, theirs{i}, 1e-7); end
end
end

function common_roots_cancel_wholly_or_in_part()
pair = [0.3 + 0.7i, 0.3 - 0.7i];
common = [-2.3, -1.1, -1.1, pair([1 1 2 2]), 0];
[r, p, k, e, info] = agcd_residue(poly([common, 0.9]), poly([common, -1.1, -1.1, 0]));
expect_near([r, p, e], [0.9 / 1.21, -1.1, 1; 2 / 1.1, -1.1, 2; -0.9 / 1.21, 0, 1], 1e-12);
expect_near(info.cancelled, common.', 1e-13);
assert(isempty(k) && isempty(info.rival) && info.error < 1e-13);
for n = [10, 60]
  [b, a, h] = deal(randn(1, n), randn(1, n + 1), randn(1, 6));
  [r, p, ~, ~, info] = agcd_residue(conv(b, h), conv(a, h));
  expect_near(poly(info.cancelled), h / h(1), 1e-10);
  expect_near(r, polyval(b, p) ./ polyval(polyder(a), p), 1e-8);
end
[r, p, k, e, info] = agcd_residue([2 6 4], [1 3 2]);
assert(isempty([r, p, e]) && abs(k - 2) < 1e-14 && numel(info.cancelled) == 2);
[r, ~, k, ~, info] = agcd_residue(0, [1 3 2]);
assert(isempty([r, k]) && numel(info.cancelled) == 2);
end

function a_zero_beside_a_multiple_pole_does_not_cancel()
% A change of a at the level of rounding would give it that root, and scatter the others.
for gap = [0.05, 1e-3, 1e-7]
  [r, p, ~, ~, info] = agcd_residue([1, 1 + gap], poly(-ones(1, 10)));
  assert(all(p == -1) && norm(r' - [zeros(1, 8), 1, gap]) < 1e-15 && isempty(info.rival));
end
end

function noisy_coefficients_need_a_tolerance()
exact = {poly([-2 -2 0.5 3]), poly([-2 -2 -2 0.5 1 1])};  % (s - 3) / ((s + 2) (s - 1)^2).
for noise = [1e-10, 1e-7, 1e-5]
  P = cellfun(@(q) {q + noise * norm(q) * sign(randn(size(q))) / sqrt(numel(q))}, exact);
  [r, p, ~, e, info] = agcd_residue(P{:}, struct('tol', 2 * noise));
  expect_near([r, p, e], [-5 / 9, -2, 1; 5 / 9, 1, 1; -2 / 3, 1, 2], 100 * noise);
  assert(info.distance <= sqrt(2) * noise && norm(p - [-2; 1; 1], Inf) <= 2 * info.condition * noise);
  assert(info.error > noise / 100 && info.error < 1000 * noise && strcmp(info.status, 'converged'));
end
for P = {{[1 1e-9], [1 2 0]}, {[1 0], [1 2 1e-9]}}
  [r, p] = agcd_residue(P{1}{:}, struct('tol', 1e-6));
  expect_near([r, p], [1 -2], 1e-8);
end
[~, p] = agcd_residue([1 1.001], [1 3 2], struct('tol', 1e-2, 'w', {{1e6, 1e6}}));
assert(numel(p) == 2 && isscalar(agcd_residue([1 1.001], [1 3 2], struct('tol', 1e-2))));
end

function a_choice_that_is_not_clear_cut_names_its_rival()
cases = {[1, 1 + 1e-11], [1 3 2], [1 1]; [1 2 1e-16], [1 4 3 -2e-16], [2 2]; 1, [1 2 1e-16 1e-17], [3 2]};
for j = 1:size(cases, 1)
  [~, p, ~, ~, info] = agcd_residue(cases{j, 1:2});
  assert(numel(p) == numel(cases{j, 2}) - 1 && isequal(info.rival, cases{j, 3}), 'case %d', j);
  assert(strcmp(warned(@() agcd_residue(cases{j, 1:2})), 'slra:notClearCut'));
end
[~, p, ~, ~, info] = agcd_residue([1 -14.5], poly(1:20));
assert(numel(unique(p)) == 20 && info.rival(2) < 20);
end

function a_sum_that_cancels_is_reported()
[identifier, ~, r, p, ~, e, info] = warned(@() agcd_residue(1, with_multiplicities([1 1.1], [8 8])));
assert(strcmp(identifier, 'slra:inaccurate') && info.error > 1e-4);
expect_near(r(e == 8), [1e8; 1e8], 1e-10);
[r, p, ~, e, info] = agcd_residue(1, with_multiplicities([1 1.1], [4 4]));
s = exp(1i * (2:0.1:4));
missed = max(abs(sum(r ./ (s - p) .^ e) - ((s - 1) .* (s - 1.1)) .^ -4));
assert(info.error > missed / 100 && info.error < 100 * missed && strcmp(info.status, 'converged'));
end

function sizes_leading_zeros_and_bad_input()
[r, p] = agcd_residue([0 0 1e200], 1e-50 * [0, poly(1e11 * [1 1 2])]);
expect_near([r / 1e228 ./ [1; 1; 1e11], p / 1e11], [1 2; -1 1; -1 1], 1e-13);
cases = {'are needed', {1}; 'b must not be empty', {[], 1}; 'a must not be zero', {1, [0 0]};
         'b must have no missing', {[1 NaN], [1 2]}; 'is infinite', {1, [1 Inf]}; 'a must be a vector', {1, eye(2)};
         'b must be numeric', {'b', 1}; 'opt.tol', {1, 1:2, struct('tol', -1)}; 'opt.w must be a cell', {1, 1:2, struct('w', 1)};
         'w for a', {1, 1:2, struct('w', {{1, 1:3}})}; 'must be finite', {1, 1:2, struct('w', {{1, Inf}})}};
for j = 1:size(cases, 1), expect_error('argument', cases{j, 1}, @() agcd_residue(cases{j, 2}{:})); end
expect_error('tooLarge', 'limit', @() agcd_residue(1, ones(1, 2000)));
expect_error('numerical', 'range of a double', @() agcd_residue(1e300, [1e-300 1e-300]));
end
