function [h, sv] = h_ini_mp(p, d, extra)
%H_INI_MP  A divisor from the matrix pencil, as a start.
%   [H, SV] = H_INI_MP(P, D, EXTRA) finds the monic column H of degree D from the
%   extended Sylvester matrix with 2*max(degrees) + EXTRA columns, and gives that
%   matrix's singular values. EXTRA defaults to 0. P is a cell of columns, lowest
%   power first.
%
%   Example:
%     h = h_ini_mp({[2; -3; 1], [3; -4; 1]}, 1, 0)
%
%   See also G_INI.

if nargin < 2, fail('argument', 'the polynomials p and the degree d are needed'); end
if nargin < 3, extra = 0; end
[h, ~, ~, sv] = library('agcd_start', 'P', p, 'd', d, 'opt', struct('start', 'pencil', 'pencil_extra', {extra}));
if h(end) ~= 0, h = h / h(end); end
end
