function [sys, info, Hh] = ident_response(w, m, ell, opt)
%IDENT_RESPONSE  IDENT for an frd object.

[H, omega, dt] = frdata(w);
f = omega / (2 * pi);
if ~exist('OCTAVE_VERSION', 'builtin')
  f = get(chgFreqUnit(w, 'rad/TimeUnit'), 'Frequency') / (2 * pi);
end
outputs = size(H, 1);
inputs = size(H, 2);
if ~isempty(m) && ~isequal(m, inputs), fail('argument', 'm must be empty or %d, the inputs of the frd', inputs); end
if ~isempty(ell) && ~(isnumeric(ell) && isscalar(ell)), fail('argument', 'ell must be one number'); end
order = option(opt, 'n', double(ell) * outputs);
if dt ~= 0 && dt ~= -2 && ~isfield(opt, 'dt'), opt.dt = abs(dt); end  % Octave has -2 for a static gain.
if ~as_flag(opt, 'feedthrough', true), opt.trend = -1; end
[modes, Hh, info] = fit_response('ident_response', H, f, order, opt, true);
sys = info.sys;
info = rmfield(info, 'sys');
info.M = info.fmin;
info.order = info.rank;
info.modes = modes;
end
