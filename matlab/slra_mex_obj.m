function varargout = slra_mex_obj(command, varargin)
%SLRA_MEX_OBJ  The cost of a kernel and its derivatives, for your own optimizer.
%   OBJ = SLRA_MEX_OBJ('new', P, S, R) holds a problem, given as to SLRA.
%   For a kernel K of d = m - R rows and m columns:
%
%     F  = SLRA_MEX_OBJ('func', OBJ, K)       the cost
%     G  = SLRA_MEX_OBJ('grad', OBJ, K)       its d x m gradient
%     PH = SLRA_MEX_OBJ('getPh', OBJ, K)      the approximation
%     HE = SLRA_MEX_OBJ('mhess', OBJ, K, E)   2*J'*J times the d x m direction
%                                             E; an empty K reuses the last
%     K  = SLRA_MEX_OBJ('getRini', OBJ)       the SVD start
%     M  = SLRA_MEX_OBJ('getM', OBJ)          the rows of the matrix
%     [PH, INFO] = SLRA_MEX_OBJ('optimize', OBJ, OPT)   as SLRA
%     SLRA_MEX_OBJ('delete', OBJ)             frees it
%
%   Example:
%     obj = slra_mex_obj('new', sin(0.3 * (1:50)) + 0.01 * randn(1, 50), struct('m', 3), 2);
%     K = slra_mex_obj('getRini', obj);
%     cost = slra_mex_obj('func', obj, K)
%     slra_mex_obj('delete', obj);
%
%   See also SLRA.

takes = struct('new', {{'p', 's', 'r'}}, 'func', {{'obj', 'R'}}, 'grad', {{'obj', 'R'}}, ...
               'getPh', {{'obj', 'R'}}, 'mhess', {{'obj', 'R', 'E'}}, 'getRini', {{'obj'}}, ...
               'getM', {{'obj'}}, 'optimize', {{'obj', 'opt'}}, 'delete', {{'obj'}});
if nargin < 1 || ~any(strcmp(command, fieldnames(takes)))
  fail('argument', 'the command must be one of: %s', strjoin(fieldnames(takes).', ' '));
end
names = takes.(char(command));
given = [varargin, cell(size(names))];
pairs = [names; given(1:numel(names))];
if strcmp(command, 'optimize')
  [ph, info] = library(command, pairs{:}, 'detailed', nargout > 1);
  announce(info, given{2}, nargout > 1);
  varargout = {ph, info};
else
  [varargout{1:nargout}] = library(command, pairs{:});
end
end
