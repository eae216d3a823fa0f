function [P, w, opt, tolerance] = to_lowest_first(P, opt)
%TO_LOWEST_FIRST  The arguments of AGCD, in the library's order of coefficients.
%   Drops leading zeros, and takes the tolerance out of OPT, where the library
%   would read it as that of a line search.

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
  p = reversed(P{k}, 'each polynomial of P');
  weights = reversed(w{k}, 'each cell of opt.w');
  counts = p ~= 0;
  has_own_weights = numel(weights) == numel(p);
  if has_own_weights, counts = counts | weights == 0; end
  last = find(counts, 1, 'last');
  is_zero(k) = isempty(last) && ~isempty(p);
  if ~keep_degree && ~isempty(last)
    p = p(1:last);
    if has_own_weights, weights = weights(1:last); end
  end
  P{k} = p;
  w{k} = weights;
end
if any(is_zero(:)) && ~keep_degree
  % Zero is a multiple of everything, so it must not limit the degree.
  sizes = cellfun('length', P(~is_zero));
  P(is_zero) = {zeros(max([1, min(sizes(:))]), 1)};
  w(is_zero) = {[]};
end

tolerance = option(opt, 'tol', []);
if ~isempty(tolerance) && ~(isnumeric(tolerance) && isscalar(tolerance) && tolerance >= 0)
  fail('argument', 'opt.tol must be one number, 0 or more');
end
opt.tol = [];
if isfield(opt, 'hini'), opt.hini = reversed(opt.hini, 'opt.hini'); end
quotients = option(opt, 'gini', {});
if ~iscell(quotients)
  fail('argument', 'opt.gini must be a cell array of quotients');
end
for k = 1:numel(quotients), quotients{k} = reversed(quotients{k}, 'each cell of opt.gini'); end
opt.gini = vertcat(quotients{:});
end

function x = reversed(x, name)
if ~isempty(x) && ~isvector(x)
  fail('argument', '%s must be a vector', name);
end
x = as_double(x(:), name);
x = x(end:-1:1);
end
