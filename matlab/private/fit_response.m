function [modes, Hh, info, table] = fit_response(command, H, f, r, opt, has_pages)
%FIT_RESPONSE  Runs a command of the gateway on a frequency response.
%   HAS_PAGES says that H is outputs x inputs x frequencies.

if ndims(H) > 3, fail('argument', 'H must have two or three dimensions, but has %d', ndims(H)); end
if isequal(option(opt, 'dt', []), 0), opt = rmfield(opt, 'dt'); end
if isfield(opt, 'w') && ~isfield(opt, 'v'), warn('unknownOption', 'opt.w is not read here; the weights are opt.v'); end
v = option(opt, 'v', []);
if ~isnumeric(v) && ~islogical(v)
  if ~strcmpi(v, 'relative'), fail('argument', 'opt.v must be numbers or ''relative'''); end
  v = [];
  opt.weighting = 'relative';
end
shape = [size(H, 1), size(H, 2), size(H, 3)];
inputs = 1;
if has_pages
  inputs = shape(2);
  if isequal(size(v), size(H)), v = reshape(v, [], shape(3)).'; end
  if isequal(size(v), shape(1:2)) && all(shape(1:2) > 1), v = v(:).'; end
  H = reshape(H, [], shape(3)).';
end
[modes, Hh, info, table] = library(command, 'H', H, 'f', f, 'v', v, 'inputs', inputs, 'r', r, 'opt', opt);
if has_pages, Hh = reshape(Hh.', shape); end
info.sys = as_model(info.sys, double(option(opt, 'dt', 0)), 0);
announce(info, opt);
if ~isempty(info.instability), warn('unstable', '%s', info.instability); end
end
