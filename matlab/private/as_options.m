function opt = as_options(opt)
%AS_OPTIONS  OPT as a struct to which fields can be added.

if isempty(opt)
  opt = struct();
elseif ~isstruct(opt) || ~isscalar(opt)
  fail('argument', 'opt must be one struct');
end
end
