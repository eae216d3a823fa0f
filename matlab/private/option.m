function value = option(opt, name, default)
%OPTION  OPT.(NAME), or the default where that is absent or empty.

if isfield(opt, name) && ~isempty(opt.(name))
  value = opt.(name);
else
  value = default;
end
end
