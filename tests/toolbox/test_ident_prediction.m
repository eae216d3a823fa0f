function tests = test_ident_prediction()
% ident under real noise: the order that predicts, the noise model, dead time, and the warnings.
tests = localfunctions();
end

function coloured_noise_does_not_raise_the_order()
[u, exact] = reported_input();
y = filter([0 1], [1 -0.9], u) + filter(0.05, [1 -0.9], randn(300, 1));
[~, info] = checked_ident([u, y], 1, [], exact);
assert(info.order == 1 && abs(info.poles - 0.9) < 0.01 && info.validation > 90);
expect_near(info.noise_filter, [1 -0.9], 0.05);
[~, white] = checked_ident([u, y], 1, [], setfield(exact, 'noise', 'white'));
assert(white.order <= 2 && isequal(white.noise_filter, 1));
end

function a_given_order_is_least_squares_unless_noise_is_named()
[u, exact] = reported_input();
w = [u, filter([0 1], [1 -0.9], u) + filter(0.2, [1 -0.95], randn(300, 1))];
[sys, plain] = ident(w, 1, 1, exact);
assert(isequal(ident(w, 1, 1, setfield(exact, 'noise', 'white')), sys) && isequal(plain.noise_filter, 1));
[sys, coloured] = checked_ident(w, 1, 1, setfield(exact, 'noise', 'coloured'));
assert(isequal(ident(w, 1, 1, setfield(exact, 'noise', 'Colored')), sys));
assert(coloured.M > plain.M && coloured.modes.decay_error < plain.modes.decay_error);
end

function exact_data_have_an_exact_order()
[u, exact] = reported_input();
for plant = {[0 0 0 1], 1, 3; 1, poly([0.5 0.5 0.5]), 3; [1 2 3 2 1], 1, 4}'
  w = [u, filter(plant{1}, plant{2}, u)];
  for opt = {exact, struct()}
    [sys, info] = ident(w, 1, [], opt{1});
    assert(info.order == plant{3} && info.M < 1e-24 * norm(w) ^ 2 && strcmp(info.status, 'converged'));
    expect_near(simulate(sys, u, zeros(plant{3}, 1)), w(:, 2), 1e-11);
  end
end
end

function feedback_is_named_and_the_advice_finds_the_plant()
[~, exact] = reported_input();
n = 0.1 * randn(4000, 1);
r = 5 * sin(1:4000)';
y = filter([0 1], [1 -0.4], r) + filter([1 -0.9], [1 -0.4], n);
w = [r - 0.5 * y, y];
[identifier, message, ~, info] = warned(@() ident(w, 1, 1, exact));
assert(strcmp(identifier, 'slra:feedback') && strcmp(message, ['ident: ', info.feedback]));
assert(~isempty(strfind(message, 'feedthrough = 0')) && ~isempty(strfind(message, 'noise = ''coloured''')));
[~, info] = checked_ident(w, 1, 1, struct('exct', 1, 'feedthrough', 0, 'noise', 'coloured'));
assert(abs(info.poles - 0.9) < 0.01);
% At order 2 the controller and its reference fit exactly.
assert(strcmp(warned(@() ident(w, 1, [], exact)), 'slra:feedback'));
[~, info] = checked_ident(w, 1, [], struct('exct', 1, 'feedthrough', 0, 'noise', 'coloured'));
assert(info.order == 1 && abs(info.poles - 0.9) < 0.01);
r = randn(4000, 1);
y = filter([0 1], [1 -0.4], r) + filter([1 -0.9], [1 -0.4], n);
[~, info] = checked_ident([r - 0.5 * y, y], 1, [], exact);
assert(info.order == 1 && abs(info.poles - 0.9) < 0.01);
end

function an_unstable_plant_under_feedback_gets_its_order()
for trial = 1:4
  % The plant b / a, the gain k, and noise that a disturbance at the input makes.
  [b, a, k] = deal([0 1 -0.3], poly([1.1 + 0.05 * trial, 0.5]), 0.9);
  r = randn(1500, 1);
  y = filter(b, a + k * b, r + 0.1 * randn(1500, 1));
  [identifier, ~, ~, info] = warned(@() ident([r - k * y, y], 1, [], struct('exct', 1)));
  assert(strcmp(identifier, 'slra:unstable') && info.order == 2, 'trial %d', trial);
  expect_near(sort(info.poles), sort(roots(a)), 0.06);
end
end

function a_steady_state_keeps_the_gain()
reported_input();
u = [ones(30, 1); 2 * ones(200, 1)];
y = 0.25 + filter([0 0.018], [1 -0.94], u - 1) + 0.003 * randn(230, 1);
opt = struct('exct', 1, 'trend', 0, 'wini', 'steady');
for lag = {1, []}
  [sys, info, wh, xini] = checked_ident([u, y], 1, lag{1}, opt);
  assert(info.order == 1 && abs(gain_of(sys) - 0.3) < 0.003);
  expect_near(sys.a * xini + sys.b * u(1), xini, 1e-9);
  expect_near(wh(1:30, 2), 0.25 * ones(30, 1), 0.01);
end
other = [5 - u, 0.25 + 0.9 - filter([0 0.018], [1 -0.94], u - 1) + 0.003 * randn(230, 1)];
[sys, info] = ident({[u, y], other}, 1, 1, opt);
assert(abs(gain_of(sys) - 0.3) < 0.003 && abs(info.offset + 0.05) < 0.005);
end

function a_chosen_order_can_pass_through_the_earlier_samples()
for scale = [1 1e3 1e12]
  w = scale * randn(40, 2);
  opt = struct('wini', ones(2));
  [~, ~, sys, info, wh] = warned(@() ident(w, 1, [], opt));
  assert(info.order >= 2);
  expect_near(info.M, norm(w - wh, 'fro') ^ 2, 1e-9);
  expect_near(misfit(w, sys, opt), info.M, 1e-6);
end
end

function the_choice_does_not_depend_on_units()
[u, exact] = reported_input();
y = [filter([0 1], [1 -0.9], u), filter([0 1], [1 -1 0.8], u)] + 0.1 * randn(300, 2);
[~, info] = checked_ident([u, y], 1, [], exact);
for units = {[1 1 1e-3], [1e5 1e-3 1], [1e-100 1e100 1e60]}
  [~, scaled] = ident([u, y] .* units{1}, 1, [], exact);
  assert(info.order == 3 && scaled.order == 3);
  expect_near(poly(scaled.poles), poly(info.poles), 1e-4);
end
end

function hundreds_of_outputs_need_no_kernel()
[u, exact] = reported_input();
for outputs = [45 200]
  truth = random_system(4, 1, outputs);
  w = [u, simulate(truth, u, zeros(4, 1)) + 0.01 * randn(300, outputs)];
  for opt = {setfield(exact, 'n', 4), exact}
    [~, info] = ident(w, 1, [], opt{1});
    assert(info.order == 4 && isempty(info.Rh) && strcmp(info.status, 'converged'));
    expect_near(poly(info.poles), poly(truth.a), 0.01);
  end
end
expect_error('tooLarge', 'kernel', @() ident(w, 1, 1, struct('ss', 0)));
end

function the_noise_model_finds_a_resonance_that_drift_hides()
resonance = real(poly(0.98 * exp([0.5i, -0.5i])));
for trial = 6:13
  seed(trial);
  u = randn(4000, 1);
  y = filter([0 1], [1 -0.9], u) + filter([0 0.02], resonance, u) + filter(0.02, poly([0.99 0.99]), randn(4000, 1));
  [~, info] = ident([u, y], 1, 3, struct('exct', 1, 'noise', 'coloured'));
  spread = info.modes.frequency_error(end);
  assert(abs(info.modes.frequency(end) - 0.5 / (2 * pi)) < 4 * spread && spread < 1e-3, 'seed %d', trial);
end
end

function a_model_that_diverges_or_ends_on_the_bound_is_named()
[u, exact] = reported_input();
w = [u, filter([0 1], [1 -1.01], u) + 0.01 * randn(300, 1)];
[identifier, message] = warned(@() ident(w, 1, 1, exact));
assert(strcmp(identifier, 'slra:unstable') && ~isempty(strfind(message, 'diverge')));
[identifier, message] = warned(@() ident(w, 1, 1, setfield(exact, 'poles', 'stable')));
assert(strcmp(identifier, 'slra:unstable') && ~isempty(strfind(message, 'bound')));
[~, ~, ~, info] = warned(@() ident(w, 1, [], exact));
assert(info.order == 1 && abs(info.poles - 1.01) < 1e-4);
end

function dead_time_costs_no_poles()
[u, exact] = reported_input();
w = [u, filter([zeros(1, 41), 0.1], [1 -0.9], u) + 0.01 * randn(300, 1)];
for delay = {'auto', 40}
  [sys, info, wh, xini] = ident(w, 1, [], setfield(exact, 'delay', delay{1}));
  assert(info.order == 1 && info.delay == 40 && abs(info.poles - 0.9) < 0.005 && size(sys.a, 1) == 41);
  expect_near(simulate(sys, u, xini), wh(:, 2), 1e-9);
  expect_near(misfit(w, sys, exact), info.M, 1e-9);
end
u = randn(800, 2);
y = filter([zeros(1, 8), 1], [1 -0.7], u(:, 1)) + filter([zeros(1, 24), 1], [1 -0.7], u(:, 2));
for delay = {'auto', [NaN 23]}
  [~, info] = ident([u, y + 0.1 * randn(800, 1)], 2, [], struct('exct', 1:2, 'delay', delay{1}));
  assert(info.order == 1 && isequal(info.delay, [7 23]));
end
end

function standard_errors_match_the_scatter()
pole = 0.95 * exp(0.4i);
for setting = {1, 'white'; [1 -0.9], 'white'; [1 -0.9], 'coloured'}'
  [found, errors] = deal(zeros(150, 2));
  for trial = 1:150
    u = randn(400, 1);
    y = filter([0 1], real(poly([pole, pole'])), u) + filter(0.5, setting{1}, randn(400, 1));
    [~, ~, ~, info] = warned(@() ident([u, y], 1, 2, struct('exct', 1, 'noise', setting{2}, 'dt', 0.5, 'starts', 1)));
    found(trial, :) = [info.modes.frequency, info.modes.decay];
    errors(trial, :) = [info.modes.frequency_error, info.modes.decay_error];
  end
  expect_near(mean(found), [0.4 / (2 * pi), -log(0.95)] / 0.5, 0.01);
  ratios = sqrt(mean(errors .^ 2)) ./ std(found);
  assert(all(abs(ratios - 1) < 0.25), '%s', mat2str(ratios, 3));
end
end

function simulation_fit_cannot_be_had_from_the_initial_state()
truth = random_system(3, 1, 2);
w = trajectory(truth, 200, 0) + [zeros(200, 1), 0.1 * randn(200, 2)];
opt = struct('exct', 1);
[~, ~, ~, info] = misfit(w, truth, opt);
[~, ~, x] = misfit(w(1:40, :), truth, opt);
miss = simulate(truth, w(:, 1), x) - w(:, 2:3);
expect_near(info.simulation_fit, 100 * (1 - sqrt(sum(miss(41:end, :) .^ 2) / 159) ./ std(w(41:end, 2:3))), 1e-4);

% Undamped states that the input never reaches can replay any short record.
angles = pi * (1:24) / 25;
blocks = arrayfun(@(t) [cos(t), sin(t); -sin(t), cos(t)], angles, 'UniformOutput', false);
replay = struct('a', blkdiag(blocks{:}), 'b', zeros(48, 1), 'c', ones(1, 48), 'd', 0);
[~, ~, ~, ~, ~, info] = warned(@() misfit(randn(50, 2), replay, opt));
assert(info.fit > 50 && info.simulation_fit < 10);
end

function the_new_options_are_checked()
w = randn(50, 3);
for row = {'delay', -1; 'delay', 1.5; 'delay', [1 2 3]; 'delay', 60; 'delay', 'long'; 'noise', 'pink'; 'wini', 'calm'}'
  expect_error('argument', row{1}, @() ident(w, 2, 1, struct(row{1}, row{2})));
end
expect_error('argument', 'inputs', @() ident(w, 0, 1, struct('delay', 1)));
expect_error('argument', 'cannot obey', @() ident(w, 2, 1, struct('noise', 'coloured', 'method', 'p')));
expect_error('argument', 'slra_modes', @() ident(w(:, 1), 0, 2, struct('noise', 'coloured')));
end

function the_longest_experiment_need_not_have_the_most_known_outputs()
record = @(u) [u, filter([0 1], [1 -0.8], u) + 0.05 * randn(size(u))];
for short = [200, 301]
  w = {record(randn(2000, 1)), record(randn(short, 1))};
  w{1}(mod(1:2000, 20) > 0, 2) = NaN;
  [~, info] = ident(w, 1, [], struct('exct', 1));
  assert(info.order == 1 && info.validation > 90);
  expect_near(info.poles, 0.8, 0.01);
end
end
