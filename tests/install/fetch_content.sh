# Another project builds the library from a git URL, with no Octave in the way.
. "$(dirname "$0")/common.sh"

share_objects_with_the_main_build
copy_sources_to origin
rm -r origin/{matlab,octave}
mkdir origin/build  # The clone replaces its whole folder, so it must bring this one along.
touch origin/build/empty
git -C origin init --quiet --initial-branch=main
git -C origin add .
git -C origin -c user.name=test -c user.email=test@example.invalid commit --quiet --message=snapshot
cat >CMakeLists.txt <<END
cmake_minimum_required(VERSION 3.21)
project(user C)
include(FetchContent)
FetchContent_Declare(slra GIT_REPOSITORY "file://$work/origin" GIT_TAG main
  SOURCE_DIR "$work/slra" BINARY_DIR "$work/slra/build")
FetchContent_MakeAvailable(slra)
add_executable(user "$source_dir/capi/examples/common_divisor.c")
target_link_libraries(user slra::slra m)
END
cmake -S . -B user >/dev/null
cmake --build user >/dev/null
expect_the_three_polynomials_roots "$(user/user)"
