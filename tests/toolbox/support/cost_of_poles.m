function cost = cost_of_poles(y, poles)
%COST_OF_POLES  The squared distance from Y's columns to the sums of exponentials with distinct POLES.
t = (0:size(y, 1) - 1)';
V = exp((t - t(end) * (abs(poles(:).') > 1)) .* log(poles(:).'));
cost = 0;
for c = 1:size(y, 2)
  known = ~isnan(y(:, c));
  cost = cost + norm(y(known, c) - V(known, :) * (V(known, :) \ y(known, c))) ^ 2;
end
end
