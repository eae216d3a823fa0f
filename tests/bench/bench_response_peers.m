function bench_response_peers()
%BENCH_RESPONSE_PEERS  slra_response beside scikit-rf's vector fitting, and a band beside harminv.
%   The environment variable SLRA_PYTHON names a Python that has scikit-rf.

folder = getenv('SLRA_REFERENCE_DIR');
addpath(fullfile(folder, 'tools'));
warning('off', 'slra:unstable');
file = tempname();
cleanup = onCleanup(@() delete(file));

fprintf('\n%-22s %24s %24s\n', 'cost; seconds', 'slra_response', 'scikit-rf');
for row = table_rows(fullfile(folder, 'data', 'best-known-responses.tsv'))
  if row.relative, continue, end  % Its vector fitting takes no weights.
  data = row.data(:, [1, 2 * row.first_response:2 * row.last_response + 1]);
  start = tic();
  [~, ~, info] = slra_response(complex(data(:, 2:2:end), data(:, 3:2:end)), data(:, 1), row.order);
  seconds = toc(start);
  save('-ascii', '-double', file, 'data');
  [status, printed] = system(sprintf('"%s" "%s" "%s" %d', getenv('SLRA_PYTHON'), ...
                                     fullfile(fileparts(mfilename('fullpath')), 'vector_fitting.py'), file, row.order));
  assert(status == 0, 'scikit-rf failed: %s', printed);
  fprintf('%-18s %3d %s\n', row.file, row.order, sprintf(' %14.6g %9.2f', info.fmin, seconds, sscanf(printed, '%f')));
end

[y, step, band, published] = nmr_spectrum();
miss = @(found) max(min(abs(found(:) - published), [], 1));
fprintf('\nThe band of eight lines: rows, the worst miss of a published line in Hz, and seconds\n');
start = tic();
modes = slra_modes(y, [], struct('dt', step, 'band', band));
fprintf('%-22s %4d %8.2f %8.2f\n', 'slra_modes', numel(modes.decay), miss(modes.frequency), toc(start));
stream = fopen(file, 'w');
fprintf(stream, '%.12g%+.12gi\n', [real(y), imag(y)]');
fclose(stream);
for count = [30, 100]
  start = tic();
  [status, printed] = system(sprintf('harminv -n -F -Q 0 -E 1e300 -t %g -f %d -- %.9f-%.9f < "%s"', step, count, band, file));
  seconds = toc(start);
  assert(status == 0, 'harminv failed: %s', printed);
  found = str2double(regexp(printed, '(?<=\n)[^,]+', 'match'));
  fprintf('%-22s %4d %8.2f %8.2f\n', sprintf('harminv, basis of %d', count), numel(found), miss([found, Inf]), seconds);
end
end
