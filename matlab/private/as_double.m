function x = as_double(x, name)
%AS_DOUBLE  A full array of doubles, from the numeric or logical argument NAME.

if ~isnumeric(x) && ~islogical(x)
  fail('argument', '%s must be numeric, but is of class %s', name, class(x));
end
x = full(double(x));
end
