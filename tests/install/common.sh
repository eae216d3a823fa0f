# Sourced by each script here. The arguments are the source folder and the build folder.
set -euo pipefail
source_dir=$1
build_dir=$2
jobs=$(getconf _NPROCESSORS_ONLN)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
unset MAKEFLAGS MAKELEVEL

fail() {
  echo "FAILED: $*" >&2
  exit 1
}

octave() { octave-cli --quiet --norc --no-history "$@"; }

expect_the_three_polynomials_roots() {
  grep -q 'polynomials: 10.123 and 1.149, at distance 4.0213e-04' <<<"$1" || fail "the demo printed: $1"
}
