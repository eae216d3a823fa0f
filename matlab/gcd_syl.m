function [ph, info] = gcd_syl(varargin)
%GCD_SYL  Approximate common divisor, by low-rank approximation of the subresultant.
%   [PH, INFO] = GCD_SYL(P, W, D, OPT) finds the nearest polynomials with a
%   common divisor of exactly degree D. P and PH are cells of columns, lowest
%   power first. W is a cell of weights, or []. OPT and INFO are as for SLRA.
%   OPT.gini or OPT.Rini is a start. INFO.Rh is the stacked quotients, as a row.
%   This form is often ill-conditioned, and INFO.status then says so.
%   OPT.psi and OPT.R0 confine the stacked quotients to theta * psi + R0.
%
%   Example:
%     [ph, info] = gcd_syl({[2; -3; 1], [3.01; -4; 1]}, [], 1);
%     info.fmin
%
%   See also AGCD.

[ph, info] = exact_degree_divisor('sylvester', varargin{:});
end
