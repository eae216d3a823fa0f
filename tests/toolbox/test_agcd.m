function tests = test_agcd()
% Common divisors. The published values are Usevich and Markovsky's, with their misprints mended.
tests = localfunctions();
end

function the_ill_conditioned_pair_has_its_best_distances()
P = paper_problem('pair');
best = [2.248e-14, 1.5252e-12, 8.39869e-11, 4.486547e-9, 1.829296e-7, 7.089025e-6, 1.728812e-4, 3.996389e-3, 6.573491e-2];
digits = [1e-3, 1e-4, 1e-6 * ones(1, 7)];
for form = {'auto', 'divisor', 'quotients', 'sylvester'}
  distance = zeros(1, 10);
  for d = 1:10
    [~, ~, info] = checked_agcd(P, d, struct('form', form{1}));
    distance(d) = info.distance;
  end
  assert(distance(1) < 1e-15 && all(abs(distance(2:end) ./ best - 1) < digits), form{1});
end
[profile, degree] = agcd_profile(P);
assert(isequal(degree, 1:10) && profile(1) < 1e-15 && all(abs(profile(2:end) ./ best - 1) < digits));
end

function the_sylvester_form_says_when_it_fails()
P = paper_problem('pair');
P = {conv(P{1}, [1 -0.1 2]), conv(P{2}, [1 -0.1 2])};
flagged = 0;
for d = 1:12
  opt = struct('form', 'sylvester', 'start', 'subresultant', 'exact_degree', true);
  [~, ~, ~, g, info] = warned(@() checked_agcd(P, d, opt));
  [~, ~, polished] = agcd(P, d, struct('gini', {g}));
  flagged = flagged + ~strcmp(info.status, 'converged');
  assert(~strcmp(info.status, 'converged') || info.distance <= polished.distance * 1.001 + 1e-13, 'degree %d', d);
end
assert(flagged > 0 && flagged < 12);
end

function three_polynomials_have_their_best_minimum_in_every_form()
P = paper_problem('three');
for form = {'auto', 'quotients', 'sylvester'}
  [h, ~, info] = checked_agcd(P, 2, struct('form', form{1}));
  expect_near(info.distance ^ 2, 1.617118e-7, 1e-6);
  expect_near(sort(roots(h)), [1.149; 10.123], 1e-3);
end
P{3}(1) = -4.115;
for start = {'auto', 'pencil', 'roots'}
  [h, ~, info] = agcd(P, 2, struct('start', start{1}));
  expect_near(info.distance ^ 2, 3.6354379e-7, 1e-7);
  expect_near(-h / h(end), [-0.08598287, 0.96919817, -1], 1e-7);
end
end

function the_original_functions_give_the_papers_table()
P = paper_problem('three');
P{3}(1) = -4.115;
p = cellfun(@(row) flipud(row'), P, 'UniformOutput', false);
starts = [lsdivmult(p, 2, g_ini(p, 2)), lsdivmult(p, 2, gini_full_3(p{:}, 2)), h_ini_mp(p, 2, 10)];
expect_near(-starts(2:3, :) ./ starts(1, :), [0.93279472, 0.93596812, 0.96912949; 0.01691886, 0.011406116, -0.086458489], 1e-7);
expect_near(gcd_nls_evaluate(p, starts) ./ [541.83288, 486.17449, 0.01313104], [1 1 1], 1e-6);
[ph, info] = gcd_nls(p, [], 2, struct('hini', lsdivmult(p(2:3), 2, g_ini(p(2:3), 2))));
expect_near(info.fmin, 1.4900084e-6, 1e-6);
assert(isequal(size(ph), [3 1]) && iscolumn(ph{1}) && isequal(size(info.Rh), [1 3]) && info.Rh(end) == -1);
[~, sv] = h_ini_mp(p, 2, 0);
expect_near(sv, svd([multmat(p{1}, 10), multmat(p{2}, 10), multmat(p{3}, 10)]), 1e-12);
end

function the_original_functions_agree_with_each_other()
p = {conv([1; 2; 3], randn(4, 1)) + 0.01 * randn(6, 1), conv([1; 2; 3], randn(3, 1)) + 0.01 * randn(5, 1)};
w = {1 + rand(6, 1), 1 + rand(5, 1)};
g = g_ini(p, 2);
[h, residual, residuals] = lsdivmult(p, 2, g);
A = [multmat(g(1:4), 2); multmat(g(5:7), 2)];
expect_near(h, A \ vertcat(p{:}), 1e-12);
expect_near(residual, norm(A * h - vertcat(p{:})), 1e-10);
expect_near(residuals, A * h - vertcat(p{:}), 1e-10);
[expected, info] = gcd_nls(p, w, 2, struct('gini', g));
expect_near(info.fmin, sum(vertcat(w{:}) .* (vertcat(p{:}) - vertcat(expected{:})) .^ 2), 1e-10);
for solver = {@gcd_cofe, @gcd_syl, @gcd_nls_complex}
  [ph, info] = solver{1}(p, w, 2, struct('gini', g, 'method', 'll'));
  expect_near(vertcat(ph{:}), vertcat(expected{:}), 1e-7);
end
[~, info] = gcd_nls_complex({[1; 0; 1], [2; 0; 2; 0]}, [], 1);
assert(info.fmin < 1e-28 && abs(abs(imag(info.hh(1))) - 1) < 1e-14);
end

function the_original_functions_obey_psi()
p = {[1; 1; -0.5; -1.5], [2; 5; 5; 1.5]};
palindromic = [1 0 1; 0 1 0];
for solver = {@gcd_nls, @gcd_nls_complex}
  [~, info] = solver{1}(p, [], 2, struct('psi', palindromic));
  assert(info.fmin < 0.282584 * (1 + 2e-6));
  expect_near(info.Rh(1), info.Rh(3), 1e-12);
end
[~, info] = gcd_nls(p, [], 2, struct('psi', palindromic));
expect_near([info.fmin, gcd_nls_evaluate(p, info.Rh')], [0.282584, 0.282584], 2e-6);
[~, offset] = gcd_nls(p, [], 2, struct('psi', [0 1 0], 'R0', [1 0 1]));
expect_near(offset.Rh, info.Rh / info.Rh(1), 1e-6);
[~, turned] = gcd_nls_complex(p, [], 2, struct('psi', [1i 0 1; 0 1 0]));
expect_near(turned.hh(1), 1i, 1e-12);

% The second quotient has no constant term.
psi = [1 0 0 0; 0 1 0 0; 0 0 0 1];
[~, free] = gcd_cofe(p, [], 2);
[ph, info] = gcd_cofe(p, [], 2, struct('psi', psi));
assert(abs(info.Rh(3)) < 1e-14 && abs(ph{2}(1)) < 1e-13 && info.fmin > free.fmin + 1);
[~, sylvester] = gcd_syl(p, [], 2, struct('psi', psi));
expect_near(sylvester.fmin, info.fmin, 1e-8);
[~, sylvester] = gcd_syl(p, [], 2, struct('Rini', [1 2 3 -1], 'maxiter', 0));
expect_near(sylvester.Rh, [1 2 3 -1], 1e-12);
expect_error('argument', 'psi must have m = 3', @() gcd_nls(p, [], 2, struct('psi', eye(4))));
end

function distances_neither_overflow_nor_underflow()
P = {poly([1 2 -3]), poly([1.01 5 7])};
[~, ~, plain] = agcd(P, 1);
for scale = [1e-250, 1e250]
  [~, ~, info] = agcd({scale * P{1}, scale * P{2}}, 1);
  assert(info.lower_bound > 0 && info.lower_bound <= info.distance);
  expect_near(info.distance / scale, plain.distance, 1e-10);
end
end

function the_complex_family_is_at_its_noise_level()
for k = [1, 3, 8]
  distance = zeros(1, 10);
  for trial = 1:10
    P = paper_problem('complex', k);
    [~, ~, info] = checked_agcd(P, 4);
    [~, ~, from_truth] = agcd(P, 4, struct('hini', [1 10 0 1 -1]));
    assert(info.distance <= from_truth.distance * (1 + 1e-8));
    distance(trial) = info.distance;
  end
  assert(abs(mean(distance) - 1.6e-4) < 0.6e-4);
end
P = paper_problem('complex', 1);
[~, ~, best] = agcd(P, 4);
for form = {'quotients', 'sylvester'}
  [~, ~, info] = checked_agcd(P, 4, struct('form', form{1}));
  expect_near(info.distance, best.distance, 1e-6);
end
end

function the_large_degree_family_is_at_its_noise_level()
for d = [50, 100, 200, 500, 997, 1000]
  for trial = 1:10
    [~, ~, info] = checked_agcd(paper_problem('large', d), d);
    assert(info.distance < 1e-4 * (sqrt(d + 1) + 3), 'degree %d: %g', d, info.distance);
  end
end
end

function inputs_that_other_libraries_failed_on()
cases = {[0.15632016235679005 0.6121758054695121 0.3942624961247154 0.4643556289273456], ...
         [0.08532934474862346 0.3794971174316711 0.2970460369211768], [1 3.4335789712457];
         poly([ones(1, 12), 2 * ones(1, 12), 3]), poly([1 2 4]), [1 -3 2];
         [511.3220421143346 345.2146947428897 172.10734737144486], [3 2 1], 1;
         [-16 -36 -54 -37 -18], [1 4 7 8 5 2], 1;
         [1e-16, 15, zeros(1, 14)], [14, zeros(1, 12), 1, 0], [1 0];
         [1 -9 27 -27], [3 -18 27], [1 -6 9]; [1 12 86 300 625], [4 36 172 300], [1 6 25];
         [10 20 10], [1 8 18 16 5], [1 2 1]; [0 1 3 0], [1 9 43 75], [1 3];
         1e200 * poly([1e11 2e11 -5e11]), 1e-200 * poly([1e11 -3e11]), [1 -1e11]};
for k = 1:size(cases, 1)
  expect_near(agcd(cases(k, [1 2])), cases{k, 3}, 1e-11);
  expect_near(agcd(cases(k, [2 1])), cases{k, 3}, 1e-11);
end
end

function planted_divisors_are_recovered()
pairs = @(count) reshape([1, 1i; 1, -1i] * randn(2, count), 1, []);
for trial = 1:120
  common = [randn(1, randi(3)), pairs(randi(3) - 1)];
  switch mod(trial, 6)
    case 1, common = [common, common(1), common(1)];
    case 2, common = [common, common(1) + [1e-3, 2e-3]];
    case 3, common = [common, 1e-5 * randn(), 1e5 * randn()];
    case 4, common = [common, 1i * randn(), 0];
  end
  scale = 10 ^ (3 * randn() * (mod(trial, 6) == 5));
  P = cell(1, 2 + mod(trial, 5) * (mod(trial, 5) < 3));
  for k = 1:numel(P)
    P{k} = 10 ^ (20 * randn()) * conv(poly(scale * common), poly(scale * [2 * randn(1, randi(3)), pairs(randi(3) - 1)]));
  end
  [h, ~, info] = agcd(P);
  assert(numel(h) == numel(common) + 1 && info.distance < 1e-12, 'trial %d: degree %d, planted %d', trial, numel(h) - 1, numel(common));
end
end

function the_tolerance_finds_the_degree_at_any_size()
for sizes = [12 5; 150 3; 150 140; 700 5; 700 0; 3000 2996]'
  h = randn(1, sizes(2) + 1);
  P = {conv(h, randn(1, sizes(1) - sizes(2) + 1)), 1e6 * conv(h, randn(1, sizes(1) - sizes(2) + 2))};
  P = cellfun(@(p) p + 1e-11 * norm(p) * randn(size(p)), P, 'UniformOutput', false);
  [~, ~, info] = agcd(P, [], struct('tol', 1e-8));
  assert(info.degree == sizes(2) && info.distance <= 1e-8, '%s: %d', mat2str(sizes), info.degree);
end
end

function the_norms_have_their_invariances()
P = {poly([1 2 -3]), poly([1.01 5 7 -3.02])};
[h, ~, info] = agcd(P, 2, struct('norm', 'relative'));
sines = cellfun(@(p, q) sin(subspace(p', q')), P, info.ph);
expect_near(info.distance, norm(sines), 1e-9);
expect_near(agcd({1e9 * P{1}, P{2}}, 2, struct('norm', 'relative')), h, 1e-9);
[h, ~, info] = agcd(P, 2, struct('norm', 'envelope'));
[stretched, ~, other] = agcd({P{1} .* 7 .^ (0:3), 1e-9 * P{2} .* 7 .^ (0:4)}, 2, struct('norm', 'envelope'));
expect_near(stretched, h .* 7 .^ (0:2), 1e-8);
expect_near(other.distance, info.distance, 1e-9);
end

function an_odd_degree_of_real_data_may_become_even()
P = {conv([1 0 1], [1 2 5]), conv([1 0 1], [1 -1 3])};
expect_near(agcd(P, 1), [1 0 1], 1e-12);
[h, ~, info] = agcd(P, 1, struct('exact_degree', true));
assert(numel(h) == 2 && info.distance > 0.1);
profile = agcd_profile(P);
assert(all(diff(profile) >= 0) && profile(1) < 1e-14 && profile(3) > 0.1);
end

function coefficients_may_be_fixed_or_missing()
P = {poly([1 2 -3]), poly([1.05 5 -3.1 7])};
monic = struct('w', {{[Inf 1 1 1], [Inf 1 1 1 1]}});
[~, ~, free] = agcd(P, 2);
[~, ~, best] = agcd(P, 2, monic);
for form = {'divisor', 'quotients', 'sylvester'}
  [~, g, info] = checked_agcd(P, 2, setfield(monic, 'form', form{1}));
  assert(info.ph{1}(1) == 1 && g{2}(1) == 1 && info.distance > free.distance);
  expect_near(info.distance, best.distance, 1e-7);
end
[h, ~, info] = agcd(P, 2, struct('w', {{Inf, 1}}));
expect_near(h, poly([1 -3]), 1e-9);
assert(isequal(info.ph{1}, P{1}));
expect_error('infeasible', 'fixed coefficients', @() agcd(P, 1, struct('w', {{Inf, Inf}})));

whole = {poly([1 2 -3 4]), poly([1 2 -3 -1 5])};
gappy = whole;
gappy{2}(3) = NaN;
[h, ~, info] = agcd(gappy, 3);
expect_near(h, poly([1 2 -3]), 1e-10);
expect_near(info.ph{2}, whole{2}, 1e-10);
[~, message] = warned(@() agcd({[1 NaN NaN 4], [1 -3 2]}, 1));
assert(~isempty(strfind(message, 'do not determine')));
end

function a_fixed_polynomial_lends_its_best_factor()
fixed = struct('w', {{Inf, 1}});
expect_near(agcd({[2 2 1], [2 -4 0 -5]}, 2, fixed), [1 1 0.5], 1e-9);
assert(all(isfinite(agcd_profile({[2 2 1], [2 -4 0 -5]}, fixed))));
expect_near(agcd({[4 1 0], [4 5 5]}, 1, fixed), [1 0.25], 1e-9);
expect_near(agcd({[3 4 1 2], [2 3 -5 1 -4], [1 0 -1 4 1]}, 1, struct('w', {{Inf, 1, 1}})), [1 1.4271], 1e-4);
[~, info] = gcd_cofe({[2; -3; 1], [3; -4.1; 1]}, {[1; 1; Inf], [1; 1; Inf]}, 2);
expect_near(info.hh, [2.5; -3.55; 1], 1e-8);
for trial = 1:30
  h = [1, randn(1, 2)];
  P = {conv(h, [1, randn(1, 2)]), conv(h, [1, randn(1, 2)]) + [0, 1e-3 * randn(1, 4)]};
  [~, ~, info] = agcd(P, 2, fixed);
  [~, ~, monic] = agcd(P, 2, struct('w', {{[Inf 1 1 1 1], [Inf 1 1 1 1]}}, 'form', 'quotients'));
  assert(info.distance < 5e-3 && monic.distance <= 5e-3);
end
end

function every_degree_zero_polynomials_and_roots_at_infinity()
P = {[2 -6 4], [1 0 0 1], [3 1 1 1 1]};
[h, g, info] = checked_agcd(P, 0);
assert(h == 1 && isequal(g, P) && info.distance == 0);
[h, g] = checked_agcd(P, 2);
assert(numel(h) == 3 && isscalar(g{1}));
[h, g] = agcd({0, [2 -6 4], [0 0 0 0]});
expect_near(h, [1 -3 2], 1e-14);
assert(g{1} == 0 && g{3} == 0 && agcd({0, 0}) == 1);
for norm_name = {'absolute', 'envelope'}
  [h, ~, info] = agcd({[0 1 -3 2], [0 0 1 -1]}, 2, struct('keep_degree', true, 'norm', norm_name{1}));
  expect_near(h, [0 1 -1] / sqrt(2), 1e-14);
  assert(info.distance < 1e-14);
end
end
