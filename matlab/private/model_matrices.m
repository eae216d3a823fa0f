function matrices = model_matrices(sys, name)
%MODEL_MATRICES  {a, b, c, d} of the argument NAME: a discrete-time model, or a struct of them.

if isstruct(sys) && isscalar(sys) && all(isfield(sys, {'a', 'b', 'c', 'd'}))
  matrices = {sys.a, sys.b, sys.c, sys.d};
elseif isa(sys, 'lti') || isa(sys, 'DynamicSystem')
  matrices = cell(1, 4);
  [matrices{:}] = ssdata(sys);
  if ~isdt(sys) && ~isempty(matrices{1})
    fail('argument', '%s must be a discrete-time model', name);
  end
else
  fail('argument', '%s must be a model, a struct with a, b, c and d, or a kernel', name);
end
end
