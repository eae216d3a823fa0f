function varargout = library(command, varargin)
%LIBRARY  Runs a command of the gateway on pairs of names and values, and raises what it reports.

[results, notes] = slra_gateway(command, varargin{:});
for k = 1:numel(notes)
  if notes{k}.is_error, fail(notes{k}.kind, '%s', notes{k}.message); end
  warn(notes{k}.kind, '%s', notes{k}.message);
end
if nargout > numel(results)
  fail('argument', 'the command ''%s'' has %d outputs', command, numel(results));
end
varargout = results(1:min(end, max(nargout, 1)));
end
