function [w, truth, noise] = resonances(cycles, samples, outputs)
%RESONANCES  A record of lightly damped modes, one input, and noise on the outputs.
blocks = arrayfun(@(f) real([1 1i; -1i 1] * exp(2 * pi * f * (1i - 0.02))), cycles, 'UniformOutput', false);
n = 2 * numel(cycles);
truth = struct('a', blkdiag(blocks{:}), 'b', 0.1 * repmat([1; 0], n / 2, 1), ...
               'c', sign(randn(outputs, n)), 'd', zeros(outputs, 1));
u = randn(samples, 1);
noise = 0.03 * randn(samples, outputs);
w = [u, simulate(truth, u, zeros(n, 1)) + noise];
end
