function [ph, info] = reg_slra(p, s, r, opt)
%REG_SLRA  Structured low-rank approximation by the factors S(PH) = P * L.
%   [PH, INFO] = REG_SLRA(P, S, R, OPT) solves the problem of SLRA by the
%   factor method of Ishteva, Usevich and Markovsky, which SLRA itself takes
%   only where it must. S usually has the fields tts and S0. Besides SLRA's
%   options, OPT may have:
%     w               weights, in place of S.w
%     P_init          the m x R factor to start from, and then the only start
%     lambda_init     the first weight of the penalty on P * L - S(PH)
%     lambda_max      the greatest weight of that penalty
%     max_inner_iter  the most iterations with one weight (default 20)
%
%   Besides SLRA's fields, INFO has:
%     P, L               the factors; P has orthonormal columns
%     lambda             the last weight of the penalty
%     outer_iterations   the number of rounds, each with one weight
%     inner_iterations   the iterations of each round
%     error_constraints  norm(P * L - S(PH), 'fro')^2 / norm(P * L, 'fro')^2
%
%   Example:
%     covariance = cos(0.4 * (0:19)') + 0.01 * randn(20, 1);
%     [ph, info] = reg_slra(covariance, struct('tts', toeplitz(1:20)), 2);
%     ranks = [rank(toeplitz(covariance), 1e-9), rank(toeplitz(ph), 1e-9)]
%
%   See also SLRA.

if nargin < 2, fail('argument', 'needs the data p and the structure s'); end
if nargin < 3, r = []; end
if nargin < 4, opt = []; end
opt = as_options(opt);
opt.coordinates = 'factors';
if ~isempty(option(opt, 'w', [])) && isstruct(s) && isscalar(s), s.w = opt.w; end
[ph, info] = library('slra', 'p', p, 's', s, 'r', r, 'opt', opt);
announce(info, opt);
end
