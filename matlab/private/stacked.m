function column = stacked(parts, name)
%STACKED  The vectors of the cell array NAME, one under the other.

if ~iscell(parts) || isempty(parts)
  fail('argument', '%s must be a cell array of polynomials', name);
end
for k = 1:numel(parts), parts{k} = as_double(parts{k}(:), ['each cell of ', name]); end
column = vertcat(parts{:});
end
