function name = called_function()
%CALLED_FUNCTION  The outermost public function of the toolbox on the call stack.

toolbox = fileparts(fileparts(mfilename('fullpath')));
frames = dbstack('-completenames');
name = 'slra';
for k = 1:numel(frames)
  [folder, file] = fileparts(frames(k).file);
  if strcmp(folder, toolbox), name = file; end
end
end
