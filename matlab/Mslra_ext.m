function [M, ph] = Mslra_ext(R, tts, p, w, bfs, phi, s0)
%MSLRA_EXT  The cost of a kernel, and the nearest data, for any affine structure.
%   [M, PH] = MSLRA_EXT(R, TTS, P, W, BFS, PHI, S0) finds the PH nearest to P
%   with R * S(PH) = 0, and its weighted squared distance M. Here
%     S(P) = PHI * (S0 + reshape(BFS * P, size(TTS))).
%   BFS is by default the matrix that TTS describes, so that S(P) is
%   PHI * (S0 + P(TTS)), where an index 0 means no entry of P. NaN in P is a
%   missing value. W is a vector or a matrix, for all entries or for the known
%   ones; 0 is missing and Inf is fixed. Arguments from W on may be left out
%   or [].
%
%   Where the equations R * S(PH) = 0 have no solution, PH satisfies them in
%   the least-squares sense. Gaps that they leave open get the least norm.
%   This takes cubic time; MSLRA is fast for mosaic Hankel structures.
%
%   Example:
%     [cost, line] = Mslra_ext([1 -2 1], hankel(1:3, 3:5), [1 2.1 NaN 4.2 5])
%
%   See also MSLRA, SLRA_EXT.

if nargin < 3, fail('argument', 'needs a kernel R, the indices tts and the data p'); end
if nargin < 4, w = []; end
if nargin < 5, bfs = []; end
if nargin < 6 || isempty(phi), phi = eye(size(tts, 1)); end
if nargin < 7 || isempty(s0), s0 = zeros(size(tts)); end
p = as_double(p, 'p');
p = p(:);
if isempty(bfs), bfs = basis_of(as_double(tts, 'tts'), numel(p)); end
R = checked(R, 'R', [size(R, 1), size(phi, 1)]) * checked(phi, 'phi', [size(phi, 1), size(tts, 1)]);
if isscalar(s0), s0 = repmat(s0, size(tts)); end
equations = reshape(R * reshape(checked(bfs, 'bfs', [numel(tts), numel(p)]), size(tts, 1), []), [], numel(p));
constant = reshape(R * checked(s0, 's0', size(tts)), [], 1);
[ph, M] = library('equations', 'p', p, 'w', full_weights(w, p), 'A', equations, 'b', -constant);
end

function bfs = basis_of(tts, count)
if isempty(tts) || any(tts(:) < 0 | tts(:) > count | tts(:) ~= fix(tts(:)))
  fail('argument', 'tts must hold indices from 0 to the %d entries of p', count);
end
used = find(tts(:));
bfs = sparse(used, reshape(tts(used), [], 1), 1, numel(tts), count);
end

function x = checked(x, name, shape)
x = as_double(x, name);
if ~isequal(size(x), shape) || isempty(x)
  fail('argument', '%s must be %d x %d, but is %d x %d', name, shape, size(x, 1), size(x, 2));
end
if ~all(isfinite(x(:))), fail('argument', '%s must be finite', name); end
end
