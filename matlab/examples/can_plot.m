function yes = can_plot()
%CAN_PLOT  Whether there is a display for the examples to draw on.
%
%   Example:
%     if can_plot(), plot(1:3); end

if exist('OCTAVE_VERSION', 'builtin')
  yes = ~isempty(available_graphics_toolkits()) && (~isunix() || ismac() || ~isempty(getenv('DISPLAY')));
else
  yes = usejava('desktop');
end
end
