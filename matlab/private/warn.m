function warn(kind, varargin)
%WARN  Gives the warning slra:KIND in the name of the function that the user called.
%   The other arguments are a format and its values.

warning(['slra:', kind], '%s: %s', called_function(), sprintf(varargin{:}));
end
