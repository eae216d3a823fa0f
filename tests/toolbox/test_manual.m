function tests = test_manual()
% The examples, the help texts' examples and the manual's code all run.
tests = localfunctions();
end

function the_examples_run()
folder = fileparts(which('slra_demo'));
scripts = [dir(fullfile(folder, 'example_*.m')); dir(fullfile(folder, 'slra_demo.m'))];
assert(numel(scripts) >= 12);
for script = scripts'
  seed(1);
  assert(~isempty(printed_by(script.name(1:end - 2))), script.name);
end
end

function each_help_text_has_an_example_that_runs()
folder = fileparts(which('agcd'));
for file = dir(fullfile(folder, '*.m'))'
  code = regexp(fileread(fullfile(folder, file.name)), '%   Example:\n((%     [^\n]*\n)+)', 'tokens', 'once');
  assert(~isempty(code) && ~isempty(printed_by(regexprep(code{1}, '(^|\n)%', '$1'))), file.name);
end
end

function the_manuals_code_runs()
root = fileparts(fileparts(fileparts(mfilename('fullpath'))));
count = 0;
for page = [dir(fullfile(root, 'README.md')); dir(fullfile(root, 'docs', '*.md'))]'
  for block = regexp(fileread(fullfile(page.folder, page.name)), '```matlab\n(.*?)```', 'tokens')
    seed(1);
    assert(~isempty(printed_by(strrep(block{1}{1}, 'addpath build/toolbox', ''))), page.name);
    count = count + 1;
  end
end
assert(count >= 6);
end
