# Sourced after install/common.sh.

# R CMD check on the archive, which installs it in slra.Rcheck and runs its examples and tests.
check_r_package() {
  # An empty repository, so that the check asks no server about other packages.
  mkdir -p repository/src/contrib
  touch repository/src/contrib/PACKAGES
  echo "options(repos = c(CRAN = 'file://$work/repository'))" >profile
  R_PROFILE_USER=$work/profile R CMD check --no-manual "$1" >check.log 2>&1 || true
  grep -Eq '^Status: (OK|[0-9]+ NOTEs?)$' check.log ||
    fail "$(cat check.log && tail -n 60 slra.Rcheck/00install.out slra.Rcheck/tests/*.Rout*)"
  grep -v 'OK$' check.log | sed -n '/NOTE$/,$p'
  grep -h 'FAIL 0.*PASS [1-9]' slra.Rcheck/tests/testthat.Rout
}
