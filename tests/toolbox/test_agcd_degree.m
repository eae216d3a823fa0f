function tests = test_agcd_degree()
% The degree that agcd chooses, and what it says of that choice.
tests = localfunctions();
end

function cancellation_between_the_factors_is_allowed_for()
for n = [10, 16, 18]
  [P, u] = zeng_pair(n);
  [h, ~, info] = agcd(P);
  expect_near(h, u, 1e-8);
  assert(isempty(info.rival) && strcmp(info.status, 'converged'));
end
end

function cancellation_within_a_factor_is_allowed_for()
p = with_multiplicities([-0.2 0.39 0.4], [12 12 12]);
[h, ~, info] = agcd({p, polyder(p)});
expect_near(h, with_multiplicities([-0.2 0.39 0.4], [11 11 11]), 1e-7);
assert(info.proven && isempty(info.rival));
end

function twenty_real_roots_of_forty_are_all_found()
for trial = 1:6
  common = randn(1, 20);
  [~, ~, info] = agcd({poly([common, randn(1, 20)]), poly([common, randn(1, 20)])});
  assert(info.degree >= 20, 'trial %d: degree %d', trial, info.degree);
end
end

function distinct_roots_are_not_joined()
[h, ~, info] = agcd({poly([1 2 3]), poly([1 + 1e-8, 5, 7])});
assert(h == 1 && info.proven && isempty(info.rival));
for n = [3, 10, 30, 100]
  [h, ~, info] = agcd({randn(1, n + 1), randn(1, n + 2)});
  assert(h == 1 && info.proven && isempty(info.rival), 'degree %d', n);
  % Rounding could move these roots so far, but nothing shows that it has.
  for shared = {1, [1 -0.5]}
    [~, ~, info] = agcd({conv(conv(shared{1}, poly([1 -0.9])), randn(1, n)), ...
                         conv(conv(shared{1}, poly([1 -0.9] + 1e-8)), randn(1, n))});
    assert(info.degree == numel(shared{1}) - 1, 'degree %d', n);
  end
end
end

function a_choice_that_is_not_clear_cut_names_its_rival()
P = {poly([1 2 3]), poly([1 + 1e-10, 2, 7])};
[~, ~, info] = agcd(P);
assert(info.degree == 1 && info.rival == 2);
assert(~isempty(regexp(info.message, 'not clear-cut.* is degree 2,', 'once')));
assert(strcmp(warned(@() agcd(P)), 'slra:notClearCut'));
assert(isempty(warned(@() agcd(P, [], struct('tol', 1e-12)))));
end

function a_tolerance_below_the_distance_to_one_root_is_proven()
for n = [3, 12, 40]
  P = {randn(1, n + 1), randn(1, n + 2) + 1i * (n == 12) * randn(1, n + 2)};
  [~, ~, nearest] = agcd(P, 1, struct('norm', 'relative'));
  [~, ~, info] = agcd(P, [], struct('tol', 0.98 * nearest.distance));
  assert(info.degree == 0 && info.proven, 'degree %d', n);
end
end

function rounding_errors_in_place_of_end_zeros_give_a_rival()
P = {[1 2 1e-16], [1 4 3 -2e-16]};
for Q = {P, cellfun(@fliplr, P, 'UniformOutput', false), {[1 2 0], P{2}}}
  [~, ~, info] = agcd(Q{1});
  assert(info.degree == 0 && info.rival == 1 && ~info.proven && ~isempty(strfind(info.message, 'end coefficients')));
end
assert(strcmp(warned(@() agcd(P)), 'slra:notClearCut'));
expect_near(agcd(P, [], struct('tol', 1e-12)), [1 0], 1e-12);

% Transfer functions of systems whose input does not reach some states, among them integrators.
for trial = 1:36
  [n, integrators, others] = deal(1 + randi(5), randi(3), randi(3) - 1);
  chain = mod(trial, 2) * diag(ones(1, integrators - 1), 1);
  [Q, ~] = qr(randn(n + others + integrators));
  scale = 10 ^ (2 * mod(trial, 3) - 2);
  A = scale * Q * blkdiag(randn(n), randn(others), chain) * Q';
  BC = scale * Q(:, 1:n) * randn(n, 1) * randn(1, size(A, 1));
  [~, ~, info] = agcd({poly(A - BC) - poly(A), poly(A)});
  assert(any([info.degree, info.rival] == integrators + others), 'trial %d', trial);
end
end

function truly_tiny_roots_keep_their_answers()
cases = {poly(1e-20 * [1 2 3]), poly(1e-20 * [4 5]), 0; poly([1e-9 1 2]), poly([3e-9 4 5]), 0;
         poly([1e-8 2e-8 1]), poly([3e-8 5e-8 1]), 1; poly([1e-17 1 2]), poly([1e-17 4 5]), 1;
         poly(1e12 * [1 2 3]), poly(1e12 * [1 5]), 1; conv([1, zeros(1, 19), -1], [1 -10]), [1, zeros(1, 14), -2], 0};
for k = 1:size(cases, 1)
  [~, ~, info] = agcd(cases(k, 1:2));
  assert(info.degree == cases{k, 3} && isempty(info.rival), 'case %d', k);
end
end

function proven_means_that_the_bound_passes_the_tolerance()
P = {poly([1 2 3 4]), poly([1.0001 2.01 3.5 6])};
[distance, ~, bound] = agcd_profile(P, struct('norm', 'relative'));
for d = 2:3
  [~, ~, info] = agcd(P, [], struct('tol', 0.99 * bound(d + 1)));
  assert(info.proven && info.degree <= d && info.lower_bound <= info.distance);
  [~, ~, info] = agcd(P, [], struct('tol', 0.99 * distance(d + 1)));
  assert(~info.proven && info.degree == d && ~isempty(strfind(info.message, 'does not rule out')));
end
[~, ~, info] = agcd(P, 2);
assert(~isfield(info, 'proven'));
end

function the_degree_of_an_exact_product_is_never_too_low_in_silence()
% With the environment variable SLRA_ALL_PRODUCTS set, all 1,000 run, in about half a minute.
count = 75 + 925 * ~isempty(getenv('SLRA_ALL_PRODUCTS'));
right = 0;
for number = 1:count
  [P, d, kind] = exact_product(number);
  [~, ~, info] = agcd(P);
  is_told = ~isempty(info.rival) && ~isempty(strfind(info.message, 'not clear-cut'));
  assert(info.degree >= d || is_told, 'product %d, %s: degree %d for %d', number, kind, info.degree, d);
  right = right + (info.degree == d);
end
assert(right >= 0.95 * count, '%d of %d are right', right, count);
end
