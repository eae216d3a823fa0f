# The archive and the .deb hold a library that works, and pkg install builds the Octave package.
. "$(dirname "$0")/common.sh"

cmake --build "$build_dir" --target slra_packages >/dev/null
mkdir archive
tar -xzf "$build_dir"/package/libslra-*.tar.gz -C archive
dpkg-deb --extract "$build_dir"/package/libslra_*.deb deb
dpkg-deb --field "$build_dir"/package/libslra_*.deb Depends | grep libgsl || fail "the .deb lacks its dependencies"
for root in archive deb; do
  folder=$work/$(dirname "$(find $root -name libslra.so)")
  cc "$source_dir/capi/examples/common_divisor.c" -I"$(dirname "$(find $root -name slra.h)")" -L"$folder" -lslra -lm -o user
  expect_the_three_polynomials_roots "$(LD_LIBRARY_PATH=$folder ./user)"
done

share_objects_with_the_main_build
export TMPDIR=$work
settings="pkg prefix $work/packages $work/packages; pkg local_list $work/list;"
install="$settings pkg install -local $(echo "$build_dir"/package/slra-octave-*.tar.gz)"
if CMAKE_TOOLCHAIN_FILE='' CXX=the-users-compiler octave --eval "$install" >log 2>&1 || ! grep -q the-users-compiler log; then
  fail "pkg install ignores CXX: $(cat log)"
fi
octave --eval "$install"
expect_the_three_polynomials_roots "$(octave --eval "$settings pkg load slra;
  run(fullfile(fileparts(which('agcd')), 'examples', 'slra_demo.m'))")"
