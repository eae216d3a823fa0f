function [samples, weights, before, opt] = experiments_of(w, opt, lag)
%EXPERIMENTS_OF  W, OPT.v and OPT.wini, each as a cell for each experiment.
%   OPT.exct becomes the library's option exact_variables.

if isempty(w), fail('argument', 'w must not be empty'); end
samples = pages(w, 'w');
count = numel(samples);
for k = 1:count
  if isrow(samples{k}), samples{k} = samples{k}.'; end
end
q = size(samples{1}, 2);

v = option(opt, 'v', ones(q, 1));
if isnumeric(v) && count > 1 && isequal(size(v), [q, count]), v = num2cell(v, 1); end
weights = for_each(pages(v, 'opt.v'), count, 'opt.v');
exact = option(opt, 'exct', []);
if ~iscell(exact), exact = {exact}; end
exact = for_each(exact, count, 'opt.exct');
before = for_each(pages(option(opt, 'wini', []), 'opt.wini'), count, 'opt.wini');
marks = zeros(q, count);
for k = 1:count
  if isscalar(weights{k}), weights{k} = repmat(weights{k}, 1, q); end
  if numel(weights{k}) == q || q == 1, weights{k} = reshape(weights{k}, [], q); end
  variables = exact{k};
  if islogical(variables), variables = find(variables); end
  if ~isnumeric(variables) || ~all(ismember(variables(:), 1:q))
    fail('argument', 'opt.exct must hold variables from 1 to %d', q);
  end
  marks(variables, k) = 1;
  before{k} = earlier_samples(before{k}, lag, q);
end
if any(marks(:)), opt.exact_variables = marks; end
end

function parts = pages(x, name)
if iscell(x)
  parts = x(:).';
  for k = 1:numel(parts), parts{k} = as_double(parts{k}, ['each cell of ', name]); end
else
  parts = reshape(num2cell(as_double(x, name), [1, 2]), 1, []);
  if isempty(x), parts = {[]}; end
end
if ndims(x) > 3 || any(cellfun('ndims', parts) > 2)
  fail('argument', '%s has too many dimensions', name);
end
end

function parts = for_each(parts, count, name)
if isscalar(parts)
  parts = repmat(parts, 1, count);
elseif numel(parts) ~= count
  fail('argument', '%s must be given once, or for each of the %d experiments', name, count);
end
end

function before = earlier_samples(before, lag, q)
if isempty(lag), lag = 1; end
if isempty(before) || ~isnumeric(lag) || ~isscalar(lag) || ~(lag >= 0 && lag <= 4096 && lag == fix(lag))
  before = [];  % The library rejects such a lag.
elseif isequal(before, 0)
  if q == 1, before = zeros(lag, 1); end
elseif q == 1 && isvector(before) && numel(before) >= lag
  before = before(:);
elseif size(before, 1) < lag || size(before, 2) ~= q
  fail('argument', 'opt.wini must be 0 or ell x q = %d x %d, but is %d x %d', ...
        lag, q, size(before, 1), size(before, 2));
end
end
