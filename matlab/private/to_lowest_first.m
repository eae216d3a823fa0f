function [P, w, opt, tolerance] = to_lowest_first(P, opt)
%TO_LOWEST_FIRST  The arguments of AGCD, in the library's order of coefficients.
%   Takes the tolerance out of OPT.

opt = as_options(opt);
if ~iscell(P) || numel(P) < 2
  fail('argument', 'P must be a cell array of two or more polynomials');
end
w = option(opt, 'w', cell(size(P)));
if ~iscell(w) || numel(w) ~= numel(P)
  fail('argument', 'opt.w must be a cell array with weights for each of the %d polynomials', numel(P));
end
opt.drop_zeros = ~as_flag(opt, 'keep_degree', false);
for k = 1:numel(P)
  P{k} = reversed(P{k}, 'each polynomial of P');
  w{k} = reversed(w{k}, 'each cell of opt.w');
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
