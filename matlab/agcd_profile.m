function [distance, degree, lower_bound] = agcd_profile(P, opt)
%AGCD_PROFILE  Distance to a common divisor, at every degree.
%   [DISTANCE, DEGREE] = AGCD_PROFILE(P) gives, for each DEGREE from 1 to the
%   least degree in P, the distance to the nearest polynomials with a common
%   divisor of at least that degree. It never falls, and a jump marks the
%   degree that the data support. P is as for AGCD.
%
%   [DISTANCE, DEGREE, LOWER_BOUND] = AGCD_PROFILE(P) also gives a bound at each
%   degree. The true distance lies between LOWER_BOUND and DISTANCE.
%
%   AGCD_PROFILE(P, OPT) takes AGCD's options. With no output it plots both, or
%   prints them where there is no display.
%
%   Example:
%     distance = agcd_profile({poly([1 2 3 4]), poly([1.001 2.001 5 6])})
%
%   See also AGCD.

if nargin < 1, P = []; end
if nargin < 2, opt = []; end
[P, w, opt] = to_lowest_first(P, opt);
[found, bound] = library('agcd_profile', 'P', P, 'w', w, 'opt', opt);
found = reshape(found(2:end), 1, []);
bound = reshape(bound(2:end), 1, []);
if nargout > 0
  [distance, degree, lower_bound] = deal(found, 1:numel(found), bound);
  return
end
if ~has_display()
  fprintf('%6s %12s %12s\n', 'degree', 'distance', 'lower bound');
  if ~isempty(found), fprintf('%6d %12.4e %12.4e\n', [1:numel(found); found; bound]); end
  return
end
% A logarithmic axis has no zero: an exact divisor is drawn at rounding level, and no bound below it.
lowest = eps * max([found(isfinite(found)), realmin / eps]);
found(found < lowest) = lowest;
bound(bound < lowest) = NaN;
semilogy(1:numel(found), found, 'o-', 1:numel(bound), bound, 'v--');
legend('found', 'lower bound', 'Location', 'northwest');
xlabel('degree of the common divisor');
ylabel('distance');
grid('on');
end
