function w = weights_of_norm(P, w, name)
%WEIGHTS_OF_NORM  The weights with which the absolute norm is AGCD's norm of that name.
for k = 1:numel(P)
  sizes = ones(size(P{k}));
  if strcmp(name, 'relative'), sizes = sizes * norm(P{k}); end
  if strcmp(name, 'envelope')
    height = log(abs(P{k}));
    for j = 1:numel(sizes)
      [left, right] = ndgrid(1:j, j:numel(sizes));
      share = (j - left(:)) ./ max(right(:) - left(:), 1);
      sizes(j) = exp(max((1 - share) .* height(left(:))' + share .* height(right(:))'));
    end
  end
  w{k} = w{k} ./ sizes .^ 2;
end
end
