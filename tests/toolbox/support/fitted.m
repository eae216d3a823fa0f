function [yh, info, identifier] = fitted(y, r, varargin)
%FITTED  slra on the columns of Y, which share R poles, with the identifier of its last warning.
s = struct('m', r + 1, 'n', repmat(size(y, 1) - r, 1, size(y, 2)));
[identifier, ~, yh, info] = warned(@() slra(y, s, r, varargin{:}));
yh = reshape(yh, size(y));
end
