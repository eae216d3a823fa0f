function [sys, info, wh, xini] = ident(w, m, ell, opt)
%IDENT  Identify a linear time-invariant system from noisy data.
%   SYS = IDENT(W, M, ELL) fits a model with M inputs and lag ELL, and so of
%   order ELL times the outputs. It minimizes the squared distance from W to a
%   trajectory of the model; the minimum is the best of several local ones.
%   W is T x q with the inputs first, T x q x N for N experiments, or a cell
%   of experiments of any lengths. NaN is a gap. SYS is an ss object with
%   sample time 1 or, without the control package, a struct with a, b, c, d.
%
%   [SYS, INFO, WH, XINI] = IDENT(...) also gives SLRA's INFO, with the cost
%   in INFO.M, the trajectory WH, shaped like W, and its initial states.
%
%   IDENT(W, M, ELL, OPT) takes SLRA's options, and these:
%     exct  the exact variables; a cell gives them for each experiment.
%           1:M is the output-error model.
%     wini  the ELL x q samples before each experiment, held fixed; 0 for a
%           system at rest. A cell or a third dimension gives one for each.
%     sys0  a start: a model or a kernel
%     ss    0 returns the kernel as SYS. It has ELL + 1 columns for each
%           variable, the oldest sample first.
%     v     weights: q x 1, q x N, or shaped like W
%     n     a lower order, to which the model is reduced
%
%   With M = 0 all outputs obey one scalar recurrence, of order OPT.n
%   (default ELL * q).
%
%   Example:
%     u = randn(200, 1); y = filter([0 1 0.5], [1 -1.2 0.6], u);
%     [sys, info] = ident([u, y + 0.1 * randn(200, 1)], 1, 2, struct('exct', 1));
%     poles = eig(sys.a)
%
%   See also MISFIT, SLRA.

if nargin < 3, fail('argument', 'needs the data w, the inputs m and the lag ell'); end
if nargin < 4, opt = []; end
opt = as_options(opt);
start = option(opt, 'sys0', []);
if isnumeric(start)
  if ~isempty(start), opt.Rini = start; end
  start = {};
else
  start = model_matrices(start, 'opt.sys0');
end
[samples, weights, before] = experiments_of(w, opt, ell);
[sys, info, wh, xini] = library('ident', 'w', samples, 'v', weights, 'wini', before, 'model', start, ...
                                'opt', opt, 'm', m, 'ell', ell, 'detailed', nargout > 1);
wh = shaped_like(wh, w);
announce(info, opt, nargout > 1 || ~as_flag(opt, 'ss', true));
if ~as_flag(opt, 'ss', true)
  sys = info.Rh;
elseif exist('ss', 'file') && isreal([sys.a, sys.b; sys.c, sys.d])
  sys = ss(sys.a, sys.b, sys.c, sys.d, 1);
end
end
