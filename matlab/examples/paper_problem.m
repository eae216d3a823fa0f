function P = paper_problem(name, size_parameter)
%PAPER_PROBLEM  The test polynomials of Usevich and Markovsky's paper on common divisors.
%   PAPER_PROBLEM('pair') is the ill-conditioned pair, and PAPER_PROBLEM('three')
%   the three polynomials. PAPER_PROBLEM('complex', K) has degree 50 K + 4 and a
%   divisor of degree 4, and PAPER_PROBLEM('large', D) has degree D + 3 and a
%   divisor of degree D; both have new random noise of size 1e-4 on each call.
%
%   Example:
%     h = agcd(paper_problem('three'), 2)

noise = 1e-4;
switch name
  case 'three'
    P = {[-16.316 182.73 -185.83 106.68 -266.22 125.80 -195.53 243.81 23.013 64.186 -24.300 -43.810], ...
         [4.6618 -52.209 53.094 -30.481 76.064 -35.944 55.866 -69.659 -6.5751 -18.339 6.9428 12.517], ...
         [-4.1155 47.507 -59.034 2.2157 -45.276 83.932 -34.013 15.007 4.3083 -9.0031 14.297 -14.783]};
    return
  case 'pair'
    x = (-1) .^ (1:10) .* (1:10) / 2;
    P = {poly(x), poly(x - 10 .^ -(1:10))};
    noise = 0;
  case 'complex'
    binomial = @(power, constant) [1, zeros(1, size_parameter * power - 1), constant];
    product = @(c) conv(conv([1 10 0 1 -1], binomial(25, c(1))), conv(binomial(15, c(2)), binomial(10, c(3))));
    P = {product([-1 -2 -3]), product([1i 5 2])};
  case 'large'
    u = [randi(5), randi([-5 5], 1, size_parameter)];
    P = {conv([1 1 1 1], u), conv([-1 1 -1 1], u)};
end
P = cellfun(@(p) p / norm(p) + noise * randn(size(p)), P, 'UniformOutput', false);
end
