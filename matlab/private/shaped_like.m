function wh = shaped_like(experiments, w)
%SHAPED_LIKE  A cell of experiments, in the form in which W holds them.

if iscell(w)
  wh = cellfun(@(fitted, given) reshape(fitted, size(given)), reshape(experiments, size(w)), w, ...
               'UniformOutput', false);
else
  wh = reshape(cat(3, experiments{:}), size(w));
end
end
