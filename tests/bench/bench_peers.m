function bench_peers()
%BENCH_PEERS  slra_modes beside harminv and the subspace method (HSVD), on planted signals.
%   Prints the time, and the root mean square distance from each true frequency to the nearest one
%   found, in cycles over the record. The time is the median over ten seeds, and the
%   mean square is taken over them too.

addpath(fullfile(getenv('SLRA_REFERENCE_DIR'), 'tools'));
fprintf('\n%-14s %22s %22s %22s\n', 'ms; error', 'slra_modes', 'HSVD', 'harminv');
methods = {@by_modes, @by_subspace, @by_harminv};
for name = {'three_tones', 'slow_sines', 'string', 'mains', 'bridge', 'lines', 'narrow_lines', 'many_lines', 'long_ring'}
  figures = zeros(10, 6);
  for seed = 1:10
    c = planted_signal(name{1}, 200 + seed);
    [exact, ~, info] = slra_modes(c.clean, c.rank);
    assert(info.fmin < 1e-12 * norm(c.clean) ^ 2);
    for k = 1:3
      [found, seconds] = methods{k}(c, exact.frequency);
      apart = abs(mod(found(:) - exact.frequency' + 0.5, 1) - 0.5);
      figures(seed, 2 * k - [1, 0]) = [1e3 * seconds, numel(c.y) * sqrt(mean(min(apart, [], 1) .^ 2))];
    end
  end
  summary = [median(figures(:, 1:2:end)); sqrt(mean(figures(:, 2:2:end) .^ 2))];
  fprintf('%-14s %s\n', name{1}, sprintf('%12.3g %10.2g', summary));
end
end

function [frequencies, seconds] = by_modes(c, ~)
start = tic();
modes = slra_modes(c.y, c.rank);
seconds = toc(start);
frequencies = modes.frequency;
end

% ARPACK on the Hankel matrix with half as many rows as samples, with products by Fourier transforms.
function [frequencies, seconds] = by_subspace(c, ~)
start = tic();
height = floor(numel(c.y) / 2);
spectrum = fft(c.y, 2 ^ nextpow2(numel(c.y)));
product = @(u) correlation(spectrum, correlation(spectrum, u, numel(c.y) - height + 1, c.y), height, c.y);
[U, ~] = eigs(product, height, c.rank, 'lm', struct('issym', isreal(c.y), 'isreal', isreal(c.y), 'tol', 1e-8));
frequencies = angle(eig(U(1:end - 1, :) \ U(2:end, :))) / (2 * pi);
seconds = toc(start);
end

function out = correlation(spectrum, x, count, y)
out = ifft(spectrum .* conj(fft(x, numel(spectrum))));
out = out(1:count);
if isreal(y), out = real(out); end
end

% harminv needs a band, and is given the true one with a margin. That is cut into parts of about
% five modes each. It keeps every mode that it finds, and the better of two sizes of
% its basis counts, with the time of that run alone.
function [frequencies, seconds] = by_harminv(c, truth)
file = tempname();
cleanup = onCleanup(@() delete(file));
stream = fopen(file, 'w');
if isreal(c.y), fprintf(stream, '%.12g\n', c.y); else, fprintf(stream, '%.12g%+.12gi\n', [real(c.y), imag(c.y)]'); end
fclose(stream);
margin = 0.1 * (max(truth) - min(truth)) + 2 / numel(c.y);
band = [max(min(truth) - margin, -0.5), min(max(truth) + margin, 0.5)];
edges = linspace(band(1), band(2), 1 + ceil(numel(truth) / 5));
bands = sprintf('%.9f-%.9f ', [edges(1:end - 1); edges(2:end)]);
[frequencies, seconds, least] = deal([], NaN, Inf);
for count = [30, 100]
  start = tic();
  [status, printed] = system(sprintf('harminv -n -F -Q 0 -E 1e300 -f %d -- %s < %s', count, bands, file));
  took = toc(start);
  assert(status == 0, 'harminv failed: %s', printed);
  found = str2double(regexp(printed, '(?<=\n)[^,]+', 'match'))';
  miss = norm(min([abs(found - truth'); 1 + 0 * truth'], [], 1));
  if miss < least, [frequencies, seconds, least] = deal(found, took, miss); end
end
end
