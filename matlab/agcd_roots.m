function [z, m, info] = agcd_roots(p, opt)
%AGCD_ROOTS  Distinct roots of a polynomial, and their multiplicities.
%   [Z, M] = AGCD_ROOTS(P) gives the distinct roots Z of the polynomial P and
%   their multiplicities M, as columns, allowing for rounding errors. P is real
%   or complex, with the highest power first. Where ROOTS scatters a multiple
%   root, this finds it to nearly full accuracy.
%
%   [Z, M] = AGCD_ROOTS(P, struct('tol', TOL)) is for noisy coefficients. It
%   finds the fewest distinct roots of a polynomial within the distance TOL.
%
%   [Z, M, INFO] = AGCD_ROOTS(...) also gives a struct with these fields:
%     ph         the nearest polynomial with these multiplicities, as a row
%     distance   from P to ph, not squared
%     condition  no root moves by much more than this times the size of a small
%                change of P, while the multiplicities are held
%     proven     true if no polynomial within the tolerance has fewer roots
%     rival      without tol: another number of distinct roots that the data
%                allow, or [] if the choice is clear-cut. If INFO is not asked
%                for, a rival gives a warning.
%   and iter, time, status and message as for SLRA.
%
%   OPT.norm and OPT.keep_degree are as for AGCD. OPT.w is a vector of positive,
%   finite weights. Trailing zeros of P are taken for an exact root at zero.
%
%   Example:
%     [z, m] = agcd_roots(poly([0.1 0.1 0.1 0.1 2 2 -3]))
%
%   See also AGCD, AGCD_RESIDUE, ROOTS.

if nargin < 1, fail('argument', 'the polynomial p is needed'); end
if nargin < 2, opt = []; end
opt = as_options(opt);
opt.drop_zeros = ~as_flag(opt, 'keep_degree', false);
p = reversed(p, 'p');
w = reversed(option(opt, 'w', []), 'opt.w');
[opt, tolerance] = without_tolerance(opt);
[z, m, info] = library('agcd_roots', 'p', p, 'w', w, 'tol', tolerance, 'opt', opt);
if ~any(imag(z)), z = real(z); end
info.ph = info.ph(end:-1:1).';
announce(info, opt);
if nargout < 3 && ~isempty(info.rival), warn('notClearCut', '%s', info.message); end
info = rmfield(info, {'Vh', 'RhK', 'iterinfo', 'coordinates', 'kernel_rounded', 'accuracy'});
end
