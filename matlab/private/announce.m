function announce(info, opt)
%ANNOUNCE  Prints what OPT.disp asks for, and warns of an inaccurate result.

level = option(opt, 'disp', 'off');
if strcmp(level, 'iter') && ~isempty(info.iterinfo)
  fprintf('%6s %12s %22s %14s\n', 'iter', 'seconds', 'cost', 'gradient');
  fprintf('%6d %12.6f %22.14e %14.4e\n', [0:size(info.iterinfo, 2) - 1; info.iterinfo]);
end
if any(strcmp(level, {'iter', 'final'})) || (strcmp(level, 'notify') && ~strcmp(info.status, 'converged'))
  fprintf('%s\n', info.message);
end
if strcmp(info.status, 'inaccurate')
  warning('slra:inaccurate', '%s', info.message);
end
end
