function [ph, info] = gcd_cofe(varargin)
%GCD_COFE  Approximate common divisor, by varying the quotients.
%   [PH, INFO] = GCD_COFE(P, W, D, OPT) finds the nearest polynomials with a
%   common divisor of exactly degree D. P and PH are cells of columns, lowest
%   power first. W is a cell of weights, or []. OPT and INFO are as for SLRA.
%   OPT.gini is a start. INFO.Rh is the stacked quotients, as a row.
%   OPT.psi and OPT.R0 confine the stacked quotients to theta * psi + R0.
%
%   Example:
%     [ph, info] = gcd_cofe({[2; -3; 1], [3.01; -4; 1]}, [], 1);
%     info.fmin
%
%   See also AGCD.

[ph, info] = exact_degree_divisor('quotients', varargin{:});
end
