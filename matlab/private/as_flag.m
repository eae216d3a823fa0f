function flag = as_flag(opt, name, default)
%AS_FLAG  OPT.(NAME) as true or false.

value = option(opt, name, default);
if ~(isnumeric(value) || islogical(value)) || ~isscalar(value) || (value ~= 0 && value ~= 1)
  fail('argument', 'opt.%s must be 0 or 1', name);
end
flag = full(value == 1);
end
