function sys = as_model(sys, dt, default)
%AS_MODEL  An ss object where the host has that class and may use it, and else the struct.
%   DT is the sample time, or 0 if none was given. The object then gets DEFAULT.

if dt > 0, sys.ts = dt; else, dt = default; end
if isempty(strfind(which('ss'), '@ss')) || ~isreal([sys.a, sys.b; sys.c, sys.d]), return; end
if ~exist('OCTAVE_VERSION', 'builtin') && ~license('test', 'Control_Toolbox'), return; end
if isfield(sys, 'e')
  sys = dss(sys.a, sys.b, sys.c, sys.d, sys.e);
else
  sys = ss(sys.a, sys.b, sys.c, sys.d, dt);
end
end
