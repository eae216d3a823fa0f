function announce(info, opt, takes_kernel)
%ANNOUNCE  Prints what OPT.disp asks for, and warns of an inaccurate result.
%   TAKES_KERNEL says that the caller receives INFO.Rh, and so must know if that is rounded.

level = display_level(opt);
if strcmp(level, 'iter') && ~isempty(info.iterinfo)
  fprintf('%6s %12s %22s %14s\n', 'iter', 'seconds', 'cost', 'gradient');
  fprintf('%6d %12.6f %22.14e %14.4e\n', [0:size(info.iterinfo, 2) - 1; info.iterinfo]);
end
if any(strcmp(level, {'iter', 'final'})) || (strcmp(level, 'notify') && ~strcmp(info.status, 'converged'))
  fprintf('%s\n', info.message);
end
if strcmp(info.status, 'inaccurate')
  warn('inaccurate', '%s', info.message);
elseif nargin > 2 && takes_kernel && info.kernel_rounded
  warn('kernelRounded', ['the fit is valid, but double precision cannot hold its kernel: info.Rh ', ...
                         'is rounded, and does not give the fit. Use info.poles.']);
end
end
