function S = structure_matrix(p, s)
%STRUCTURE_MATRIX  The mosaic Hankel matrix of P, built with hankel.
if ~isfield(s, 'n'), s.n = (numel(p) - sum(s.m)) / numel(s.m) + 1; end
blocks = cell(numel(s.m), numel(s.n));
used = 0;
for k = 1:numel(blocks)
  [i, j] = ind2sub(size(blocks), k);
  own = p(used + (1:s.m(i) + s.n(j) - 1));
  blocks{k} = hankel(own(1:s.m(i)), own(s.m(i):end));
  used = used + numel(own);
end
S = cell2mat(blocks);
if isfield(s, 'phi'), S = s.phi * S; end
end
