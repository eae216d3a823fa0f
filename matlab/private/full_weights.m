function w = full_weights(w, p)
%FULL_WEIGHTS  Weights for all entries of P, from a vector or matrix for all or for the known ones.

if isempty(w), w = ones(numel(p), 1); end
w = as_double(w, 'w');
known = ~isnan(p(:));
if isvector(w) && numel(w) == nnz(known)
  given = w;
  w = zeros(numel(p), 1);
  w(known) = given;
elseif isequal(size(w), [nnz(known), nnz(known)])
  given = w;
  w = zeros(numel(p));
  w(known, known) = given;
elseif isvector(w) && numel(w) == numel(p)
  w = w(:);
elseif ~isequal(size(w), [numel(p), numel(p)])
  fail('argument', ['w must be a vector or a square matrix for the %d entries of p, or for the %d ', ...
                    'known ones, but is %d x %d'], numel(p), nnz(known), size(w, 1), size(w, 2));
end
end
