function y = slra_synthesize(modes, t)
%SLRA_SYNTHESIZE  The signal that a table of modes describes, at any times.
%   Y = SLRA_SYNTHESIZE(MODES, T) has a row for each time and a column for each
%   channel. MODES is as SLRA_MODES returns it, or has some of its rows. T is
%   measured from the first sample that was fitted, in the units of that fit.
%
%   Example:
%     t = (0:99)';
%     modes = slra_modes(cos(0.3 * t) + 0.9 .^ t + 0.01 * randn(100, 1), 3);
%     forecast = slra_synthesize(modes, 100:104)
%     transient = structfun(@(field) field(1, :), modes, 'UniformOutput', false);
%     start = slra_synthesize(transient, 0:2)
%
%   See also SLRA_MODES.

if nargin < 2, fail('argument', 'needs the table modes and the times t'); end
y = library('synthesize', 'modes', modes, 't', t);
end
