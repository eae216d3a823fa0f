# No function that is compiled for one instruction set can be linked into code for another.
. "$(dirname "$0")/common.sh"

find "$build_dir/slra" -path '*slra_loops_*' -name '*.o' >objects
[[ -s objects ]] || fail "no tuned objects were found"
while read -r object; do
  name=$(sed 's/.*slra_loops_\([a-z0-9]*\).*/\1/' <<<"$object")
  if nm -C --defined-only --extern-only "$object" | grep -v "slra::$name::\|gxx_personality"; then
    fail "$object defines symbols outside its namespace"
  fi
done <objects
