function [ph, info] = gcd_nls_complex(varargin)
%GCD_NLS_COMPLEX  Approximate common divisor of complex polynomials.
%   [PH, INFO] = GCD_NLS_COMPLEX(P, W, D, OPT) finds the nearest polynomials with a
%   common divisor of exactly degree D. P and PH are cells of columns, lowest
%   power first. W is a cell of weights, or []. OPT and INFO are as for SLRA.
%   OPT.hini or OPT.gini is a start. INFO.hh is the divisor, as a column.
%   OPT.psi and OPT.R0 confine the divisor, as a row, to theta * psi + R0.
%
%   Example:
%     [ph, info] = gcd_nls_complex({[2i; -2 - 1i; 1], [3.01i; -3 - 1i; 1]}, [], 1);
%     info.fmin
%
%   See also AGCD.

% Real polynomials too may have their nearest divisor among the complex ones.
if nargin > 0 && iscell(varargin{1}) && ~isempty(varargin{1})
  varargin{1}{1} = complex(as_double(varargin{1}{1}, 'each cell of p'));
end
[ph, info] = exact_degree_divisor('divisor', varargin{:});
end
