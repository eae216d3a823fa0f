function [P, d, kind] = exact_product(number)
%EXACT_PRODUCT  Seeded polynomials with a common divisor of degree D, but for rounding errors.
seed(number);
kinds = {'real roots', 'circles', 'multiple roots', 'scales', 'complex roots'};
kind = kinds{1 + mod(number, numel(kinds))};
sizes = [randi(20), randi(20), randi(20)];
switch kind
  case 'real roots'
    z = arrayfun(@(n) {2 * rand(1, n) - 1}, sizes);
  case 'circles'
    z = arrayfun(@(n) {conjugate_pairs((0.5 + rand()) * exp(1i * pi * sort(rand(1, ceil(n / 2)))))}, sizes);
  case 'multiple roots'
    z = arrayfun(@(n) {repelem(2 * randn(1, 3), randi(ceil(n / 3), 1, 3))}, sizes);
  case 'scales'
    z = arrayfun(@(n) {sign(randn(1, n)) .* 10 .^ (6 * rand(1, n) - 3)}, sizes);
  case 'complex roots'
    z = arrayfun(@(n) {randn(1, n) + 1i * randn(1, n)}, sizes);
end
d = numel(z{1});
P = cell(1, 2);
for k = 1:2
  all_roots = [z{1}, z{1 + k}];
  switch mod(floor(number / numel(kinds)), 3)
    case 0, P{k} = conv(poly(z{1}), poly(z{1 + k}));
    case 1, P{k} = poly(all_roots);
    case 2, P{k} = poly(all_roots(randperm(numel(all_roots))));
  end
  P{k} = P{k} * 10 ^ (10 * randn());
end
end

function z = conjugate_pairs(z)
z = reshape([z; conj(z)], 1, []);
end
