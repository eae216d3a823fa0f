function [h, g, info] = agcd(P, d, opt)
%AGCD  Approximate greatest common divisor of polynomials.
%   H = AGCD(P) is the greatest common divisor of the polynomials in the cell
%   array P, allowing for rounding errors. They are real or complex, with the
%   highest power first; NaN is a missing coefficient. H is a monic row.
%
%   H = AGCD(P, D) finds the nearest polynomials with a common divisor of
%   degree D. For real data and odd D it returns degree D + 1 if that is
%   nearer. The minimum is the best of several starts, which for D = 1 and 2
%   come from a global search. For D = 1, up to degree 300, INFO.lower_bound
%   proves within 1% how far P is from having any common root.
%
%   H = AGCD(P, [], struct('tol', TOL)) finds the highest degree within the
%   distance TOL.
%
%   [H, G, INFO] = AGCD(...) also gives the quotients: conv(G{k}, H) is the
%   nearest polynomial INFO.ph{k}. INFO also has degree, distance (not
%   squared), form, iter, time, status and message as for SLRA, and these:
%     lower_bound   no polynomials with such a divisor are nearer than this
%     proven        without D: true if the bound rules out every higher degree
%     rival         without D or tol: another degree that the data allow, or []
%                   if the choice is clear-cut. If INFO is not asked for, a
%                   rival gives a warning.
%
%   AGCD(P, D, OPT) takes SLRA's options, and these:
%     norm          'absolute' (default with D), 'relative' (default with
%                   tol) or 'envelope' (default with neither, at tol 1e-12,
%                   or more where cancellation explains it)
%     w             a cell of weights, like P: 0 is missing, Inf is fixed
%     form          'auto', 'divisor', 'quotients' or 'sylvester'
%     start         'auto', 'subresultant', 'full-subresultant', 'pencil'
%                   or 'roots'
%     hini, gini    a divisor, or a cell of quotients, to start from
%     exact_degree  true never returns a higher degree
%     keep_degree   true keeps leading zeros, as roots at infinity; H then
%                   has unit norm if its leading coefficient vanishes
%
%   Example:
%     h = agcd({poly([1 2 3]), poly([2 3 4 5])})
%     [h, g, info] = agcd({poly([1 2 3]), poly([2.01 3 4 5])}, 2);
%     info.distance
%
%   See also AGCD_PROFILE, AGCD_ROOTS, AGCD_RESIDUE, SLRA.

if nargin < 1, P = []; end
if nargin < 2, d = []; end
if nargin < 3, opt = []; end
[P, w, opt, tolerance] = to_lowest_first(P, opt);
if isempty(d)
  [h, g, info] = library('agcd_within', 'P', P, 'w', w, 'tol', tolerance, 'opt', opt);
else
  [h, g, info] = library('agcd', 'P', P, 'w', w, 'd', d, 'opt', opt);
end
h = h(end:-1:1).';
for k = 1:numel(g)
  g{k} = g{k}(end:-1:1).';
  % The host's own product, so that it equals conv's to the last bit.
  product = conv2(g{k}.', h.').';
  if any(w{k} == Inf)
    fixed = 1:numel(product);
    if ~isscalar(w{k}), fixed = find(w{k}(1:min(end, numel(product))) == Inf); end
    product(end + 1 - fixed) = info.ph{k}(fixed);
  end
  info.ph{k} = product;
end
announce(info, opt);
if nargout < 3 && ~isempty(option(info, 'rival', [])), warn('notClearCut', '%s', info.message); end
info = rmfield(info, {'Vh', 'RhK'});
end
