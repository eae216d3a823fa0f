function [ph, info] = exact_degree_divisor(form, p, w, d, opt)
%EXACT_DEGREE_DIVISOR  What the original package's gcd_ functions have in common.

if nargin < 4, fail('argument', 'the polynomials p, the weights w and the degree d are needed'); end
if nargin < 5, opt = []; end
opt = as_options(opt);
opt.form = form;
opt.exact_degree = true;
opt.norm = 'absolute';
% The original's Sylvester form was the one to pass Rini on, and its kernel is the quotients.
if strcmp(form, 'sylvester') && isempty(option(opt, 'hini', []))
  opt.gini = option(opt, 'gini', option(opt, 'Rini', []));
end
if iscell(option(opt, 'gini', [])), opt.gini = stacked(opt.gini, 'opt.gini'); end
[h, g, info] = library('agcd', 'P', p, 'w', w, 'd', d, 'opt', opt, 'detailed', true);
ph = info.ph(:);
info = rmfield(info, 'ph');
if strcmp(form, 'divisor'), kernel = h.'; else, kernel = vertcat(g{:}).'; end
if abs(kernel(end)) > 1e-12 * norm(kernel) || kernel(end) == 1, kernel = -kernel / kernel(end); end
if ~isempty(option(opt, 'psi', [])) && ~isempty(info.RhK), kernel = info.RhK(:, :, end); end
info.Rh = kernel;
info.hh = h;
info.fmin = info.distance ^ 2;
announce(info, opt);
end
