function [P, w, opt, tolerance] = to_lowest_first(P, opt)
%TO_LOWEST_FIRST  The arguments of AGCD, in the library's order of coefficients.
%   Drops leading zeros, and takes the tolerance out of OPT.

opt = as_options(opt);
if ~iscell(P) || numel(P) < 2
  fail('argument', 'P must be a cell array of two or more polynomials');
end
w = option(opt, 'w', cell(size(P)));
if ~iscell(w) || numel(w) ~= numel(P)
  fail('argument', 'opt.w must be a cell array with weights for each of the %d polynomials', numel(P));
end
keep_degree = as_flag(opt, 'keep_degree', false);
is_zero = false(size(P));
for k = 1:numel(P)
  [P{k}, w{k}] = lowest_first(P{k}, w{k}, keep_degree, 'each polynomial of P', 'each cell of opt.w');
  has_gaps = numel(w{k}) == numel(P{k}) && any(w{k} == 0);
  is_zero(k) = ~isempty(P{k}) && all(P{k} == 0) && ~has_gaps;
end
if any(is_zero(:)) && ~keep_degree
  % Zero is a multiple of everything, so it must not limit the degree.
  sizes = cellfun('length', P(~is_zero));
  P(is_zero) = {zeros(max([1, min(sizes(:))]), 1)};
  w(is_zero) = {[]};
end

[opt, tolerance] = without_tolerance(opt);
opt.psi = [];  % It describes a kernel of SLRA or of the gcd_ functions, whose order is the reverse.
if isfield(opt, 'hini'), opt.hini = reversed(opt.hini, 'opt.hini'); end
quotients = option(opt, 'gini', {});
if ~iscell(quotients)
  fail('argument', 'opt.gini must be a cell array of quotients');
end
for k = 1:numel(quotients), quotients{k} = reversed(quotients{k}, 'each cell of opt.gini'); end
opt.gini = vertcat(quotients{:});
end
