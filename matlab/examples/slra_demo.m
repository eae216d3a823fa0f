% The main jobs: a common divisor, a long noisy signal, and an oversampled one of many tones.

[h, ~, info] = agcd(paper_problem('three'), 2);
fprintf('Common roots of three polynomials: %.3f and %.3f, at distance %.4e\n', ...
        sort(roots(h), 'descend'), info.distance);

t = (0:1e6 - 1)';
clean = exp(-t / 1e6) .* (cos(0.3 * t) + sin(1.1 * t));
noisy = clean + rand(size(t)) - 0.5;
[recovered, info] = slra(noisy, struct('m', 5), 4);
[~, instructions] = slra_version();
fprintf('%d noisy samples at rank 4: error %.3f before and %.5f after, %s in %.3f s with %s\n', ...
        numel(t), std(noisy - clean), std(recovered - clean), info.status, info.time, instructions);
assert(std(recovered - clean) < 0.01 * std(noisy - clean));

t = (0:8819)' / 44100;
overtones = 220 * (1:10) .* sqrt(1 + 1e-4 * (1:10) .^ 2);
string_sound = (exp(-3 * t * (1:10)) .* sin(2 * pi * t * overtones)) * (1 ./ (1:10)');
fprintf('Ten tones at 44.1 kHz, with no rank given:\n');
slra_modes(string_sound + 0.03 * randn(size(t)), [], struct('dt', 1 / 44100))
