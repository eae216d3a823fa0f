# The R package's tests and manual, with the library of this build in place of its own.
. "$(dirname "$0")/../install/common.sh"

command -v R >/dev/null || { echo "SKIPPED: there is no R" && exit 77; }
cp -r "$source_dir/r" "$source_dir/capi" .
mkdir library
export R_LIBS=$work/library
SLRA_LIBRARY=$build_dir/libslra.so R CMD INSTALL --preclean --no-byte-compile r >log 2>&1 || fail "$(cat log)"
(cd r/tests && Rscript testthat.R)

# The code of the manual prints the text below it.
blocks() { sed -n "/^\`\`\`$1\$/,/^\`\`\`\$/{/^\`/!p}" "$source_dir/docs/r.md"; }
blocks r >manual.R
[[ -s manual.R ]] || fail "docs/r.md has no code"
Rscript manual.R | diff - <(blocks text) || fail "docs/r.md is out of date"
