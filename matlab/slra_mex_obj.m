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

commands = {'new', 'func', 'grad', 'getPh', 'mhess', 'getRini', 'getM', 'optimize', 'delete'};
if nargin < 1 || ~any(strcmp(command, commands))
  error('slra:argument', 'the command must be one of: %s', strjoin(commands, ' '));
end
if strcmp(command, 'optimize')
  given = [varargin, {[], []}];
  [ph, info] = slra_gateway(command, given{1:2}, nargout > 1);
  announce(info, given{2});
  varargout = {ph, info};
else
  [varargout{1:nargout}] = slra_gateway(command, varargin{:});
end
end
