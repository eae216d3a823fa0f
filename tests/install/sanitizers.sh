# The tests of the C interface under AddressSanitizer with UndefinedBehaviorSanitizer, and those that
# use threads under ThreadSanitizer.
. "$(dirname "$0")/common.sh"

sanitize() {
  cmake -S "$source_dir" -B "$1" -DSLRA_SANITIZE="$2" -DSLRA_BUILD_TESTS=ON -DSLRA_BUILD_TOOLBOX=OFF \
    -DCMAKE_BUILD_TYPE=None -DCMAKE_CXX_FLAGS=-D_GLIBCXX_ASSERTIONS >/dev/null
  cmake --build "$1" --target capi_tests --parallel "$jobs" >/dev/null
  # OpenBLAS's own threads are not instrumented. Older sanitizers need a fixed address space.
  local fixed=(setarch "$(uname -m)" -R)
  "${fixed[@]}" true 2>/dev/null || fixed=()
  OPENBLAS_NUM_THREADS=1 "${fixed[@]}" "$1/tests/capi_tests" --gtest_brief=1 --gtest_filter="$3"
}

sanitize address address,undefined '*'
sanitize thread thread 'Threads.*:*Cancelling*'
