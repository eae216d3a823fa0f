# The part `r` of portability.sh: the archive builds its own library, and passes R CMD check.

[[ ! -e $build_dir/tests/same_commands.cmake ]] || share_objects_with_the_main_build
cmake -DSOURCE="$source_dir" -DBUILD="$work" -P "$source_dir/r/package.cmake"
unset SLRA_LIBRARY

# An empty repository, so that the check asks no server about other packages.
mkdir -p repository/src/contrib
touch repository/src/contrib/PACKAGES
echo "options(repos = c(CRAN = 'file://$work/repository'))" >profile
R_PROFILE_USER=$work/profile R CMD check --no-manual package/slra_*.tar.gz >check.log 2>&1 || true
grep -Eq '^Status: (OK|[0-9]+ NOTEs?)$' check.log ||
  fail "$(cat check.log && tail -n 60 slra.Rcheck/00install.out slra.Rcheck/tests/*.Rout*)"
grep -v '\.\.\. OK$' check.log
grep 'FAIL 0.*PASS [1-9]' slra.Rcheck/tests/testthat.Rout
if ldd slra.Rcheck/slra/libs/slra.so | grep libslra; then fail "the package needs a library outside it"; fi
