function [h, g, info] = checked_agcd(P, varargin)
%CHECKED_AGCD  AGCD in the absolute norm, with its products, its distance and its bound checked.
[h, g, info] = agcd(P, varargin{:});
for k = 1:numel(P), assert(isequal(conv(g{k}, h), info.ph{k})); end
distance = norm([P{:}] - [info.ph{:}]);
assert(h(1) == 1 && abs(distance - info.distance) <= 1e-12 * distance + 2 * eps * norm([P{:}]));
assert(info.lower_bound >= 0 && info.lower_bound <= info.distance);
end
