# The part `debian13` of portability.sh: GCC 14 and Octave 9, in a system made by debootstrap.
# There ./run installs what it needs, as on a user's machine, and builds once for all three jobs.

root=$cache/debian13
as_root=()
((EUID == 0)) || as_root=(sudo)

if [[ ! -e $root/slra ]]; then
  archive=$(debian_archive)
  "${as_root[@]}" rm -rf --one-file-system "$root"
  "${as_root[@]}" unshare --mount debootstrap --variant=minbase trixie "$root" "${archive% *}" >log 2>&1 ||
    fail "$(tail log)"
  # Its apt reaches the archive as ours does, with the same proxy and checks.
  apt-config dump | grep -i '^Acquire::\(Check-\|https\?::\)' >acquire || true
  "${as_root[@]}" cp acquire "$root/etc/apt/apt.conf.d/99acquire"
  echo force-unsafe-io | "${as_root[@]}" tee "$root/etc/dpkg/dpkg.cfg.d/no-sync" >/dev/null
  "${as_root[@]}" mkdir "$root/slra"
fi

# The mounts belong to a namespace of this command, and end with it.
in_debian13() {
  # shellcheck disable=SC2016
  "${as_root[@]}" unshare --mount bash -ec '
    mount -t proc proc "$1/proc"
    mount --rbind /dev "$1/dev"
    mount --bind -o ro "$2" "$1/slra"
    mount --bind "$3" "$1/slra/build"
    exec chroot "$1" "${@:4}"' bash "$root" "$source_dir" "$variant" \
    env -i --chdir=/slra PATH=/usr/sbin:/usr/bin HOME=/root LANG=C.UTF-8 CI=true CCACHE_DIR=/var/cache/ccache \
    CMAKE_BUILD_PARALLEL_LEVEL="$CMAKE_BUILD_PARALLEL_LEVEL" "$@"
}

# Its pip needs no settings of ours, since ours fetches for it.
python3 -m pip download --quiet --only-binary :all: --python-version 3.13 --dest "$variant/wheels" \
  -r "$source_dir/python/requirements-tools.txt"

# Of the tests that build the project again, only `packages` runs, for pkg install.
left_out='^(sanitizers-.*|fetch_content|self_contained_mex|other_hosts)$'
in_debian13 MAKEFLAGS=--keep-going PIP_NO_INDEX=1 PIP_FIND_LINKS=/slra/build/wheels \
  ./run test -E "$left_out" >"$variant/test.log" 2>&1 ||
  fail "$(grep -v '^\[ *[0-9]*%\] ' "$variant/test.log")"
grep 'tests passed' "$variant/test.log"
expect_the_three_polynomials_roots "$(in_debian13 ./run demo)"
