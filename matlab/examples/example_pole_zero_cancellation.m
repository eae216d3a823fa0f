% Pole-zero cancellation. A transfer function with rounded coefficients hides a
% common factor; the profile shows its degree, and the quotients are the minimal model.

common = poly([0.4 + 0.3i, 0.4 - 0.3i]);
numerator = round(1e4 * conv(common, [1, 0.75321])) / 1e4;
denominator = round(1e4 * conv(common, poly([0.91234, -0.31415]))) / 1e4;
distance = agcd_profile({numerator, denominator});
[h, g] = agcd({numerator, denominator}, [], struct('tol', 1e-3, 'w', {{1, [Inf 1 1 1 1]}}));

fprintf('Distances %s. The minimal model is %s / %s.\n', mat2str(distance, 2), mat2str(g{1}, 4), mat2str(g{2}, 4));
assert(norm(h - common) < 1e-3);
if can_plot()
  figure();
  agcd_profile({numerator, denominator});
end
