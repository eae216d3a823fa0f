function run_tests(name)
%RUN_TESTS  Runs the local functions of the test file NAME, and fails if any of them does.

addpath(fileparts(fileparts(mfilename('fullpath'))), fullfile(fileparts(which('agcd')), 'examples'));
tests = feval(name);
failed = 0;
for k = 1:numel(tests)
  seed(k);
  try
    tests{k}();
  catch failure
    failed = failed + 1;
    fprintf('FAILED %s: %s\n', func2str(tests{k}), failure.message);
    for frame = failure.stack(1:min(end, 3))'
      fprintf('    in %s, line %d\n', frame.name, frame.line);
    end
  end
end
fprintf('%s: %d passed, %d failed\n', name, numel(tests) - failed, failed);
if failed > 0 || isempty(tests), error('tests:failed', '%s failed', name); end
end
