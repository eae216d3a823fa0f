# The part `windows` of portability.sh: MinGW-w64 compiles every source, and links the DLL, the
# examples, the tests and MATLAB's MEX file. Nothing is run. Debian has no GSL or OpenBLAS for
# Windows, so they stand in with their headers and with import libraries made from their symbols.
. "$source_dir/tests/support/stand_in_matlab.sh"

tool=x86_64-w64-mingw32
root=$variant/root
native=/usr/lib/$(cc -dumpmachine)

# Makes the import library $2 for the DLL $1, of the symbols on standard input.
import_library() {
  { echo EXPORTS; sort -u; } >symbols.def
  $tool-dlltool --dllname "$1" --input-def symbols.def --output-lib "$2"
}

symbols_of() {
  nm -D --defined-only "${@:2}" | awk -v wanted="$1" '$3 ~ wanted { print $3, ($2 == "T" ? "" : "DATA") }'
}

if [[ ! -d $root ]]; then
  mkdir -p root/{include/openblas,lib,matlab/extern/lib/win64/mingw64}
  cp -r /usr/include/gsl root/include
  cp /usr/include/lapack*.h "/usr/include/$(cc -dumpmachine)"/openblas-pthread/*.h root/include/openblas
  sed -i s/OS_LINUX/OS_WINNT/ root/include/openblas/openblas_config.h
  symbols_of '^gsl_(multi|vector_[^_]*$|vector_(view|set)|matrix_[^_]*$|set_error|error)' "$native/libgsl.so" |
    import_library libgsl.dll root/lib/libgsl.a
  # As in MSYS2, LAPACKE is inside OpenBLAS.
  symbols_of '^(cblas_[dz]|LAPACKE_[dz].*_work|[dz][a-z0-9]*_$)' "$native"/lib{openblas,lapacke}.so |
    import_library libopenblas.dll root/lib/libopenblas.a
  $tool-ar rc root/lib/libgfortran.a
  make_stand_in_matlab "$work/root/matlab"
  for name in mex mx; do
    grep -oh "\b${name}[A-Z][A-Za-z]*" root/matlab/extern/include/mexproto.h |
      import_library lib$name.dll root/matlab/extern/lib/win64/mingw64/lib$name.lib
  done
  import_library libut.dll root/matlab/extern/lib/win64/mingw64/libut.lib <<<utIsInterruptPending
  mv root "$root"
fi

build -DCMAKE_SYSTEM_NAME=Windows -DCMAKE_SYSTEM_PROCESSOR=AMD64 \
  -DCMAKE_C_COMPILER=$tool-gcc-posix -DCMAKE_CXX_COMPILER=$tool-g++-posix \
  -DCMAKE_FIND_ROOT_PATH="$root" -DCMAKE_FIND_ROOT_PATH_MODE_{INCLUDE,LIBRARY,PACKAGE}=ONLY \
  -DSLRA_MKOCTFILE=OFF -DCMAKE_MODULE_LINKER_FLAGS="-L$root/lib" \
  -DMatlab_ROOT_DIR="$root/matlab" "$own_googletest"
$tool-g++-posix -std=c++20 -Wall -Wextra -Werror -fsyntax-only -I"$source_dir" \
  -isystem "$(mkoctfile -p OCTINCLUDEDIR)" "$source_dir/octave/interrupt.cpp"

exports_of() { $tool-objdump -p "$1" | sed -n '/Name Pointer\] Table/,/^$/s/^\t\[ *[0-9]*\] //p' | sort; }
diff <(declared_functions "$source_dir/capi/include/slra.h") <(exports_of "$variant/examples/libslra.dll") ||
  fail "the DLL must export what slra.h declares, and nothing else"

mex=$variant/toolbox/private/slra_gateway.mexw64
[[ $(exports_of "$mex" | grep -c '^mexFunction$\|^mexfilerequiredapiversion$') == 2 ]] ||
  fail "the MEX file lacks an entry point"
if $tool-objdump -p "$mex" | grep 'DLL Name: .*\(stdc++\|gcc\|pthread\|slra\)'; then
  fail "the MEX file needs the DLLs above, which MATLAB would not find"
fi

# GCC aligns the stack to only 16 bytes there, so an aligned move of a wide vector could crash.
find "$variant/slra" -path '*slra_loops_avx*' -name '*.obj' -exec $tool-objdump -d {} + >loops.txt
grep -q 'vmovupd.*%zmm' loops.txt || fail "the tuned loops were not found"
if grep -m3 -E 'vmov(ap[sd]|dqa[0-9]*) .*(%[yz]mm.*\(|\(.*%[yz]mm)' loops.txt; then
  fail "the tuned loops have aligned moves, such as those above"
fi
