#!/usr/bin/env bash
# Builds and tests one part of ./run portability. The arguments are the source folder, the build
# folder and the part. Each part keeps a folder in variants/, so that a second run only does what is
# left. To save time, only the tuned loops are optimized fully. Each compiler has a fixed version, so
# its warnings are errors.
. "$(dirname "$0")/../install/common.sh"
. "$source_dir/tests/portability/downloads.sh"

part=$3
variant=$build_dir/variants/$part
mkdir -p "$variant"
emulator=()
program_suffix=
shared_library=libslra.so
own_googletest=-DSLRA_GOOGLETEST_SOURCE=/usr/src/googletest

build() {
  cmake -S "$source_dir" -B "$variant" -G "Unix Makefiles" -DCMAKE_BUILD_TYPE=None -DSLRA_BUILD_TESTS=ON \
    -DSLRA_TEST_PROCESS=OFF -DSLRA_WARNINGS_AS_ERRORS=ON -DCMAKE_CXX_COMPILER_LAUNCHER=ccache "$@" >/dev/null
  cmake --build "$variant" -- -k >"$variant/build.log" 2>&1 ||
    fail "$(grep -v '^\[ *[0-9]*%\] ' "$variant/build.log")"
}

# Runs the engine's and the C interface's tests, unless these very files have passed before.
run_tests() {
  local name program state failed=
  for name in engine capi; do
    program=$variant/tests/${name}_tests$program_suffix
    state=$(cat "$variant/$shared_library" "$program" "$source_dir/docs/options.md" | cksum)
    [[ $state != "$(cat "$variant/$name.passed" 2>/dev/null)" ]] || continue
    if "${emulator[@]}" "$program" --gtest_brief=1; then
      echo "$state" >"$variant/$name.passed"
    else
      failed+=" $name"
    fi
  done
  [[ -z $failed ]] || fail "the tests of$failed"
  expect_the_three_polynomials_roots "$("${emulator[@]}" "$variant/examples/common_divisor$program_suffix")"
  [[ -n $program_suffix ]] || bash "$source_dir/tests/install/tuned_objects.sh" "$source_dir" "$variant"
}

case $part in
  gcc11)
    CC=gcc-11 CXX=g++-11 build -DCMAKE_CXX_FLAGS=-O1
    run_tests
    ;;
  clang)  # With libc++, the standard library of macOS.
    CC=clang-16 CXX=clang++-16 build -DCMAKE_CXX_FLAGS="-O1 -stdlib=libc++" $own_googletest
    run_tests
    ;;
  arm | windows | debian13 | python | r)
    . "$source_dir/tests/portability/$part.sh"
    ;;
esac
