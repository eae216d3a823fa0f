function [sys, info, wh, xini] = ident(w, m, ell, opt)
%IDENT  Identify a linear time-invariant system from noisy data.
%   SYS = IDENT(W, M, ELL) fits a model with M inputs and lag ELL, and so of
%   order ELL times the outputs. It minimizes the squared distance from W to a
%   trajectory of the model; the minimum is the best of several local ones.
%   W is T x q with the inputs first, T x q x N for N experiments, or a cell
%   of experiments of any lengths. NaN is a gap. SYS is a discrete-time ss
%   object or, without the control package, a struct with a, b, c and d.
%
%   SYS = IDENT(W, M, [], OPT) fits a model of the order OPT.n. Without OPT.n,
%   or as IDENT(W, M), it returns the model that predicts new data best.
%
%   [SYS, INFO, WH, XINI] = IDENT(...) also gives the trajectory WH, shaped
%   like W, and its initial states. INFO has SLRA's fields, and these:
%     M             the cost
%     order, poles  those of the model
%     fit           the percentage of each output that WH explains
%     modes         frequency, decay and damping of each pole, with errors
%     validation    for a chosen order, the fit on samples that were held out
%     noise_filter  the polynomial that whitens the noise
%     delay         the dead time of each input
%     offset        with OPT.trend, the constant in each output
%     orders_tried  for a chosen order, rows of order, cost and criterion
%     excitation    why the data cannot determine the model, if they cannot.
%                   This is also given as the warning slra:notExciting.
%     instability, feedback  likewise for slra:unstable and slra:feedback
%
%   IDENT(W, M, ELL, OPT) takes SLRA's options, and these:
%     n            the order, if it is below ELL times the outputs
%     exct         the exact variables; a cell gives them for each experiment.
%                  1:M is the output-error model, and the fastest to fit.
%     wini         the ELL x q samples before each experiment, held fixed; 0
%                  for a system at rest. A cell or a third dimension gives one
%                  for each. 'steady' is a steady state at the first input.
%     noise        'coloured' fits a model of the noise too. Use it against
%                  drift and, with feedthrough = 0, in a closed loop.
%     delay        the samples of dead time of each input, or 'auto'
%     v            weights: q x 1, q x N, or shaped like W
%     poles        'stable' keeps the poles inside the unit circle
%     feedthrough  0 makes the matrix d zero
%     trend        0 fits a constant for each output
%     dt           the sample time of SYS; 1 by default
%     sys0         a start: a model or a kernel
%     ss           0 returns the kernel as SYS. It has ELL + 1 columns for each
%                  variable, the oldest sample first.
%
%   W may be an frd object, which knows M. SYS then has its sample time and the
%   order asked for, WH is the fitted response, and OPT and INFO are those of
%   SLRA_RESPONSE, with INFO.M, INFO.order and INFO.modes.
%
%   With M = 0 all outputs obey one scalar recurrence, of order OPT.n
%   (default ELL * q).
%
%   Example:
%     u = randn(200, 1); y = filter([0 1 0.5], [1 -1.2 0.6], u);
%     [sys, info] = ident([u, y + 0.1 * randn(200, 1)], 1, [], struct('exct', 1));
%     poles = info.poles
%
%   See also MISFIT, SLRA, SLRA_RESPONSE.

if nargin > 0 && isa(w, 'frd')
  if nargin < 2, m = []; end
  if nargin < 3, ell = []; end
  if nargin < 4, opt = []; end
  [sys, info, wh] = ident_response(w, m, ell, as_options(opt));
  xini = [];
  return
end
if nargin < 2, fail('argument', 'needs the data w and the number of inputs m'); end
if nargin < 3, ell = []; end
if nargin < 4, opt = []; end
opt = with_initial_state(as_options(opt));
start = {};
% A model with no inputs counts as empty, so isempty alone would drop it.
if isfield(opt, 'sys0') && (isobject(opt.sys0) || ~isempty(opt.sys0))
  if isnumeric(opt.sys0)
    opt.Rini = opt.sys0;
  else
    start = model_matrices(opt.sys0, 'opt.sys0');
  end
end
[samples, weights, before, opt] = experiments_of(w, opt, ell);
[sys, info, wh, xini] = library('ident', 'w', samples, 'v', weights, 'wini', before, 'model', start, ...
                                'opt', opt, 'm', m, 'ell', ell, 'detailed', nargout > 1);
wh = shaped_like(wh, w);
wants_model = as_flag(opt, 'ss', true);
announce(info, opt, nargout > 1 || ~wants_model);
if ~isempty(info.instability), warn('unstable', '%s', info.instability); end
if ~isempty(info.feedback), warn('feedback', '%s', info.feedback); end
if ~isempty(info.excitation), warn('notExciting', '%s', info.excitation); end
if wants_model
  sys = as_model(sys, double(option(opt, 'dt', 0)), 1);
else
  sys = info.Rh;
end
end
