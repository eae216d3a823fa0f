function fail(kind, varargin)
%FAIL  Raises the error slra:KIND in the name of the function that the user called.
%   The other arguments are a format and its values.

error(['slra:', kind], '%s: %s', called_function(), sprintf(varargin{:}));
end
