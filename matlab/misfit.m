function [M, wh, xini, info] = misfit(w, sys, opt)
%MISFIT  Squared distance from data to the trajectories of a model.
%   [M, WH, XINI] = MISFIT(W, SYS) gives the distance, the nearest trajectory
%   and its initial states. W is as for IDENT. SYS is a discrete-time model, a
%   struct with a, b, c and d, or a kernel. For the model that IDENT returned,
%   M is its INFO.M.
%
%   [M, WH, XINI, INFO] = MISFIT(...) also gives IDENT's INFO, whose field fit
%   is the percentage of each output that the model explains. Judge a model by
%   the field simulation_fit: the same on the last four fifths of W, simulated
%   from the state that the first fifth gives.
%
%   MISFIT(W, SYS, OPT) takes IDENT's options exct, wini, v and trend. For the
%   kernel of a model with no inputs and several outputs, give its order as
%   OPT.n.
%
%   Example:
%     u = randn(200, 1); y = filter([0 1], [1 -0.5], u) + 0.1 * randn(200, 1);
%     M = misfit([u, y], struct('a', 0.5, 'b', 1, 'c', 1, 'd', 0))
%
%   See also IDENT.

if nargin < 2, fail('argument', 'needs the data w and the model sys'); end
if nargin < 3, opt = []; end
opt = with_initial_state(as_options(opt));
if isnumeric(sys)
  samples = experiments_of(w, struct(), 0);
  lag = max(0, ceil(size(sys, 2) / size(samples{1}, 2)) - 1);
  opt.ss = nargout > 2;
  given = {'kernel', sys};
else
  [model, is_continuous] = model_matrices(sys, 'sys');
  if is_continuous
    warn('sampleTime', ['sys has no sample time, and its matrices are read as those of a discrete-time ', ...
                        'model. If it is meant to be continuous, convert it with c2d.']);
  end
  lag = ceil(size(model{1}, 1) / max(1, size(model{3}, 1)));
  given = {'model', model};
end
[samples, weights, before, opt] = experiments_of(w, opt, lag);
[~, info, wh, xini] = library('misfit', 'w', samples, 'v', weights, 'wini', before, given{:}, 'opt', opt);
M = info.M;
wh = shaped_like(wh, w);
announce(info, struct());
end
