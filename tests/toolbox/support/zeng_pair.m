function [P, u] = zeng_pair(n)
%ZENG_PAIR  Zeng's first test of uvGCD: roots on two circles, with the common divisor U of degree N.
arc = @(radius, j) real(poly(radius * exp(1i * pi * [j, -j] / n)));
u = arc(0.5, 1:n / 2);
P = {conv(u, arc(1.5, 1:n / 2)), conv(u, arc(0.5, n / 2 + 1:n))};
end
