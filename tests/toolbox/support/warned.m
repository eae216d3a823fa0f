function [identifier, message, varargout] = warned(action)
%WARNED  The last warning that ACTION gives, if any, and then its outputs.
lastwarn('', '');
evalc('[varargout{1:max(nargout - 2, 1)}] = action();');
[message, identifier] = lastwarn();
end
