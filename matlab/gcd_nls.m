function [ph, info] = gcd_nls(varargin)
%GCD_NLS  Approximate common divisor, by varying the divisor.
%   [PH, INFO] = GCD_NLS(P, W, D, OPT) finds the nearest polynomials with a
%   common divisor of exactly degree D. P and PH are cells of columns, lowest
%   power first. W is a cell of weights, or []. OPT and INFO are as for SLRA.
%   OPT.hini or OPT.gini is a start. INFO.Rh is the divisor, as a row.
%   OPT.psi and OPT.R0 confine the divisor, as a row, to theta * psi + R0.
%
%   Example:
%     [ph, info] = gcd_nls({[2; -3; 1], [3.01; -4; 1]}, [], 1);
%     info.fmin
%
%   See also AGCD.

[ph, info] = exact_degree_divisor('divisor', varargin{:});
end
