# The R package passes R CMD check, with the library of this build in place of its own.
. "$(dirname "$0")/../install/common.sh"
. "$source_dir/tests/hosts/r_check.sh"

command -v R >/dev/null || { echo "SKIPPED: there is no R" && exit 77; }
cmake -DSOURCE="$source_dir" -DBUILD="$work" -P "$source_dir/r/package.cmake"
SLRA_LIBRARY=$build_dir/libslra.so check_r_package package/slra_*.tar.gz

# The code of the manual prints the text below it.
blocks() { sed -n "/^\`\`\`$1\$/,/^\`\`\`\$/{/^\`/!p}" "$source_dir/docs/r.md"; }
blocks r >manual.R
[[ -s manual.R ]] || fail "docs/r.md has no code"
R_LIBS=slra.Rcheck Rscript manual.R | diff - <(blocks text) || fail "docs/r.md is out of date"
