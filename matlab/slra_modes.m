function [modes, yh, info] = slra_modes(y, r, opt)
%SLRA_MODES  Frequencies, decays and amplitudes of a signal, with standard errors.
%   MODES = SLRA_MODES(Y, R) finds the sum of R exponentials that is nearest to
%   Y in least squares. It needs no start. A real oscillation counts as two
%   exponentials. If R is absent or empty, the data choose it, together with a
%   model of the noise. Y is real or complex, with a column for each channel;
%   the channels share the frequencies and decays. NaN is a gap.
%
%   With t measured from the first sample, each channel is the sum of
%     amplitude * t^power * exp(-decay * t) * cos(2*pi*frequency*t + phase),
%   with exp(1i * ...) in place of the cosine for complex data. MODES has a row
%   for each mode in these fields, sorted by frequency:
%     frequency, decay   in cycles and nepers for each unit of time
%     damping            the damping ratio
%     amplitude, phase   a column for each channel
%     power              0, except for a trend or a repeated pole
%     frequency_error, decay_error, amplitude_error, phase_error
%                        standard errors; 0 for what is held fixed
%     strength           the mode's root mean square over the data's
%     significance       how many standard deviations it stands above the noise
%     is_complex         whether the data were complex
%
%   SLRA_MODES(Y, R) with no output prints the table, and plots the fit where
%   there is a display.
%
%   [MODES, YH, INFO] = SLRA_MODES(Y, R, OPT) also gives the fit YH, shaped
%   like Y, and takes the options:
%     dt             the time between samples; 1 by default
%     t              the time of each sample, if they are uneven
%     max_frequency  how high to look for frequencies
%     v              weights: one for each channel, sample or entry of Y
%     poles          'free' (default), 'stable', 'undamped' or 'real'
%     known          exponents -decay + 2i*pi*frequency that are held fixed
%     trend          the degree of a polynomial that is fitted along; 0 is an
%                    offset. Like KNOWN, it does not count in R.
%     band           [low high] fits and lists only the modes in that band
%     noise          'white' is plain least squares, and 'coloured' fits a model
%                    of the noise too. The default does that if R is not given.
%     noise_covariance   that of the samples of a channel, if it is known
%     ambient        1 says that Y is a response to random forces. YH is then
%                    the fit of INFO.correlations.
%     disp           'iter' reports the progress of a long call
%   as well as SLRA's maxiter, starts and threads. INFO has the fields:
%     rank, fmin     R, and the weighted sum of squares of Y - YH
%     noise          the standard deviation of a sample of weight 1
%     white          whether the residual is white noise
%     noise_filter   the polynomial that whitens it, which the errors allow for
%     origin         the time of the first sample
%     ranks, costs, criteria   each rank that was tried, if the data chose it
%     stabilization  a row [rank, frequency, decay] for each mode of those
%     status, message, accuracy, iter, start, time   as for SLRA
%
%   Example:
%     t = (0:999)' / 1000;
%     y = exp(-3 * t) .* cos(2 * pi * 50 * t) + 0.5 * sin(2 * pi * 57 * t) + 0.1 * randn(1000, 1);
%     slra_modes(y, [], struct('dt', 1 / 1000))
%
%   See also SLRA_SYNTHESIZE, SLRA_RESPONSE, SLRA.

if nargin < 1, fail('argument', 'needs the samples y'); end
if nargin < 2, r = []; end
if nargin < 3, opt = []; end
opt = as_options(opt);
if ndims(y) > 2, fail('argument', 'y must have a column for each channel, but has %d dimensions', ndims(y)); end
if isequal(option(opt, 'dt', []), 0), fail('argument', 'opt.dt must be above 0'); end
if isfield(opt, 'w') && ~isfield(opt, 'v'), warn('unknownOption', 'opt.w is not read here; the weights are opt.v'); end
[found, yh, info, table] = library('modes', 'y', y, 'r', r, 't', option(opt, 't', []), ...
                                   'v', option(opt, 'v', []), 'opt', opt);
announce(info, opt);
if nargout > 0
  modes = found;
  return
end
print_modes(table, info);
if has_display(), plot_modes(y, yh, found, info, opt); end
end
