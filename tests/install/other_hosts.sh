# What can be tried of the hosts that are not here, on stand-ins that follow their sources and
# documentation. It shows that we do what they ask, and not that they ask for nothing else.
. "$(dirname "$0")/common.sh"
. "$source_dir/tests/support/stand_in_matlab.sh"
[[ $(uname -sm) == "Linux x86_64" ]] || exit 77
share_objects_with_the_main_build
copy_sources_to slra
solves="assert(norm(agcd({[1 -3 2], [1 -4 3]}) - [1 -1]) < 1e-12)"
exports_of() { nm -D --defined-only "$1" | awk '{ print $3 }' | LC_ALL=C sort | xargs; }

# From Octave 9, the flag of Ctrl-C is atomic.
mkdir octave9
printf '#include <atomic>\nextern "C" { extern std::atomic<int> octave_interrupt_state; }\n' >octave9/quit.h
cat >interrupt_test.cpp <<'END'
#include "octave/interrupt.cpp"
std::atomic<int> octave_interrupt_state;
int main() {
  const bool before = slra::gateway::interrupt_is_pending();
  ++octave_interrupt_state;
  return before || !slra::gateway::interrupt_is_pending();
}
END
c++ -std=c++20 -Wall -Wextra -Werror -Ioctave9 -Islra interrupt_test.cpp -o interrupt_test
./interrupt_test || fail "an atomic flag is not read"

# From Octave 10, mkoctfile --mex adds a symbol that the MEX file must export.
echo 'const int __octave_mex_soversion__ = 1;' >soversion.c
cat >mkoctfile <<END
#!/bin/sh
if [ "\$1" = --mex ]; then set -- "$work/soversion.c" "\$@"; fi
exec "$(command -v mkoctfile)" "\$@"
END
chmod +x mkoctfile
cmake -S slra -B slra/build -DSLRA_MKOCTFILE="$work/mkoctfile" >/dev/null
cmake --build slra/build --target slra_octave_package >log 2>&1 || fail "$(cat log)"
[[ $(exports_of slra/build/toolbox-package/private/slra_gateway.mex) == "__octave_mex_soversion__ mexFunction" ]] ||
  fail "the MEX file hides Octave's version symbol"

# MATLAB: slra_build takes its branch for that host, with a string as its argument. The MEX file
# then runs in Octave, which supplies what the empty libraries do not.
matlab="$work/MATLAB R2024b"
make_stand_in_matlab "$matlab"
mkdir -p "$matlab/bin/glnxa64" host/@string
for name in mex mx ut; do
  { [[ $name != ut ]] || echo '_Bool utIsInterruptPending(void) { return 0; }'; } |
    cc -shared -fPIC -x c - -Wl,-soname,lib$name.so -o "$matlab/bin/glnxa64/lib$name.so"
done
echo "function root = matlabroot(), root = '$matlab'; end" >host/matlabroot.m
echo "function count = maxNumCompThreads(), count = 2; end" >host/maxNumCompThreads.m
echo "function s = string(text), s = class(struct('text', text), 'string'); end" >host/@string/string.m
echo "function text = char(s), text = s.text; end" >host/@string/char.m
sed -i "s/exist('OCTAVE_VERSION', 'builtin')/false/" slra/matlab/slra_build.m
octave --path "$work/host" --path "$work/slra/matlab" --eval "slra_build(string('slra/build'))" >log 2>&1 ||
  fail "$(cat log)"
[[ ! -e $matlab/started ]] || fail "the build started MATLAB"
mex=slra/build/toolbox/private/slra_gateway
[[ $(exports_of $mex.mexa64) == "mexFunction mexfilerequiredapiversion" ]] || fail "it exports $(exports_of $mex.mexa64)"
mv $mex.mexa64 $mex.mex
octave --path slra/build/toolbox --eval "$solves"
