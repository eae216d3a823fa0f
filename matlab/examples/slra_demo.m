% The main job: a common divisor with no start given, and a long noisy signal.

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
