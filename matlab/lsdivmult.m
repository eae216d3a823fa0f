function [h, residual, residuals] = lsdivmult(p, d, g)
%LSDIVMULT  Least-squares division of several polynomials by their quotients.
%   [H, RESIDUAL] = LSDIVMULT(P, D, G) finds the column H of degree D whose
%   products with the stacked quotients G are nearest to the cell of columns P,
%   and that distance, not squared. All have the lowest power first.
%
%   [H, RESIDUAL, RESIDUALS] = LSDIVMULT(P, D, G) also gives the products minus
%   the polynomials, stacked in one column, whose norm is RESIDUAL.
%
%   Example:
%     [h, residual] = lsdivmult({[2; -3; 1], [3; -4; 1]}, 1, [-2; 1; -3; 1])
%
%   See also G_INI.

if nargin < 3 || isempty(g)
  fail('argument', 'the polynomials p, the degree d and the quotients g are needed');
end
if iscell(g), g = stacked(g, 'g'); end
[h, ~, info] = library('agcd_start', 'P', p, 'd', d, 'opt', struct('gini', {g}));
residual = info.distance;
residuals = vertcat(info.ph{:}) - stacked(p, 'p');
end
