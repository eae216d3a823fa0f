function [M, wh, xini] = misfit(w, sys, opt)
%MISFIT  Squared distance from data to the trajectories of a model.
%   [M, WH, XINI] = MISFIT(W, SYS) gives the distance, the nearest trajectory
%   and its initial states. W is as for IDENT. SYS is a discrete-time model, a
%   struct with a, b, c and d, or a kernel. For the model that IDENT returned,
%   M is its INFO.M.
%
%   MISFIT(W, SYS, OPT) takes IDENT's options exct, wini and v. For the kernel
%   of a model with no inputs and several outputs, give its order as OPT.n.
%
%   Example:
%     u = randn(200, 1); y = filter([0 1], [1 -0.5], u) + 0.1 * randn(200, 1);
%     M = misfit([u, y], struct('a', 0.5, 'b', 1, 'c', 1, 'd', 0))
%
%   See also IDENT.

if nargin < 2, fail('argument', 'needs the data w and the model sys'); end
if nargin < 3, opt = []; end
opt = as_options(opt);
if ~isnumeric(sys)
  model = model_matrices(sys, 'sys');
  lag = ceil(size(model{1}, 1) / max(1, size(model{3}, 1)));
  [samples, weights, before] = experiments_of(w, opt, lag);
  [~, info, wh, xini] = library('misfit', 'w', samples, 'v', weights, 'wini', before, 'model', model, 'opt', opt);
else
  samples = experiments_of(w, struct(), 0);
  q = size(samples{1}, 2);
  [outputs, columns] = size(sys);
  if outputs == 1 && (mod(columns, q) ~= 0 || isequal(option(opt, 'n', []), columns - 1))
    inputs = 0;
    opt.n = columns - 1;
    lag = ceil(opt.n / q);
  elseif outputs >= 1 && (outputs < q || q == 1) && mod(columns, q) == 0
    inputs = q - outputs;
    opt.n = [];
    lag = columns / q - 1;
  else
    fail('argument', ['the kernel sys must have fewer rows than the %d variables of w, ', ...
                            'and as many columns for each, but is %d x %d'], q, outputs, columns);
  end
  opt.Rini = sys;
  opt.maxiter = 0;
  opt.ss = nargout > 2;
  [samples, weights, before] = experiments_of(w, opt, lag);
  [~, info, wh, xini] = library('ident', 'w', samples, 'v', weights, 'wini', before, 'opt', opt, 'm', inputs, 'ell', lag);
end
M = info.M;
wh = shaped_like(wh, w);
announce(info, struct());
end
