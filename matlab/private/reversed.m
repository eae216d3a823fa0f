function x = reversed(x, name)
%REVERSED  The vector argument NAME as a column of doubles, from its last entry to its first.

if ~isempty(x) && ~isvector(x)
  fail('argument', '%s must be a vector', name);
end
x = as_double(x(:), name);
x = x(end:-1:1);
end
