# The tests of the C interface under AddressSanitizer with UndefinedBehaviorSanitizer, or those that
# use threads under ThreadSanitizer, as the third argument says. Clang builds them where it is
# installed, since it takes less than half of GCC's time for that. GTEST_FILTER picks other tests.
. "$(dirname "$0")/common.sh"

case $3 in
  # The long fits of these take minutes without optimization, and the property tests reach their code.
  address) sanitizers=address,undefined tests='*-*CancelIdent*:Identification.Finds*' ;;
  thread) sanitizers=thread tests='Threads.*:*Cancelling*' ;;
esac
if command -v clang++ >/dev/null; then export CC=clang CXX=clang++; fi

variant=$build_dir/variants/$3
cmake -S "$source_dir" -B "$variant" -DSLRA_SANITIZE=$sanitizers -DSLRA_BUILD_TESTS=ON -DSLRA_TEST_PROCESS=OFF \
  -DSLRA_BUILD_TOOLBOX=OFF -DCMAKE_BUILD_TYPE=None -DCMAKE_CXX_FLAGS=-D_GLIBCXX_ASSERTIONS >/dev/null
cmake --build "$variant" --target capi_tests >log 2>&1 || fail "$(cat log)"
# OpenBLAS's own threads are not instrumented. Older sanitizers need a fixed address space.
fixed=(setarch "$(uname -m)" -R)
"${fixed[@]}" true 2>/dev/null || fixed=()
OPENBLAS_NUM_THREADS=1 "${fixed[@]}" "$variant/tests/capi_tests" --gtest_brief=1 \
  --gtest_filter="${GTEST_FILTER:-$tests}"
