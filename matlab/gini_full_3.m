function g = gini_full_3(p1, p2, p3, d)
%GINI_FULL_3  Quotients from the full subresultant of three polynomials.
%   G = GINI_FULL_3(P1, P2, P3, D) is like G_INI({P1, P2, P3}, D), but compares
%   every pair of polynomials, not only those with P1.
%
%   Example:
%     g = gini_full_3([2; -3; 1], [3; -4; 1], [4; -5; 1], 1)
%
%   See also G_INI.

if nargin < 4, fail('argument', 'three polynomials and the degree d are needed'); end
[~, g] = library('agcd_start', 'P', {p1, p2, p3}, 'd', d, 'opt', struct('start', 'full-subresultant'));
g = vertcat(g{:});
end
