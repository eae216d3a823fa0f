% Modal analysis. A struck beam rings in four modes, two of them closer than
% its spectrum resolves.

dt = 1 / 2000;
t = (0:1999)' * dt;
truth = struct('frequency', [12; 47; 48.5; 96], 'decay', [1.5; 6; 7; 12], ...
               'amplitude', [1; 0.8; 0.6; 0.7], 'phase', [0; 1; 0.3; -2]);
y = slra_synthesize(truth, t) + 0.05 * randn(size(t));

opt = struct('dt', dt);
slra_modes(y, [], opt)

modes = slra_modes(y, [], opt);
assert(all(abs(modes.frequency - truth.frequency) < 5 * modes.frequency_error));
