function tests = test_band()
% slra_modes in a band, and among many lines.
tests = localfunctions();
end

function a_bands_modes_agree_with_the_whole_fits()
y = spectral_lines(2003, 30);
expect_band_of_whole(y, 30, [-0.31, -0.2]);
expect_band_of_whole(y, 30, [0.41, 0.5]);
y = tones(3000, [0.004 0.02 0.023 0.1 0.31 0.495], 1e-3, 0.1, 2);
expect_band_of_whole(y, 12, [0, 0.05]);
expect_band_of_whole(y, 12, [0.3, 0.5]);
end

function exact_tones_beside_a_strong_one_and_a_trend_are_exact()
t = (0:999)' / 1000;
y = cos(2 * pi * 50 * t) + 0.01 * cos(2 * pi * 53.5 * t + 1) + 100 * cos(2 * pi * 90 * t) + 5 + t;
modes = slra_modes(y, [], struct('dt', 0.001, 'band', [40 60], 'trend', 1));
expect_near([modes.frequency, modes.amplitude, modes.phase], [50 1 0; 53.5 0.01 1], 1e-8);
modes = slra_modes(y + 1e-3 * randn(1000, 1), [], struct('dt', 0.001, 'band', [0 60], 'trend', 1, 'known', 100i * pi));
expect_near([modes.frequency, modes.amplitude, modes.power], [0 5 0; 0 1 1; 50 1 0; 53.5 0.01 0], 1e-3);
end

function a_given_rank_counts_the_poles_in_the_band()
y = spectral_lines(1024, 16);
for rank = [1, 2, 6]
  [modes, ~, info] = slra_modes(y, rank, struct('band', [0.05, 0.3]));
  assert(info.rank == rank && numel(modes.decay) == rank && all(abs(modes.frequency - 0.175) <= 0.125 + 1e-12));
end
[y, ~, poles] = tones(2000, [0.1 0.104 0.12 0.3], 0, 0.1);
[modes, ~, info] = slra_modes(y, [], struct('band', [0.09, 0.11], 'poles', 'undamped'));
expect_near([modes.frequency, modes.decay], [angle(poles(1:2)) / (2 * pi), [0; 0]], 1e-3);
expect_near(info.noise, 0.1, 0.2);
end

function many_lines_end_below_their_truth_on_any_number_of_threads()
[y, noise] = spectral_lines(8192, 140);
[modes, yh, info] = slra_modes(y, 140, struct('threads', 1));
assert(info.fmin <= norm(noise) ^ 2 && strcmp(info.status, 'converged'));
assert(isequal(slra_modes(y, 140, struct('threads', 3)), modes));
% The table and its errors come from geometric sums here. The dense Jacobian judges them.
t = (0:8191)';
V = exp(t * complex(-modes.decay, 2 * pi * modes.frequency).');
a = modes.amplitude .* exp(1i * modes.phase);
expect_near(V * a, yh, 1e-9);
J = [V, t .* V .* a.'];
variances = real(diag(inv(J' * J))) * info.noise ^ 2 / 2;
expect_near([modes.amplitude_error; modes.decay_error] ./ sqrt(variances), ones(280, 1), 1e-3);
end

function bad_bands_are_named()
y = randn(200, 1);
cases = {'is empty', y, [0.2 0.1]; 'run from 0 to 0.5', y, [600 700]; 'two real numbers', y, 0.1; 'is empty', y, [NaN 1];
         'sample 3 of y is missing', [y(1:2); NaN; y], [0 0.2]; 'too few', y(1:9), [0 0.2]};
for k = 1:size(cases, 1)
  expect_error('argument', cases{k, 1}, @() slra_modes(cases{k, 2}, [], struct('band', cases{k, 3})));
end
expect_error('argument', 'evenly spaced', @() slra_modes(y, 2, struct('band', [0 1], 't', rand(200, 1))));
expect_error('argument', 'the band can determine', @() slra_modes(y, 80, struct('band', [0.1 0.11])));
end

function a_band_minds_units_wide_lines_and_the_highest_frequency()
t = (0:3999)' / 1000;
y = exp(-t) .* (cos(2 * pi * 100 * t) + cos(2 * pi * 104 * t)) + 0.01 * randn(4000, 1);
opt = struct('dt', 0.001, 'band', [95 108]);
expect_near(getfield(slra_modes([y, 1000 * randn(4000, 1)], [], opt), 'frequency'), [100; 104], 1e-4);
expect_near(getfield(slra_modes(y, [], setfield(opt, 'max_frequency', 102)), 'frequency'), 100, 1e-4);
[modes, ~, info] = slra_modes(y + 20 * exp(-90 * t) .* cos(2 * pi * 102 * t), [], opt);
assert(max(modes.decay) > 50 || ~isempty(strfind(info.message, 'wider band')));
end
