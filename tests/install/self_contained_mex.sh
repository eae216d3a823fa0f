# slra_build links the gateway as for MATLAB, here against Octave's headers. That MEX file shares no
# symbol of its libraries with the host, and passes the toolbox's tests.
. "$(dirname "$0")/common.sh"

share_objects_with_the_main_build
copy_sources_to slra
octave --eval "run_from = pwd(); cd('slra/matlab'); slra_build('$work/slra/build'); cd(run_from);
  assert(norm(agcd({[1 -3 2], [1 -4 3]}) - [1 -1]) < 1e-12)" >log || fail "$(cat log)"
toolbox=slra/build/toolbox-static
mex=$toolbox/private/slra_gateway.mex
[[ $(nm -D --defined-only $mex | awk '$3 !~ /^__octave_mex_/ { print $3 }') == mexFunction ]] || fail "it exports more than mexFunction"
# Whatever it imports is the C, the unwinder's or the Fortran runtime's, or the host's.
if nm -D --undefined-only $mex | awk '$1 == "U" { print $2 }' |
  grep -v '@GLIBC_\|@GCC_\|@GFORTRAN_\|^mx[A-Z]\|^mex[A-Z]\|^octave_interrupt_state$'; then
  fail "it imports the symbols above"
fi
if readelf -d $mex | grep 'NEEDED.*\(blas\|lapack\|gsl\|stdc++\|slra\)'; then fail "it needs the libraries above"; fi
# The host throws through the gateway when it has no memory to make this array full.
(
  ulimit -v 1500000
  OPENBLAS_NUM_THREADS=1 octave --path $toolbox --path "$source_dir/tests/toolbox/support" --eval "
    expect_error('outOfMemory', 'memory', @() slra(sparse(17000, 17000), struct('m', 3), 2)); disp('alive')"
) | grep alive || fail "an exception of the host ends it"
for suite in slra agcd ident hard_inputs misuse starts; do
  octave --path $toolbox --path "$source_dir/tests/toolbox/support" --eval "run_tests('test_$suite')"
done
