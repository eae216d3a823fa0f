function tests = test_reference()
% Measured data and the original package's problems, judged by a solver that is not the library.
% They come from the folder SLRA_REFERENCE_DIR, which is not part of the project.
tests = localfunctions();
if isempty(getenv('SLRA_REFERENCE_DIR'))
  disp('SKIPPED: SLRA_REFERENCE_DIR is not set');
  tests = {};
else
  addpath(fullfile(getenv('SLRA_REFERENCE_DIR'), 'tools'));
end
end

function the_original_problems_reach_their_costs()
costs = [0.63083878, 18.509870, 11.998772, 11.998772, 0.10683685, 0.10683685, 8.5963907, ...
         19.120786, 0.0019649984, 0.45134416, 0.00012392069];
for k = 1:11
  c = load(fullfile(getenv('SLRA_REFERENCE_DIR'), 'data', 'suite', sprintf('case%02d.txt', k)));
  names = {'newton', 'll', 'ps'};
  for method = names(1:1 + 2 * any(k == [1:7, 9]))
    [ph, info] = slra(c.p, c.s, c.r, setfield(c.opt, 'method', method{1}));
    assert(info.fmin <= costs(k) * (1 + 1e-7), 'case %d, %s: %.9g', k, method{1}, info.fmin);
    [cost, projection] = reproject(c.p, c.s, info.Rh);
    expect_near(info.fmin, cost, 1e-8);
    expect_near(ph, projection, 1e-7);
  end
end
end

function the_workloads_reach_their_minima()
for row = {'hankel4', 1003.360; 'hankel16', 1003.054; 'weighted8', 1252.536; 'mimo', 298.092; 'missing', 80.903}'
  c = workload(row{1});
  for start = {c.Rini, []}
    [~, info] = slra(c.p, c.s, c.r, struct('Rini', start));
    expect_near(info.fmin, row{2}, 1e-5);
  end
end
end

function the_default_finds_the_best_known_minima()
evalc('score = score_real_data();');
assert(score.near_best >= 46 && score.worse == 0 && score.misreported == 0, ...
       '%d near the best, %d worse, %d misreported', score.near_best, score.worse, score.misreported);
end

function recorded_signals_reach_the_best_known_minima()
evalc('score = score_signals();');
assert(score.near_best >= 21 && score.worse == 0 && score.misreported == 0, ...
       '%d near the best, %d worse, %d misreported', score.near_best, score.worse, score.misreported);
end

function planted_signals_end_below_their_truth_and_show_their_rank()
for name = planted_signal()
  c = planted_signal(name{1}, 31);
  [~, info] = fitted(c.y, c.rank);
  assert(info.fmin <= c.truth && strcmp(info.status, 'converged'), name{1});
  if any(strcmp(name{1}, {'lines', 'narrow_lines', 'seasons'})), continue; end  % Their data do not show every pole.
  [~, ~, info] = slra_modes(c.y);
  assert(info.rank == c.rank, '%s: rank %d', name{1}, info.rank);
end
end

function the_modes_of_measured_data_are_those_of_scipy()
signal = @(name) load(fullfile(getenv('SLRA_REFERENCE_DIR'), 'data', 'signals', [name, '.txt']));
star = signal('star_linear_11375941');
[modes, ~, info] = slra_modes(star(:, 2), 2, struct('t', star(:, 1), 'v', star(:, 3) .^ -2, 'poles', 'undamped', ...
                                                    'trend', 0, 'max_frequency', 24));
expect_near([24 / modes.frequency(2) / 2.580137, info.fmin / 1114.8264], [1, 1], 2e-7);

constituents = [0.0805114, 0.0833333, 0.0789992, 0.0417807, 0.0387307];
[modes, ~, info] = slra_modes(signal('tide_tuktoyaktuk'), 0, struct('trend', 0, 'known', 2i * pi * constituents));
expect_near([modes.amplitude(5) / 0.5035839, info.fmin / 976.27559], [1, 1], 2e-7);
modes = slra_modes(signal('tide_halifax'), 16, struct('poles', 'undamped', 'trend', 0));
assert(all(min(abs(modes.frequency - constituents)) < 2e-5));

counts = signal('fluorescence_atto550');
counts = counts(1061:3890, 1);
[modes, ~, info] = slra_modes(counts, 2, struct('dt', 0.02743484, 'v', 1 ./ max(counts, 1), 'poles', 'real', 'trend', 0));
expect_near([1 ./ modes.decay(2:3); info.fmin] ./ [7.191261; 3.371358; 4181.3179], ones(3, 1), 2e-7);

cement = signal('t2_cement');
modes = slra_modes(cement(2:end, 2), 3, struct('t', cement(2:end, 1), 'poles', 'real'));
expect_near(1 ./ modes.decay, [2.737401; 0.580417; 0.149440], 3e-7);
end

function the_magnetic_resonance_signal_has_kernels_at_low_ranks()
signal = load(fullfile(getenv('SLRA_REFERENCE_DIR'), 'data', 'series', 'mrs_fid.txt')) * [1; 1i];
for row = [2, 1.211369e7; 3, 7905151; 4, 3.792747e6; 6, 2010990]'
  s = struct('m', row(1) + 1, 'n', numel(signal) - row(1));
  [~, info] = fitted(signal, row(1));
  assert(reproject(signal, s, info.Rh) <= 1.01 * row(2) && strcmp(info.status, 'converged'), 'rank %d', row(1));
end
[~, info] = fitted(signal, 10, struct('coordinates', 'kernel', 'starts', 10));
assert(~strcmp(info.status, 'converged') || ...
       abs(reproject(signal, struct('m', 11, 'n', 1014), info.Rh) / info.fmin - 1) < 1e-6);
end

function measured_signals_get_their_published_modes()
samples = reference_data('signals/lattice_etas');
samples = samples(6:60, :);
modes = slra_modes(mean(samples, 2), 4, struct('poles', 'real', 'noise_covariance', cov(samples') / size(samples, 2)));
assert(all(abs([modes.decay(3), modes.decay_error(3)] - [0.41636, 0.00011]) < 1e-5));

frame = reference_data('signals/ambient_frame');
modes = slra_modes(frame, [], struct('dt', 6 / 256, 'ambient', 1));
published = [1.2283, 1.4358, 2.1, 4.0175, 4.7704, 6.6824, 7.6157, 9.6653, 12.1663, 12.5979, 13.8545];
assert(nnz(any(abs(modes.frequency ./ published - 1) < 0.005 & modes.decay > 0)) >= 10 && numel(modes.decay) <= 30);
[~, ~, info] = slra_modes(frame, 8);
assert(~isempty(strfind(info.message, 'ambient')));

decay = reference_data('signals/nmr_1h_16k') * [1; 1i];
published = [657.12; 661.28; 670.12; 674.31; 683.14; 687.31; 696.16; 700.29];
for rank = {8, []}
  modes = slra_modes(decay(69:end), rank{1}, struct('dt', 1 / 5000, 'band', [640 720] - 2000.52));
  [~, order] = sort(-modes.strength);
  assert(all(abs(sort(modes.frequency(order(1:8))) + 2000.52 - published) < 0.4));
end

modes = slra_modes(reference_data('series/co2_monthly'), [], struct('dt', 1 / 12));
expect_near(modes.frequency(modes.frequency > 0.5), (1:4)', 0.002);
counts = reference_data('signals/fluorescence_atto550');
[~, ~, info] = slra_modes(counts(1061:3890, 1));
assert(info.rank <= 6);
end

function measured_responses_reach_the_best_known_minima_and_show_their_modes()
evalc('score = score_responses();');
assert(score.near_best >= 9 && score.worse == 0 && score.misreported == 0, ...
       '%d near the best, %d worse, %d misreported', score.near_best, score.worse, score.misreported);
beam = reference_data('responses/frf_beam');
[~, ~, modes] = warned(@() slra_response(complex(beam(:, 2:2:end), beam(:, 3:2:end)), beam(:, 1), [], struct('band', [65, Inf])));
[~, order] = sort(-modes.strength);
expect_near(sort(modes.frequency(order(1:4))) ./ [111.99; 306.85; 596.37; 974.1], ones(4, 1), 1e-3);
end
