function bench_ident_growth(samples, exact)
%BENCH_IDENT_GROWTH  Prints the least time of a default ident in state space, and its cost over the truth's.
%   The plant has order 5, one input and two outputs. EXACT says whether the input is free of noise.

randn('state', 1);
u = randn(samples, 1);
modes = [filter([0 1], [1 -1.9 0.94], u) / 15, filter([0 1], [1 -1.4 0.8], u) / 3, filter([0 1], [1 -0.8], u)];
noise = 0.1 * [~exact * randn(samples, 1), randn(samples, 2)];
w = [u, modes * [1 0.5; 1 -2; 0.5 1]] + noise;
opt = struct('n', 5, 'exct', ones(1, exact));
least = Inf;
for run = 1:1 + 2 * (samples <= 1e6)
  start = tic();
  [~, info] = ident(w, 1, [], opt);
  least = min(least, toc(start));
end
fprintf('%.17g %.17g\n', least, info.M / norm(noise, 'fro') ^ 2);
end
