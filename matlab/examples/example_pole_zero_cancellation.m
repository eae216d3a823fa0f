% Pole-zero cancellation. A transfer function with rounded coefficients hides a
% common factor; the profile shows its degree, and the quotients are the minimal model.
% Then the margin by which that model is minimal, and a step response with a multiple pole.

common = poly([0.4 + 0.3i, 0.4 - 0.3i]);
numerator = round(1e4 * conv(common, [1, 0.75321])) / 1e4;
denominator = round(1e4 * conv(common, poly([0.91234, -0.31415]))) / 1e4;
distance = agcd_profile({numerator, denominator});
[h, g] = agcd({numerator, denominator}, [], struct('tol', 1e-3, 'w', {{1, [Inf 1 1 1 1]}}));

fprintf('Distances %s. The minimal model is %s / %s.\n', mat2str(distance, 2), mat2str(g{1}, 4), mat2str(g{2}, 4));
assert(norm(h - common) < 1e-3);

% No change of the minimal model below the bound gives it another common root.
[~, ~, margin] = agcd(g, 1);
fprintf('Another cancellation takes a change between %.4f and %.4f.\n', margin.lower_bound, margin.distance);
assert(margin.lower_bound >= 0.99 * margin.distance);

% Five equal lags, behind a sixth that the controller's zero cancels, and a step: 1 / (s (s + 1)^5).
[r, p, ~, e, info] = agcd_residue([1 0.3], poly([0, -0.3, -1, -1, -1, -1, -1]));
t = (0:0.1:15)';
response = (exp(t * p.') .* t .^ (e' - 1) ./ factorial(e' - 1)) * r;
fprintf('The pole %g cancels, and the step response has the residues %s.\n', info.cancelled, mat2str(r', 4));
assert(norm(response - gammainc(t, 5), Inf) < 1e-12);

if can_plot()
  figure();
  agcd_profile({numerator, denominator});
end
