# Octave goes on working after Ctrl-C in a long solve, and after problems too large for its memory.
. "$(dirname "$0")/common.sh"

still_works="fprintf('degree %d\n', numel(agcd({[1 -3 2], [1 -4 3]})) - 1);"

# Left alone this solve would take hours.
mkfifo input
timeout --signal=KILL 120 octave-cli --quiet --norc --no-history --no-line-editing --interactive \
  --path "$build_dir/toolbox" <input >output 2>&1 &
exec 3>input
echo "fprintf('pid %d\n', getpid()); fflush(stdout); slra(randn(1e5, 1), struct('m', 9), 8, struct('starts', 1e6)); disp(['not ', 'interrupted'])" >&3
until grep -q 'pid [0-9]' output; do
  kill -0 $! || fail "Octave ended: $(cat output)"
  sleep 0.1
done
sleep 2
kill -INT "$(grep -o 'pid [0-9]*' output | cut -d' ' -f2)"
sleep 1
echo "$still_works exit(0)" >&3
wait $! || fail "Octave did not come back: $(cat output)"
grep -q 'degree 1' output && ! grep -q 'not interrupted' output || fail "$(cat output)"

(
  ulimit -v 3000000
  OPENBLAS_NUM_THREADS=1 octave --path "$build_dir/toolbox" --path "$source_dir/tests/toolbox/support" --eval "
    p = randn(1e6, 1);
    expect_error('tooLarge', 'max_memory', @() slra(p, struct('m', 2001)));
    expect_error('outOfMemory', 'memory', @() slra(p, struct('m', 601), 600, struct('Rini', 1:601)));
    $still_works"
) | grep 'degree 1' || fail "under a memory cap"
