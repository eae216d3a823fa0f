function tests = test_modes()
% slra_modes and slra_synthesize.
tests = localfunctions();
end

function the_table_holds_the_signal_in_the_callers_units()
t = (0:499)' * 0.002;
y = [3, -1] .* exp(-2 * t) .* cos(2 * pi * 40 * t + 0.5) + [2, 5] .* exp(-7 * t) + [1, 2] + [0.3, 0] .* t;
[modes, yh, info] = slra_modes(y, 3, struct('dt', 0.002, 'trend', 1));
expect_near([modes.frequency, modes.decay, modes.power], [0 0 0; 0 0 1; 0 7 0; 40 2 0], 1e-9);
expect_near(modes.amplitude, [1 2; 0.3 0; 2 5; 3 1], 1e-8);
expect_near(modes.phase(4, :), [0.5, 0.5 - pi], 1e-9);
expect_near(modes.damping, [0; 0; 1; 2 / hypot(2, 80 * pi)], 1e-9);
expect_near(yh, y, 1e-10);
expect_near(slra_synthesize(modes, t'), y, 1e-9);
assert(strcmp(info.status, 'converged') && info.rank == 3 && ~any(modes.decay_error(1:2)));
single_mode = structfun(@(field) field(3, :), modes, 'UniformOutput', false);
expect_near(slra_synthesize(single_mode, [-1; 2]), [2, 5] .* exp([7; -14]), 1e-7);
end

function complex_data_have_signed_frequencies()
t = (0:199)';
y = 2 * exp((-0.01 - 0.6i) * t + 1i) + exp((0.004 + 0.2i) * t);
modes = slra_modes(y);
expect_near([2 * pi * modes.frequency, modes.decay, modes.amplitude, modes.phase], [-0.6 0.01 2 1; 0.2 -0.004 1 0], 1e-9);
expect_near(slra_synthesize(modes, t), y, 1e-9);
end

function repeated_poles_give_powers()
t = (0:299)';
modes = slra_modes((1 + 0.2 * t) .* exp(-0.03 * t) + 0.01 * t .* cos(0.4 * t), 6);
expect_near([modes.decay, modes.power, modes.amplitude], [0.03 0 1; 0.03 1 0.2; 0 0 0; 0 1 0.01], 1e-6);
end

function uneven_times_in_any_order_and_repeated()
t = 1e4 + 30 * rand(300, 1);
t(1:20) = t(21:40);
since = t - min(t);
clean = exp(-0.05 * since) .* cos(2 * pi * 1.7 * since + 1) + 0.5 * cos(2 * pi * 11.3 * since) + 2;
y = clean + 0.05 * randn(300, 1);
y(77) = NaN;
[modes, yh, info] = slra_modes(y', [], struct('t', t, 'trend', 0, 'max_frequency', 20));
assert(info.rank == 4 && info.white && info.origin == min(t));
assert(all(abs(modes.frequency - [0; 1.7; 11.3]) <= 4 * modes.frequency_error));
expect_near(yh, clean', 0.01);
expect_near(slra_synthesize(modes, t - info.origin), yh', 1e-9);
end

function any_class_and_shape_gives_the_result_of_doubles()
y = round(1000 * tones(200, 0.05, 0.01, 0.05));
expected = slra_modes(y, 2);
assert(isequal(slra_modes(int16(y), int8(2)), expected) && isequal(slra_modes(single(y'), 2), expected));
order = randperm(200);
assert(isequal(slra_modes(y(order), 2, struct('t', order)), expected));
end

function weights_by_channel_sample_or_entry()
y = tones(150, 0.07, 0.01, 0.1, 2);
for v = {[1, 4], 1 + rand(150, 1), 1 + rand(150, 2)}
  [~, yh, info] = slra_modes(y, 2, struct('v', v{1}));
  w = v{1} .* ones(150, 2);
  [ph, direct] = slra(y, struct('m', 3, 'n', [148 148], 'w', w(:)), 2, struct('coordinates', 'kernel'));
  expect_near(info.fmin, direct.fmin, 1e-10);
  expect_near(yh(:), ph, 1e-8);
end
end

function known_poles_are_held()
t = (0:399)';
y = cos(0.3 * t) + exp(-0.02 * t) + sin(0.8 * t) + 0.05 * randn(400, 1);
modes = slra_modes(y, 2, struct('known', [-0.3i, -0.02]));
expect_near([2 * pi * modes.frequency(1:2), modes.decay(1:2)], [0 0.02; 0.3 0], 1e-15);
assert(isequal([modes.frequency_error, modes.decay_error] > 0, [0 0; 0 0; 1 1]));
[~, yh] = slra_modes(y, 0, struct('known', 0.3i, 'trend', 1));
V = [cos(0.3 * t), sin(0.3 * t), t, ones(400, 1)];
expect_near(yh, V * (V \ y), 1e-11);
end

function a_steep_trend_does_not_hide_the_modes()
[y, clean] = tones(5000, [1 2.4 3.3 5.1] / 300, 2e-4, 0.1);
x = linspace(0, 1, 5000)';
for degree = 1:4
  [~, ~, info] = slra_modes(y + 1e3 * x .^ degree, [], struct('trend', degree));
  assert(info.rank == 8 && strcmp(info.status, 'converged') && info.fmin <= norm(y - clean) ^ 2);
end
end

function the_data_choose_the_rank()
for trial = 1:5
  [~, ~, info] = slra_modes(tones(2000, (1:trial) * 0.004 * (1 + rand()), 5e-4, 0.3) + 0.99 .^ (0:1999)' * 5);
  assert(info.rank == 2 * trial + 1 && info.ranks(info.criteria == min(info.criteria)) == info.rank);
  expect_near(info.noise, 0.3, 0.06);
end
found = arrayfun(@(k) numel(getfield(slra_modes(randn(25 * k, 1)), 'frequency')), 1:40);
assert(nnz(found) <= 2);
[~, ~, info] = slra_modes(filter(1, [1 -0.5], randn(500, 1)), 2);
assert(~info.white && ~isempty(strfind(info.message, 'coloured')));
end

function standard_errors_match_the_scatter_and_the_cramer_rao_bound()
t = (0:199)' * 0.01;
truth = [7; 9; 0.8; 1.5; 1; 0.7; 0.4; -1];   % Frequencies, decays, amplitudes, phases.
for wave = {@cos, @(x) exp(1i * x)}
  model = @(p) (exp(-t * p(3:4)') .* wave{1}(2 * pi * t * p(1:2)' + p(7:8)')) * p(5:6);
  J = cell2mat(arrayfun(@(k) (model(truth + 1e-6 * (1:8 == k)') - model(truth - 1e-6 * (1:8 == k)')) / 2e-6, ...
                        1:8, 'UniformOutput', false));
  bound = 0.05 * sqrt(diag(inv(real(J' * J))));
  is_complex = ~isreal(J);
  [found, reported] = deal(zeros(8, 500));
  for draw = 1:500
    m = slra_modes(model(truth) + 0.05 * randn(200, 2) * [1; 1i * is_complex], 4 - 2 * is_complex, ...
                   struct('dt', 0.01, 'starts', 1));
    found(:, draw) = [m.frequency; m.decay; m.amplitude; m.phase];
    reported(:, draw) = [m.frequency_error; m.decay_error; m.amplitude_error; m.phase_error];
  end
  assert(all(abs(sqrt(mean((found - truth) .^ 2, 2)) ./ mean(reported, 2) - 1) < 0.15));
  assert(all(abs(mean(reported, 2) ./ bound - 1) < 0.02));
end
end

function stable_poles_are_a_constrained_minimum()
on_bound = 0;
for trial = 1:8
  y = tones(300, [0.03 0.11], [-0.002 * mod(trial, 2), 0.004], 0.2);
  [~, ~, ~, info] = warned(@() slra(y, struct('m', 9), 8, struct('poles', 'stable')));
  modes = slra_modes(y, 8, struct('poles', 'stable'));
  assert(all(modes.decay >= 0) && all(abs(info.poles) <= 1 + eps) && strcmp(info.status, 'converged'));
  on_bound = on_bound + any(modes.decay == 0);
  s = log(info.poles);
  % A double pole may end on the bound, and cost_of_poles needs its two halves apart.
  for k = find(abs(s(1:end - 2) - s(3:end)) < 1e-9)'
    s([k, k + 2]) = s([k, k + 2]) + 1e-7i * sign(imag(s(k))) * [-1; 1];
  end
  for k = find(imag(s) > 0 & imag(s) < pi)'
    for step = 1e-5 * [1i, -1i, -1, ones(1, real(s(k)) < -1e-5)]
      moved = s;
      moved([k, k + 1]) = [s(k) + step, conj(s(k) + step)];
      assert(cost_of_poles(y, exp(moved)) >= info.fmin * (1 - 1e-7));
    end
  end
end
assert(on_bound >= 4);
end

function undamped_and_real_poles_stay_so()
y = tones(400, [0.02 0.05], 0.003, 0.05) + exp(-(0:399)' / 50);
modes = slra_modes(y, 5, struct('poles', 'undamped'));
assert(~any(modes.decay) && ~any(modes.decay_error));
for data = {y, y + 1i}
  modes = slra_modes(data{1}, 3, struct('poles', 'real'));
  assert(~any(modes.frequency) && ~any(modes.frequency_error));
end
end

function bad_input_is_named()
y = randn(20, 1);
cases = {'t must be finite', {y, 2, struct('t', [1:19, NaN])}; 'each of the 20 samples', {y, 2, struct('t', 1:19)};
         'dt and t', {y, 2, struct('t', 1:20, 'dt', 1)}; 'the most is 10', {y, 11};
         'one pole twice', {y, 0, struct('known', [0.3i, -0.3i])}; 'pole of the trend', {y, 0, struct('known', 0, 'trend', 0)};
         'known must be finite', {y, 0, struct('known', NaN)}; 'dt must be above 0', {y, 2, struct('dt', 0)};
         'v must have a weight', {y, 2, struct('v', 1:3)}; 'v must be finite', {y, 2, struct('v', Inf)};
         'channel 2 of y is missing', {[y, NaN(20, 1)], 2}; 'entry 3 is infinite', {[1 2 Inf 4 5], 1};
         'y must not be empty', {[]}; 'y must be numeric', {'text'}; 'rank r must be whole', {y, 1.5};
         'must span', {y, 1, struct('t', ones(20, 1))}; 'the most is 1', {y, 2, struct('t', mod(1:20, 3))};
         'more than the 20', {y, 0, struct('trend', 20)}; 'dimensions', {ones(2, 2, 2)}};
for k = 1:size(cases, 1), expect_error('argument', cases{k, 1}, @() slra_modes(cases{k, 2}{:})); end
expect_error('tooLarge', 'max_frequency', @() slra_modes(y, 2, struct('t', rand(20, 1), 'max_frequency', 1e12)));
modes = slra_modes(y, 2);
expect_error('argument', 'field decay', @() slra_synthesize(rmfield(modes, 'decay'), 1));
expect_error('argument', 'modes.phase must be', @() slra_synthesize(setfield(modes, 'phase', 1:5), 1));
expect_error('argument', 't must be finite', @() slra_synthesize(modes, Inf));
end

function no_output_prints_the_table()
printed = printed_by('slra_modes(2 * cos(0.2 * pi * (0:999)) + 0.1 * randn(1, 1000))');
assert(~isempty(regexp(printed, 'frequency +decay.*0\.(1000|0999)\d+ \+- 0\.00000\d\d .*Rank 2', 'once')), printed);
assert(~isempty(strfind(printed_by('slra_modes(zeros(9, 1))'), 'No modes')));
end

function bursts_of_samples_end_on_the_right_fringe()
for trial = 1:8
  t = [0:199, 1000 * (1 + trial) + (0:199)]';
  clean = cos(t * (0.3 + 2.5 * rand(1, 2)) + 6 * rand(1, 2)) * [1; 0.5];
  y = clean + 0.1 * randn(400, 1);
  [~, ~, uneven] = slra_modes(y, 4, struct('t', t));
  padded = NaN(t(end) + 1, 1);
  padded(t + 1) = y;
  [~, ~, even] = slra_modes(padded, 4);
  assert(max(uneven.fmin, even.fmin) <= norm(y - clean) ^ 2, 'trial %d', trial);
end
end

function one_stray_time_does_not_hide_the_frequencies()
t = [2.45e6 + 100 * rand(300, 1); 0];
modes = slra_modes(cos(2 * t) + 0.5 * cos(3.3 * t) + 0.1 * randn(301, 1), 4, struct('t', t, 'poles', 'undamped'));
expect_near(2 * pi * modes.frequency, [2; 3.3], 1e-3);
end

function a_large_offset_does_not_hide_a_tone()
t = (0:19999)';
[modes, ~, info] = slra_modes(1e7 + 1e-4 * cos(0.01 * t) + 1e-5 * randn(20000, 1), [], struct('trend', 0));
assert(info.rank == 2 && info.white);
expect_near(modes.amplitude ./ [1e7; 1e-4], [1; 1], 0.01);
[~, ~, info] = slra_modes(1e7 + t / 3, [], struct('trend', 1));
assert(info.rank == 0);
end

function exact_data_with_repeated_poles_show_their_rank()
for samples = [50, 1000]
  t = (0:samples - 1)';
  for row = {t, 2; t .^ 2, 3; t .* cos(0.3 * t), 4; t + cos(0.3 * t), 4}'
    [~, ~, info] = slra_modes(row{1});
    assert(info.rank == row{2}, '%d samples: rank %d for %d', samples, info.rank, row{2});
  end
end
end
