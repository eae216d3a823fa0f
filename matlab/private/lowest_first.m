function [p, w] = lowest_first(p, w, keep_degree, p_name, w_name)
%LOWEST_FIRST  A polynomial and its weights as columns, in the library's order of coefficients.
%   Drops leading zeros, unless KEEP_DEGREE is true or the polynomial is zero.

p = reversed(p, p_name);
w = reversed(w, w_name);
counts = p ~= 0;
has_own_weights = numel(w) == numel(p);
if has_own_weights, counts = counts | w == 0; end
last = find(counts, 1, 'last');
if ~keep_degree && ~isempty(last)
  p = p(1:last);
  if has_own_weights, w = w(1:last); end
end
end
