# The part `python` of portability.sh: pip installs from a git URL, from the source archive and from
# the wheel, each in a new environment; and the wheel runs in a Debian with neither GSL nor OpenBLAS.

unset PYTHONPATH
bash "$source_dir/python/package.sh" "$source_dir" "$build_dir"
[[ ! -e $build_dir/tests/same_commands.cmake ]] || share_objects_with_the_main_build
export TMPDIR=$work SKBUILD_BUILD_DIR=build PIP_QUIET=1 PIP_DISABLE_PIP_VERSION_CHECK=1
version=$(sed -n 's/.*define SLRA_VERSION "\(.*\)"/\1/p' "$source_dir/capi/include/slra.h")
wheel=$(echo "$build_dir/package/slra-$version"-*.whl)
smoke_test=$source_dir/tests/portability/installed_package.py

# The files as they are now, committed or not.
git init --quiet origin
git -C origin --work-tree="$source_dir" add --all
git -C origin -c user.name=test -c user.email=test@test.invalid commit --quiet --message "The sources"

for from in "git+file://$work/origin" "$build_dir/package/slra-$version.tar.gz" "$wheel"; do
  "$build_dir/python-tools/bin/python" -m venv --clear environment
  environment/bin/pip install --no-compile --no-cache-dir "$from" || fail "pip install $from"
  environment/bin/python "$smoke_test" "$version" || fail "the package from $from"
done

licences=$(echo environment/lib/*/site-packages/slra-*.dist-info/licenses)
for name in libgsl libopenblas; do
  compgen -G "$licences/$name*" >/dev/null || fail "the wheel lacks the licence of $name"
done

as_root=()
((EUID == 0)) || as_root=(sudo)
archive=$(debian_archive)
root=$cache/bare-${archive#* }
if [[ ! -e $root/slra ]]; then
  "${as_root[@]}" rm -rf --one-file-system "$root"
  "${as_root[@]}" unshare --mount debootstrap --variant=minbase --include=python3 "${archive#* }" "$root" \
    "${archive% *}" >log 2>&1 || fail "$(tail log)"
  "${as_root[@]}" mkdir "$root/slra"
fi
if "${as_root[@]}" find "$root/usr" -name 'libgsl*' -o -name 'lib*blas*' -o -name 'libgfortran*' | grep .; then
  fail "$root is not bare"
fi
cp "$smoke_test" environment/lib/*/site-packages
# The mount belongs to a namespace of this command, and ends with it.
# shellcheck disable=SC2016
"${as_root[@]}" unshare --mount bash -ec 'mount --bind -o ro "$2" "$1/slra"
  exec chroot "$1" env -i /usr/bin/python3 /slra/installed_package.py "$3"' \
  bash "$root" "$work"/environment/lib/*/site-packages "$version" || fail "the wheel in $root"
