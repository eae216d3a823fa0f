function [opt, tolerance] = without_tolerance(opt)
%WITHOUT_TOLERANCE  Takes a distance out of OPT.tol, where the library would read it as the
%   tolerance of a line search.

tolerance = option(opt, 'tol', []);
if ~isempty(tolerance) && ~(isnumeric(tolerance) && isscalar(tolerance) && tolerance >= 0)
  fail('argument', 'opt.tol must be one number, 0 or more');
end
opt.tol = [];
end
