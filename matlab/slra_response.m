function [modes, Hh, info] = slra_response(H, f, r, opt)
%SLRA_RESPONSE  Poles and residues of a measured frequency response, with standard errors.
%   MODES = SLRA_RESPONSE(H, F, R) finds the real system with R poles that is
%   nearest to H in least squares. It needs no start. A pair counts as two
%   poles. If R is absent or empty, the data choose it. H has a row for each
%   frequency and a column for each response, or is outputs x inputs x
%   frequencies. The responses share the poles, and NaN is a gap. F is in
%   cycles for each unit of time, in any order and at any spacing.
%
%   With s = 2i*pi*F, each response is the sum of
%     residue / (s - pole)^(power + 1), with its conjugate for a pair,
%   plus constant + slope * s. MODES has a row for each real pole and each pair:
%     frequency, decay   the pole is -decay + 2i*pi*frequency
%     damping            the damping ratio
%     residue            a column for each response
%     power              0, except for a repeated pole
%     frequency_error, decay_error   standard errors
%     strength, significance         as for SLRA_MODES
%
%   SLRA_RESPONSE(H, F, R) with no output prints the table, and plots the fit
%   where there is a display.
%
%   [MODES, HH, INFO] = SLRA_RESPONSE(H, F, R, OPT) also gives the fit HH,
%   shaped like H, and takes the options:
%     v       weights: one for each frequency, response or entry of H; or
%             'relative', for 1 ./ abs(H) .^ 2
%     poles   'stable' (default), 'free', or 'real', which are stable too
%     trend   0 (default) fits the constant, 1 the slope too, and -1 neither
%     band    [low high] fits only these frequencies
%     dt      fits a model in discrete time, with z = exp(s * dt) in place of s
%     noise   'white' chooses R as if any residual were white noise
%   as well as SLRA's maxiter, starts, threads and disp. INFO has the fields of
%   SLRA_MODES, and these:
%     poles            all R of them
%     constant, slope  one for each response
%     sys              a real model that gives HH: an ss object or, without
%                      the control package, a struct with a, b, c and d
%     instability      why SYS is not stable, if it is not. This is also given
%                      as the warning slra:unstable.
%
%   Example:
%     f = (1:400)' / 4; s = 2i * pi * f;
%     H = 2e4 ./ (s .^ 2 + 5 * s + 1.6e4) + 1e5 ./ (s .^ 2 + 20 * s + 1.5e5);
%     slra_response(H + 0.1 * complex(randn(400, 1), randn(400, 1)), f)
%
%   See also SLRA_MODES, IDENT.

if nargin < 2, fail('argument', 'needs the response H and the frequencies f'); end
if nargin < 3, r = []; end
if nargin < 4, opt = []; end
[found, Hh, info, table] = fit_response('response', H, f, r, as_options(opt), ndims(H) > 2);
if nargout > 0
  modes = found;
  return
end
print_modes(table, info);
if has_display(), plot_response(H, Hh, f, found); end
end
