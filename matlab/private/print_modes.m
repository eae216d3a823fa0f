function print_modes(modes, info)
%PRINT_MODES  The table of modes, with each value rounded to its standard error.

[count, channels] = size(modes.amplitude);
cells = {'frequency', 'decay', 'damping', 'power', 'channel', 'amplitude', 'phase'};
for k = 1:count
  shared = {measured(modes.frequency(k), modes.frequency_error(k)), ...
            measured(modes.decay(k), modes.decay_error(k)), ...
            sprintf('%.3g', modes.damping(k)), sprintf('%d', modes.power(k))};
  for c = 1:channels
    cells(end + 1, :) = [shared, {sprintf('%d', c), ...
                                  measured(modes.amplitude(k, c), modes.amplitude_error(k, c)), ...
                                  measured(modes.phase(k, c), modes.phase_error(k, c))}]; %#ok<AGROW>
    shared(:) = {''};
  end
end
cells = cells(:, [true, true, true, any(modes.power > 0), channels > 1, true, true]);
layout = [sprintf('  %%%ds', max(cellfun('length', cells), [], 1)), '\n'];
for k = 1:size(cells, 1) * (count > 0), fprintf(layout, cells{k, :}); end
if count == 0, fprintf('No modes.\n'); end
fprintf('Rank %d, noise %.3g. %s\n', info.rank, info.noise, info.message);
end

function words = measured(value, deviation)
if ~(deviation > 0 && deviation < Inf)
  words = sprintf('%.7g', value);
  if deviation ~= 0, words = [words, ' +- Inf']; end
  return
end
% The error has two digits, and the value ends at the same place.
place = floor(log10(deviation)) - 1;
first = floor(log10(max(abs(value), deviation)));
if place >= -9 && first < 7
  words = sprintf('%.*f +- %.*f', max(0, -place), value, max(0, -place), deviation);
else
  words = sprintf('%.*e +- %.1e', min(first - place, 14), value, deviation);
end
end
