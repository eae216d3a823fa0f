function level = display_level(opt)
%DISPLAY_LEVEL  What OPT.disp means: 'off', 'notify', 'final' or 'iter'.
%   Old scripts also have 'on', 'none', 'iter-detailed', 0 and 1. Anything else warns.

level = option(opt, 'disp', 'off');
if isstring(level), level = char(level); end
if (isnumeric(level) || islogical(level)) && isscalar(level)
  if level == 0, level = 'off'; else, level = 'on'; end
end
if ~ischar(level) || size(level, 1) ~= 1, fail('argument', 'opt.disp must be text'); end
switch regexprep(lower(level), '-detailed$', '')
  case {'off', 'none', 'no'}, level = 'off';
  case {'final', 'on', 'yes'}, level = 'final';
  case 'notify', level = 'notify';
  case 'iter', level = 'iter';
  otherwise
    warn('unknownOption', 'opt.disp is ''%s'', which is none of: off notify final iter; going on with ''off''', level);
    level = 'off';
end
end
