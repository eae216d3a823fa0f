function [matrices, is_continuous] = model_matrices(sys, name)
%MODEL_MATRICES  {a, b, c, d} of the argument NAME: a model, or a struct of them.
%   A model that was made with no sample time is continuous to the host. Scripts for the original
%   package pass such models and mean their matrices, so those are returned as they are.

is_continuous = false;
if isstruct(sys) && isscalar(sys) && all(isfield(sys, {'a', 'b', 'c', 'd'}))
  matrices = {sys.a, sys.b, sys.c, sys.d};
elseif isa(sys, 'lti') || isa(sys, 'DynamicSystem')
  if isa(sys, 'DynamicSystem') && hasdelay(sys)  % MATLAB keeps delays apart from the matrices.
    if ~isdt(sys), fail('argument', '%s has delays, and so must be a discrete-time model', name); end
    sys = absorbDelay(sys);
  end
  matrices = cell(1, 4);
  [matrices{:}] = ssdata(sys);
  is_continuous = ~isdt(sys) && ~isempty(matrices{1});
else
  fail('argument', '%s must be a model, a struct with a, b, c and d, or a kernel', name);
end
end
