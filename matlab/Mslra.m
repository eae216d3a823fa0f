function [ph, info] = Mslra(p, s, R, psi)
%MSLRA  The nearest data that have a given kernel.
%   [PH, INFO] = MSLRA(P, S, R) is SLRA with the start R and no iteration:
%   PH is nearest to P with R * S(PH) = 0, and INFO.fmin is the cost. The
%   rank is the number of R's columns less that of its rows.
%   MSLRA(P, S, R, PSI) first confines R as SLRA's option psi does.
%
%   Example:
%     [line, info] = Mslra([1 2.1 2.9 4.2 5], struct('m', 3), [1 -2 1]);
%     cost = info.fmin
%
%   See also SLRA, MSLRA_EXT, SLRA_MEX_OBJ.

if nargin < 3 || isempty(R), fail('argument', 'needs the data p, the structure s and a kernel R'); end
if nargin < 4, psi = []; end
if size(R, 1) > size(R, 2)
  fail('argument', 'R must have no more rows than columns, but is %d x %d', size(R, 1), size(R, 2));
end
opt = struct('Rini', {R}, 'psi', {psi}, 'maxiter', 0);
[ph, info] = library('slra', 'p', p, 's', s, 'r', size(R, 2) - size(R, 1), 'opt', opt, 'detailed', nargout > 1);
announce(info, opt);
end
