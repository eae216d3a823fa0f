% Denoising. A sum of r exponentials has a Hankel matrix of rank r, and a real
% oscillation counts as two.

t = (0:299)';
clean = exp(-0.005 * t) .* cos(0.1 * t) + 0.7 * sin(0.23 * t);
noisy = clean + 0.4 * randn(size(t));
[recovered, info] = slra(noisy, struct('m', 5), 4);

frequencies = sort(angle(info.poles));
fprintf('Frequencies %.4f and %.4f; error %.3f before and %.3f after.\n', ...
        frequencies(3:4), std(noisy - clean), std(recovered - clean));
assert(norm(recovered - clean) < 0.5 * norm(noisy - clean));
if can_plot()
  figure();
  plot(t, noisy, '.', t, clean, '--', t, recovered, '-');
  legend('data', 'truth', 'rank 4');
end
