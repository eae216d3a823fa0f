#!/usr/bin/env bash
# Lints all sources. The argument is a build folder that is configured with the tests.
set -euo pipefail
build=$(realpath "$1")
cd "$(dirname "$0")/../.."

find slra capi matlab octave python/binding r/src/*.[ch] tests \( -name '*.[ch]' -o -name '*.[ch]pp' \) -print0 |
  xargs -0 clang-format --dry-run --Werror
python3 tests/lint/matlab_syntax.py matlab
python3 tests/lint/source_rules.py slra capi matlab octave
"$build/python-tools/bin/ruff" check --no-cache python tests/portability tests/bench
"$build/python-tools/bin/ruff" format --no-cache --diff python tests/portability tests/bench
"$build/python-tools/bin/mypy" --cache-dir "$build/mypy"
Rscript -e 'lints <- lintr::lint_package("r"); print(lints); quit(status = length(lints) > 0)'
python3 tests/lint/tidy.py "$build"
echo "Lint passed."
