function folder = slra_build(build_folder)
%SLRA_BUILD  Build the toolbox from the prompt, and add it to the path.
%   SLRA_BUILD compiles a self-contained MEX file for the running host. It needs
%   Linux, CMake, a C++20 compiler, and GSL, LAPACKE and OpenBLAS as static
%   libraries. On Debian and Ubuntu:
%     apt-get install cmake g++ libgsl-dev liblapacke-dev libopenblas-dev
%
%   FOLDER = SLRA_BUILD(BUILD_FOLDER) builds there and not in build-mex beside
%   the sources, and returns the toolbox's folder, for ADDPATH next time.
%
%   Example, in the folder matlab of the sources:
%     folder = slra_build();

source = fileparts(fileparts(mfilename('fullpath')));
if nargin < 1, build_folder = fullfile(source, 'build-mex'); end
if ~ischar(build_folder), error('slra:argument', 'the build folder must be text'); end
if exist('OCTAVE_VERSION', 'builtin')
  [target, name, host] = deal('slra_octave_static', 'toolbox-static', '');
else
  [target, name, host] = deal('slra_matlab', 'toolbox', quoted(['-DMatlab_ROOT_DIR=', matlabroot()]));
end
% MATLAB's library path would give the build tools its own older libraries.
cmake = 'env -u LD_LIBRARY_PATH cmake';
commands = {sprintf('%s -S %s -B %s -DSLRA_BUILD_EXAMPLES=OFF %s', cmake, quoted(source), quoted(build_folder), host), ...
            sprintf('%s --build %s --target %s --parallel "$(nproc)"', cmake, quoted(build_folder), target)};
for k = 1:numel(commands)
  if system(commands{k}) ~= 0
    error('slra:build', 'this command failed, for the reason that it printed: %s', commands{k});
  end
end
folder = fullfile(build_folder, name);
addpath(folder);
% The .m files beside this one have no gateway, and would hide the built ones.
if strcmp(pwd(), fullfile(source, 'matlab')), cd(source); end
end

function text = quoted(text)
text = ['''', strrep(text, '''', '''\'''''), ''''];
end
