# Sourced by ./run, whose `need` it uses: the tools and the jobs of the Python and R packages.

# The system's own, where it has one: `need` installs its headers, and a bare Debian runs its wheels.
python=$(PATH=/usr/bin:$PATH command -v python3 || echo /usr/bin/python3)
python_tools=$PWD/build/python-tools
with_python=(-DSLRA_BUILD_PYTHON=ON -DPython_EXECUTABLE="$python_tools/bin/python")

# Makes build/python-NAME from python/requirements-NAME.txt, unless that is done.
python_environment() {
  local folder=build/python-$1 requirements=python/requirements-$1.txt
  cmp -s "$requirements" "$folder/requirements.txt" && return
  need python3-venv python3-dev
  echo "Installing $requirements"
  "$python" -m venv --clear "$folder"
  "$folder/bin/pip" install --quiet --disable-pip-version-check --no-compile -r "$requirements"
  cp "$requirements" "$folder/requirements.txt"
}

prepare_host_tests() {
  need r-base-core r-cran-testthat
  # NumPy 1.24 has no wheels for a later Python. There its test is reported as skipped.
  if "$python" -c 'import sys; sys.exit(sys.version_info >= (3, 12))'; then python_environment oldest; fi
}

bench_python() {
  PYTHONPATH=build/python OPENBLAS_NUM_THREADS=1 "$python_tools/bin/python" python/bench/bench.py
}

package_hosts() {
  need r-base-core
  python_environment tools
  cmake -DSOURCE="$PWD" -DBUILD="$PWD/build" -P r/package.cmake
  bash python/package.sh "$PWD" "$PWD/build"
}

# Before these parts of ./run portability.
prepare_host_parts() {
  if [[ " $* " == *" r "* ]]; then need r-base-core r-cran-testthat; fi
  if [[ " $* " == *" python "* ]]; then
    need git debootstrap debian-archive-keyring
    python_environment tools
  fi
}
