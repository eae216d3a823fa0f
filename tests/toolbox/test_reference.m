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
assert(score.near_best >= 42 && score.worse == 0 && score.misreported == 0, ...
       '%d near the best, %d worse, %d misreported', score.near_best, score.worse, score.misreported);
end

function the_magnetic_resonance_signal_is_fitted_or_flagged()
signal = load(fullfile(getenv('SLRA_REFERENCE_DIR'), 'data', 'series', 'mrs_fid.txt')) * [1; 1i];
for row = [2, 1.211369e7; 3, 8.056341e6; 4, 3.792747e6; 6, 2.853938e6]'
  s = struct('m', row(1) + 1, 'n', numel(signal) - row(1));
  [~, info] = slra(signal, s);
  assert(reproject(signal, s, info.Rh) <= 1.01 * row(2) && strcmp(info.status, 'converged'), 'rank %d', row(1));
end
[~, ~, ~, info] = warned(@() slra(signal, struct('m', 11)));
assert(~strcmp(info.status, 'converged'));
end
