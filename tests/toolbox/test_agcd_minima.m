function tests = test_agcd_minima()
% That agcd finds the least minimum, and that its lower bound is never above it.
tests = localfunctions();
end

function a_run_far_above_the_bound_tries_the_other_form()
[~, ~, info] = agcd(zeng_pair(16), 16, struct('norm', 'envelope'));
assert(info.distance < 2e-9 && strcmp(info.status, 'converged'));
assert(size(info.iterinfo, 2) == info.iter + 1);
end

function noisy_multiple_roots_end_at_the_noise()
u = with_multiplicities([-1.96 0 -1.26], [6 5 4]);
for state = [10, 1]
  P = {conv(u, with_multiplicities([0.96 -0.42], [6 2])), conv(u, with_multiplicities([0.76 1.26], [4 6]))};
  randn('state', state);
  for k = 1:2
    e = randn(size(P{k}));
    P{k} = P{k} + 1e-8 * norm(P{k}) * e / norm(e);
  end
  [~, ~, info] = agcd(P, 15, struct('norm', 'relative'));
  assert(info.distance < sqrt(2) * 1e-8, 'state %d: %g', state, info.distance);
end
end

function a_minimum_away_from_all_roots_is_found()
P = {[.097 -2.226 -.222 .371 1.251 -.578 -.812 1.22 -.611 .132 .515], ...
     [-.757 -1.971 .855 .827 .274 -.396 .241 .684 -1.062 -.325 -.56]};
[~, ~, info] = checked_agcd(P, 2);
expect_near(info.distance ^ 2, 0.375164, 2e-6);
[~, info] = gcd_nls({flipud(P{1}'), flipud(P{2}')}, [], 2);
expect_near(info.fmin, 0.375164, 2e-6);
end

function brute_force_lies_between_the_bound_and_the_distance_found()
norms = {'absolute', 'relative', 'envelope'};
for trial = 1:36
  d = 1 + mod(trial, 2);
  is_complex = mod(trial, 4) == 0;
  P = cell(1, 2 + (mod(trial, 5) == 0));
  w = P;
  for k = 1:numel(P)
    count = 2 + randi(8);
    P{k} = 10 ^ randn() * (randn(1, count) + 1i * is_complex * randn(1, count));
    w{k} = 10 .^ ((trial > 18) * randn(1, count));
  end
  opt = struct('norm', norms{1 + mod(trial, 3)}, 'w', {w}, 'exact_degree', true);
  [~, ~, info] = agcd(P, d, opt);
  least = brute_force_distance(P, weights_of_norm(P, w, opt.norm), d);
  assert(info.distance <= least * (1 + 1e-6), 'trial %d: %g, above %g', trial, info.distance, least);
  assert(info.lower_bound > 0 && info.lower_bound <= info.distance, 'trial %d', trial);
end
end

function the_bound_on_one_root_is_within_a_percent_of_brute_force()
% The start is far off, so the bound has to find the least distance by itself.
norms = {'absolute', 'relative', 'envelope'};
for trial = 1:24
  is_complex = mod(trial, 4) == 0;
  P = cell(1, 2 + mod(trial, 5));
  w = P;
  for k = 1:numel(P)
    count = 2 + randi(6);
    P{k} = randn(1, count) + 1i * is_complex * randn(1, count);
    w{k} = 10 .^ ((trial > 12) * randn(1, count));
  end
  opt = struct('norm', norms{1 + mod(trial, 3)}, 'w', {w});
  [~, ~, info] = agcd(P, 1, opt);
  [opt.hini, opt.maxiter] = deal([1, 30], 1);
  [~, ~, poor] = agcd(P, 1, opt);
  w = weights_of_norm(P, w, opt.norm);
  least = brute_force_distance(P, w, 1);
  if ~is_complex, least = min(least, brute_force_distance(P, w, 2)); end
  bounds = [info.lower_bound, poor.lower_bound];
  assert(all(bounds >= 0.99 * info.distance & bounds <= info.distance) && info.distance <= least * (1 + 1e-6), 'trial %d', trial);
end
end

function the_bound_on_one_root_is_sharp_at_any_size_and_scale()
h = [1 -0.6 1.2];
noisy = @(p) p + 1e-8 * randn(size(p));
monic = [Inf, ones(1, 8)];
cases = {{randn(1, 101), randn(1, 101)}, []; {randn(1, 101), 1i * randn(1, 90), randn(1, 95)}, [];
         num2cell(randn(30, 9), 2), []; {randn(1, 2), randn(1, 9)}, [];
         {noisy(conv(h, randn(1, 30))), noisy(conv(h, randn(1, 30)))}, [];
         {[1 -3 2], [1, 2, -3 + 1e-10]}, []; {poly([-0.7 2 5]), poly([-0.7 + 1e-10, 1, 3])}, [];
         {poly(randn(1, 10)), poly(randn(1, 10))}, []; {[1, zeros(1, 19), 1], [1i, zeros(1, 19), -1i]}, [];
         {1e200 * randn(1, 9), 1e205 * randn(1, 9)}, []; {poly([1e-30 1 1e30]), poly([2e-30 3 5e30])}, struct('norm', 'envelope');
         {[randn(1, 6), 0, 0], randn(1, 7)}, struct('norm', 'envelope');
         {randn(1, 9), randn(1, 9)}, struct('w', {{monic, monic}}); {randn(1, 9), randn(1, 9)}, struct('w', {{Inf, 1}});
         {1i * randn(1, 9), randn(1, 9), [randn(1, 8), NaN]}, []};
for k = 1:size(cases, 1)
  [~, ~, info] = agcd(cases{k, 1}, 1, cases{k, 2});
  share = info.lower_bound / info.distance;
  assert(share >= 0.99 && share <= 1, 'case %d: %g', k, share);
end
[distance, ~, bound] = agcd_profile({randn(1, 9), randn(1, 8)});
assert(bound(1) >= 0.99 * distance(1) && all(bound <= distance) && all(diff(bound) >= 0));
end

function a_basin_that_only_the_bound_finds_is_descended()
% The common root must be one of the fixed polynomial's, and few of those become starts.
found_by_bound = 0;
for trial = 1:8
  P = {randn(1, 61), randn(1, 61)};
  least = Inf;
  for z = roots(P{1}).'
    powers = z .^ (60:-1:0) / max(1, abs(z)) ^ 60;
    equations = [real(powers); imag(powers)];
    least = min(least, norm(pinv(equations) * equations * P{2}'));
  end
  [~, ~, info] = agcd(P, 1, struct('w', {{Inf, 1}}));
  assert(info.lower_bound <= least && info.distance <= 1.01 * least, 'trial %d', trial);
  found_by_bound = found_by_bound + strcmp(info.start, 'bound');
end
assert(found_by_bound > 0);
end

function the_bound_is_below_every_planted_distance()
for sizes = [6 3; 20 1; 20 19; 90 4; 400 397]'
  for norm_name = {'absolute', 'relative', 'envelope'}
    h = randn(1, sizes(2) + 1);
    exact = {conv(h, randn(1, sizes(1) - sizes(2) + 1)), 1e3 * conv(h, randn(1, sizes(1) - sizes(2) + 2))};
    P = cellfun(@(p) p .* (1 + 1e-6 * randn(size(p))), exact, 'UniformOutput', false);
    w = weights_of_norm(P, {1, 1}, norm_name{1});
    planted = norm(sqrt([w{:}]) .* ([P{:}] - [exact{:}]));
    [~, ~, info] = agcd(P, sizes(2), struct('norm', norm_name{1}));
    assert(info.lower_bound <= info.distance && info.distance <= planted);
    assert(info.lower_bound > 1e-3 * info.distance, '%s, %s', mat2str(sizes), norm_name{1});
  end
end
end

function the_bound_is_exact_where_the_distance_has_a_closed_form()
% Polynomials that are their own divisor are the rows of a matrix of rank one.
P = {[1 2 3 4], [2 -1 0 5]};
[~, ~, info] = agcd(P, 3);
expect_near([info.lower_bound, info.distance], min(svd(vertcat(P{:}))) * [1 1], 1e-12);
[~, ~, info] = agcd({[1 NaN 3 4], P{2}}, 2);
assert(info.lower_bound == 0);
end

function the_profile_has_its_bounds()
[distance, degree, bound] = agcd_profile(paper_problem('pair'));
assert(isequal(size(bound), size(degree)) && all(bound <= distance) && all(diff(bound) >= 0));
assert(all(bound(5:end) > 1e-3 * distance(5:end)));
end
