function yes = has_display()
%HAS_DISPLAY  Whether there is a display to draw on.

if exist('OCTAVE_VERSION', 'builtin')
  yes = ~isempty(available_graphics_toolkits()) && (~isunix() || ismac() || ~isempty(getenv('DISPLAY')));
else
  yes = usejava('desktop');
end
end
