function w = trajectory(sys, samples, noise)
%TRAJECTORY  Random inputs and the outputs from a random state, all with noise.
u = randn(samples, size(sys.b, 2));
w = [u, simulate(sys, u, randn(size(sys.a, 1), 1))];
w = w + noise * randn(size(w));
end
