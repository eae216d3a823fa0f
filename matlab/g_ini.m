function g = g_ini(p, d)
%G_INI  Quotients from the Sylvester subresultant, as a start.
%   G = G_INI(P, D) is the last right singular vector of the subresultant of
%   degree D: the quotients, stacked. P is a cell of columns, lowest power first.
%
%   Example:
%     g = g_ini({[2; -3; 1], [3; -4; 1]}, 1)
%
%   See also GINI_FULL_3, LSDIVMULT, H_INI_MP.

if nargin < 2, fail('argument', 'the polynomials p and the degree d are needed'); end
[~, g] = library('agcd_start', 'P', p, 'd', d, 'opt', struct('start', 'subresultant'));
g = vertcat(g{:});
end
