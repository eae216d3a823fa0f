function [ph, info] = slra(p, s, r, opt)
%SLRA  Nearest data whose mosaic Hankel matrix has low rank.
%   PH = SLRA(P, S, R) minimizes sum(w .* abs(P - PH).^2) subject to
%   rank(S(PH)) <= R. P is real or complex, has any shape and is read column
%   by column; NaN is a missing value. PH is a column. R defaults to one less
%   than the rows of S(P). The minimum is local: the best of several starts.
%
%   The struct S describes the matrix:
%     m, n     heights of the block rows and widths of the block columns.
%              Block (i,j) is the m(i) x n(j) Hankel matrix of its own
%              m(i)+n(j)-1 entries of P, which holds the blocks (1,1), (2,1),
%              ..., (1,2), .... Without n there is one block column.
%     phi      S = phi * H, with phi of full row rank.
%     w        weights: one for each block row, block or entry of P, or a
%              positive semidefinite matrix. 0 is missing and Inf is fixed.
%     tts, S0  any affine structure, in place of m: S = S0 + P(tts), where
%              an index 0 means no entry of P.
%     gcd      nonzero selects the image form. Then w holds the reciprocals
%              of the weights, and P the data times the weights.
%
%   [PH, INFO] = SLRA(P, S, R, OPT) takes options. The usual ones:
%     Rini     a kernel to start from, and then the only start
%     maxiter  iterations of each start; 0 projects for Rini
%     starts   how many starts to try; more takes longer and may find better
%     method   'newton' (default), 'l' or 'p' (Levenberg-Marquardt), 'q'
%              (quasi-Newton) or 'n' (Nelder-Mead)
%     poles    'stable', 'undamped' or 'real' confines the poles of a signal
%     coordinates  'kernel', 'modal' or 'factors'; chosen by default
%     psi, R0  confine the kernel to R0 + Theta * psi
%     disp     'off' (default), 'notify', 'final' or 'iter'
%   docs/options.md lists them all. reggamma, tol_m and ls_correction are
%   accepted and have nothing left to do: a singular Gamma is solved another
%   way and never shifted, missing values are solved for exactly, and every
%   method has the one exact local model.
%
%   INFO has the fields:
%     Rh            the kernel [X -I], with Rh * S(PH) = 0
%     poles         for one block row, the R poles z: PH is a sum of terms z^t
%     kernel_rounded  true if double precision cannot hold Rh, which also
%                   warns. PH and the poles are still right.
%     coordinates   those in which the result was found
%     fmin          the cost, a squared distance
%     status        'converged', 'iteration limit', 'stalled' or
%                   'inaccurate', which also warns
%     message       the same in a sentence
%     accuracy      the verified error of PH, relative to the data
%     undetermined  the missing entries that the data do not determine
%     iter, start   the iterations and the kind of the winning start
%     time          in seconds
%     Vh            inv(J'*J) for X(:)
%     RhK, iterinfo each iterate's kernel; its time, cost and gradient norm
%
%   Example:
%     t = (0:99)'; y = sin(0.3 * t) + 0.1 * randn(100, 1);
%     [yh, info] = slra(y, struct('m', 3), 2);
%     frequency = abs(angle(info.poles))
%
%   See also SLRA_MODES, IDENT, AGCD, REG_SLRA, SLRA_MEX_OBJ.

if nargin < 2, fail('argument', 'needs the data p and the structure s'); end
if nargin < 3, r = []; end
if nargin < 4, opt = []; end
[ph, info] = library('slra', 'p', p, 's', s, 'r', r, 'opt', opt, 'detailed', nargout > 1);
announce(info, opt, nargout > 1);
end
