function [version, instructions] = slra_version()
%SLRA_VERSION  The version of the library, and the vector instructions it uses.
%   [VERSION, INSTRUCTIONS] = SLRA_VERSION() gives both as text.
%
%   Example:
%     [version, instructions] = slra_version()

[version, instructions] = library('version');
end
