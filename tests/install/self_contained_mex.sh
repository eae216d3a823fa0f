# slra_build links the gateway as for MATLAB, here against Octave's headers. That MEX file shares no
# symbol of its libraries with the host, and passes the toolbox's tests.
. "$(dirname "$0")/common.sh"

octave --eval "run_from = pwd(); cd('$source_dir/matlab'); slra_build('$work/build'); cd(run_from);
  assert(norm(agcd({[1 -3 2], [1 -4 3]}) - [1 -1]) < 1e-12)" >log || fail "$(cat log)"
mex=build/toolbox-static/private/slra_gateway.mex
[[ $(nm -D --defined-only $mex | awk '{ print $3 }') == mexFunction ]] || fail "it exports more than mexFunction"
# Whatever it imports is the C or the Fortran runtime's, or the host's.
if nm -D --undefined-only $mex | awk '$1 == "U" { print $2 }' |
  grep -v '@GLIBC_\|@GFORTRAN_\|^mx[A-Z]\|^mex[A-Z]\|^octave_interrupt_state$'; then
  fail "it imports the symbols above"
fi
if readelf -d $mex | grep 'NEEDED.*\(blas\|lapack\|gsl\|stdc++\|slra\)'; then fail "it needs the libraries above"; fi
for suite in slra agcd ident hard_inputs misuse starts; do
  octave --path build/toolbox-static --path "$source_dir/tests/toolbox/support" --eval "run_tests('test_$suite')"
done
