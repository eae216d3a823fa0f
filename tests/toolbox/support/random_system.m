function sys = random_system(order, inputs, outputs)
%RANDOM_SYSTEM  A stable state-space model, as a struct.
a = randn(order);
sys = struct('a', 0.9 * a / max(abs(eig(a))), 'b', randn(order, inputs), ...
             'c', randn(outputs, order), 'd', randn(outputs, inputs));
end
