function [distance, degree] = agcd_profile(P, opt)
%AGCD_PROFILE  Distance to a common divisor, at every degree.
%   [DISTANCE, DEGREE] = AGCD_PROFILE(P) gives, for each DEGREE from 1 to the
%   least degree in P, the distance to the nearest polynomials with a common
%   divisor of at least that degree. It never falls, and a jump marks the
%   degree that the data support. P is as for AGCD.
%
%   AGCD_PROFILE(P, OPT) takes AGCD's options. With no output it plots.
%
%   Example:
%     distance = agcd_profile({poly([1 2 3 4]), poly([1.001 2.001 5 6])})
%
%   See also AGCD.

if nargin < 1, P = []; end
if nargin < 2, opt = []; end
[P, w, opt] = to_lowest_first(P, opt);
from_zero = library('agcd_profile', 'P', P, 'w', w, 'opt', opt).';
if nargout > 0
  distance = from_zero(2:end);
  degree = 1:numel(distance);
  return
end
% An exact divisor is drawn at rounding level, since a logarithmic axis has no zero.
lowest = eps * max([from_zero(isfinite(from_zero)), realmin / eps]);
semilogy(1:numel(from_zero) - 1, max(from_zero(2:end), lowest), 'o-');
xlabel('degree of the common divisor');
ylabel('distance');
grid('on');
end
