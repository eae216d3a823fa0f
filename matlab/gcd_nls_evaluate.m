function f = gcd_nls_evaluate(p, H)
%GCD_NLS_EVALUATE  Squared distance to the multiples of given divisors.
%   F = GCD_NLS_EVALUATE(P, H) is a row with the cost of each column of H. P
%   is a cell of columns; all polynomials have the lowest power first.
%
%   Example:
%     f = gcd_nls_evaluate({[2; -3; 1], [3; -4; 1]}, [-1 -2; 1 1])
%
%   See also GCD_NLS.

if nargin < 2, fail('argument', 'the polynomials p and the divisors H are needed'); end
data = stacked(p, 'p');
H = as_double(H, 'H');
sizes = cellfun('prodofsize', p);
if isempty(H) || size(H, 1) > min(sizes)
  fail('argument', 'H must have from 1 to %d rows, but has %d', min(sizes), size(H, 1));
end
if ~isreal(H), data = complex(data); end
obj = library('new', 'p', data, 's', struct('m', size(H, 1), 'n', sizes - size(H, 1) + 1, 'gcd', 1));
cleanup = onCleanup(@() slra_mex_obj('delete', obj));
f = zeros(1, size(H, 2));
for k = 1:numel(f), f(k) = library('func', 'obj', obj, 'R', H(:, k).'); end
end
