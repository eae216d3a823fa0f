function tests = test_starts()
% The true model bounds the minimum, so the default search must end at or below its cost.
tests = localfunctions();
end

function close_frequencies()
t = (0:299)';
for trial = 1:10
  poles = exp(1i * (0.3 + 2 * rand() + [0, 0.012]) - 0.004 * rand(1, 2));
  expect_below_truth(real(sum(exp(6i * rand(1, 2)) .* poles .^ t, 2)) + 0.2 * randn(300, 1), [poles, conj(poles)]);
end
end

function more_noise_than_signal()
t = (0:499)';
for trial = 1:10
  poles = exp(3i * rand(1, 3));
  expect_below_truth(real(sum(poles .^ t, 2)) + 2.5 * randn(500, 1), [poles, conj(poles)]);
end
end

function a_trend_with_seasons_and_gaps()
t = (0:239)';
seasons = exp(2i * pi * [1, 2] / 12);
for trial = 1:10
  y = 50 + 0.05 * t + real(sum(randn(1, 2) .* seasons .^ t, 2)) + 0.5 * randn(240, 1);
  y(rand(240, 1) < 0.02 * trial) = NaN;
  expect_below_truth(y, [1, 1, seasons, conj(seasons)]);
end
end

function a_complex_spectrum()
t = (0:199)';
for trial = 1:10
  poles = exp(6i * rand(1, 4) - 0.03 * rand(1, 4));
  expect_below_truth(sum(poles .^ t, 2) + 0.5 * (randn(200, 1) + 1i * randn(200, 1)), poles);
end
end

function a_weak_mode_in_a_long_signal_is_not_missed()
t = (0:39999)';
poles = exp(1i * [0.4, 1.3]);
expect_below_truth(real(poles .^ t * [1; 0.03]) + 0.1 * randn(40000, 1), [poles, conj(poles)]);
end

function several_outputs()
for trial = 1:10
  truth = random_system(4, 2, 2);
  w = trajectory(truth, 200, 0.5);
  opt = struct('exct', 1:2 * mod(trial, 2));
  [~, info] = ident(w, 2, 2, opt);
  assert(info.M <= misfit(w, truth, opt), 'trial %d', trial);
end
end

function more_starts_are_never_worse_and_threads_change_nothing()
w = cumsum(randn(400, 3));
[~, one] = ident(w, 1, 2, struct('starts', 1));
[R, many] = ident(w, 1, 2, struct('starts', 40, 'threads', 1, 'ss', 0));
assert(many.M <= one.M * (1 + 1e-5));
for threads = [2, 5, 2]
  assert(isequal(ident(w, 1, 2, struct('starts', 40, 'threads', threads, 'ss', 0)), R));
end
end
