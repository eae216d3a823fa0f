function [r, p, k, e, info] = agcd_residue(b, a, opt)
%AGCD_RESIDUE  Partial fractions, with multiple poles and cancellations.
%   [R, P, K, E] = AGCD_RESIDUE(B, A) expands the fraction of the polynomials
%   B and A, real or complex with the highest power first, as
%
%     B(s) / A(s) = sum(R ./ (s - P) .^ E) + polyval(K, s),
%
%   allowing for rounding errors. The outputs are those of Octave's RESIDUE:
%   the largest pole comes first, and a multiple pole is repeated with its
%   powers E rising from 1. Poles that B cancels are left out. For real B and A
%   the poles and residues are real, or come in exact conjugates.
%
%   AGCD_RESIDUE(B, A, struct('tol', TOL)) is for noisy coefficients. Within the
%   distance TOL it finds the fewest distinct roots of A, and then cancels as
%   many as it can.
%
%   [R, P, K, E, INFO] = AGCD_RESIDUE(...) also gives a struct with these fields:
%     cancelled  the common roots of B and A, listed like P
%     distance   from B and A to the polynomials that were expanded
%     condition  no pole moves by much more than this times the size of a small
%                change of B and A, while the multiplicities are held
%     error      the greatest difference of the sum from B / A, over the greatest
%                size of B / A, at points between the poles
%     rival      without tol: [poles, distinct poles] of a simpler expansion
%                that the data allow, or [] if the choice is clear-cut. If INFO
%                is not asked for, a rival gives a warning.
%   and iter, time, status and message as for SLRA.
%
%   OPT.norm is as for AGCD. OPT.w is a cell of positive, finite weights for B
%   and for A.
%
%   Example:
%     [r, p, k, e] = agcd_residue(1, poly([-1 -1 -1 -1 -1 -2 -2 -2]))
%
%   See also AGCD_ROOTS, AGCD, RESIDUE.

if nargin < 2, fail('argument', 'the numerator b and the denominator a are needed'); end
if nargin < 3, opt = []; end
opt = as_options(opt);
w = option(opt, 'w', {[], []});
if ~iscell(w) || numel(w) ~= 2
  fail('argument', 'opt.w must be a cell array with weights for b and for a');
end
w = {reversed(w{1}, 'each cell of opt.w'), reversed(w{2}, 'each cell of opt.w')};
[opt, tolerance] = without_tolerance(opt);
[r, p, k, e, info] = library('agcd_residue', 'b', reversed(b, 'b'), 'a', reversed(a, 'a'), 'w', w, ...
                             'tol', tolerance, 'opt', opt);
if ~any(imag(r)), r = real(r); end
if ~any(imag(p)), p = real(p); end
if ~any(imag(info.cancelled)), info.cancelled = real(info.cancelled); end
k = k(end:-1:1).';
if isempty(k), k = []; end
if isempty(p), [r, p, e] = deal([]); end
announce(info, opt);
if nargout < 5 && ~isempty(info.rival), warn('notClearCut', '%s', info.message); end
info = rmfield(info, {'iterinfo', 'accuracy', 'start'});
end
