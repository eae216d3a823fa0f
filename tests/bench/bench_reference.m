function bench_reference(job, unit)
%BENCH_REFERENCE  Rows for the benchmark's table, from the data and tools in SLRA_REFERENCE_DIR.
%   Each row is a name, a figure, its target, and whether the results were right, between tabs.
%   UNIT is the yardstick in seconds.

addpath(fullfile(getenv('SLRA_REFERENCE_DIR'), 'tools'));
for name = {'kernelRounded', 'unstable', 'feedback'}, warning('off', ['slra:', name{1}]); end
feval(job, unit);
end

function row(name, figure, target, is_right)
fprintf('%s\t%.17g\t%.17g\t%d\n', name, figure, target, is_right);
end

function scores(unit)
for table = {'score_real_data', 700; 'score_signals', 300; 'score_systems', 900; 'score_responses', 400}'
  evalc('score = feval(table{1});');
  is_right = score.worse == 0 && score.misreported == 0;
  row([table{1}, ': time'], score.seconds / unit, table{2}, is_right);
  if isfield(score, 'times'), row([table{1}, ': median time'], median(score.times) / unit, 3, is_right); end
  row(sprintf('%s: of %d, more than 1%% off', table{1}, score.cases), score.cases - score.near_best, 1, is_right);
end

evalc('score = score_validation();');
row('score_validation: time', score.seconds / unit, 2000, score.useless == 0);
row('score_validation: mean error over the best', score.mean, 1.2, score.useless == 0);
row('score_validation: worst error over the best', score.worst, 2, score.useless == 0);
end

function many_lines(unit)
rand('state', 101);
randn('state', 101);
t = (0:32767)';
noise = 0.05 * complex(randn(size(t)), randn(size(t)));
y = noise;
for k = 1:400, y = y + (0.5 + rand()) * exp(t * (2i * pi * rand() - (4 + 10 * rand()) / numel(t))); end
[~, ~, info] = slra_modes(y, 400);
row('400 lines in 32,768 samples', info.time / unit, 500, info.fmin <= norm(noise) ^ 2);

[y, step, band, published] = nmr_spectrum();
[~, ~, info] = slra_modes(y);
row('a measured spectrum, no rank given', info.time / unit, 800, strcmp(info.status, 'converged'));
[~, ~, info] = slra_modes(y, 195);
row('the same at rank 195', info.time / unit, 800, strcmp(info.status, 'converged'));
row('its cost, in percent above 2.976e9', 100 * (info.fmin / 2.976e9 - 1), 0.02, true);
[modes, ~, info] = slra_modes(y, [], struct('dt', step, 'band', band));
row('its band of 80 Hz', info.time / unit, 50, all(min(abs(modes.frequency - published)) < 0.4));
end

function planted(unit)
slower = {'lines', 'narrow_lines', 'sensors', 'long_ring', 'lags', 'beam_gaps', 'beam_noisy_input', ...
          'five_sensors_noisy_inputs'};
slowest = {'many_lines', 'wing', 'large_image'};
for family = {@planted_signal, @signal_cost; @planted_system, @system_cost; @planted_structure, @structure_cost}'
  for name = family{1}()
    [longest, is_right] = deal(0, true);
    for seed = 101:105
      c = family{1}(name{1}, seed);
      start = tic();
      cost = family{2}(c);
      longest = max(longest, toc(start));
      is_right = is_right && cost <= c.truth;
    end
    row(name{1}, longest / unit, 20 + 80 * ismember(name, slower) + 480 * ismember(name, slowest), is_right);
  end
end
end

function cost = signal_cost(c)
[samples, channels] = size(c.y);
[~, info] = slra(c.y, struct('m', c.rank + 1, 'n', repmat(samples - c.rank, 1, channels)), c.rank);
cost = info.fmin;
end

function cost = system_cost(c)
[~, info] = ident(c.w, c.inputs, ceil(c.order / (size(c.w, 2) - c.inputs)), ...
                  struct('n', c.order, 'exct', 1:c.inputs * c.exact));
cost = info.M;
end

function cost = structure_cost(c)
[~, info] = slra(c.p, c.s, c.rank);
cost = info.fmin;
end
