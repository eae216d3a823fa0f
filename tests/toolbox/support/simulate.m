function y = simulate(sys, u, x)
%SIMULATE  The outputs of a state-space model, a row for each sample.
y = zeros(size(u, 1), size(sys.c, 1));
for t = 1:size(u, 1)
  y(t, :) = (sys.c * x + sys.d * u(t, :).').';
  x = sys.a * x + sys.b * u(t, :).';
end
end
