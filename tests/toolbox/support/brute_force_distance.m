function least = brute_force_distance(P, w, d)
%BRUTE_FORCE_DISTANCE  The least distance to a common divisor of degree 1 or 2, over a grid of roots.
%   Complex polynomials must have D = 1.
line = tan(pi * ((1:301) / 301 - 0.4987));
[radius, angle] = ndgrid(line(line > 0), pi * (0.5:399.5) / 200);
plane = radius(:) .* exp(1i * angle(:));
[x, y] = ndgrid(line);
if ~isreal([P{:}])
  first = plane;
elseif d == 1
  first = line(:);
else
  plane = plane(imag(plane) > 0);
  first = [plane; x(x < y)];
  second = [conj(plane); y(x < y)];
end
cost = 0;
for k = 1:numel(P)
  gram = @(a, b) polyval(1 ./ w{k}, a .* conj(b));
  value = polyval(P{k}, first);
  cost = cost + abs(value) .^ 2 ./ real(gram(first, first));
  if d == 1, continue, end
  along = gram(second, first) ./ gram(first, first);
  rest = real(gram(second, second) - along .* gram(first, second));
  rest(rest < 1e-8 * real(gram(second, second))) = NaN;
  cost = cost + abs(polyval(P{k}, second) - along .* value) .^ 2 ./ rest;
end
least = sqrt(min(cost));
end
