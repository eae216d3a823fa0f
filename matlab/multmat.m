function M = multmat(h, m)
%MULTMAT  The matrix that multiplies a polynomial of degree M by H.
%   A = MULTMAT(H, M) is (numel(H) + M) x (M + 1), with A * G = conv(H(:), G).
%
%   Example:
%     A = multmat([1; 2], 2)
%
%   See also CONV.

if nargin < 2 || ~isvector(h) || isempty(h)
  fail('argument', 'h must be a vector, followed by the degree m');
end
h = as_double(h(:), 'h');
m = as_double(m, 'm');
if ~isscalar(m) || ~isreal(m) || ~(m >= 0 && m < Inf && m == fix(m))
  fail('argument', 'the degree m must be one whole number, 0 or more');
end
M = toeplitz([h; zeros(m, 1)], [h(1), zeros(1, m)]);
end
