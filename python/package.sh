# Writes the source archive and the wheel to package/ of the build folder. The arguments are the
# source folder and the build folder, in which ./run has made python-tools.
. "$(dirname "$0")/../tests/install/common.sh"
PATH=$build_dir/python-tools/bin:$PATH

python -m build --no-isolation --sdist --outdir . "$source_dir" >log 2>&1 || fail "$(cat log)"
tar -xzf slra-*.tar.gz
[[ ! -e $build_dir/tests/same_commands.cmake ]] || share_objects_with_the_main_build
python -m build --no-isolation --wheel --outdir plain -Cbuild-dir=build slra-*/ >log 2>&1 || fail "$(cat log)"
auditwheel repair --wheel-dir repaired plain/*.whl >log 2>&1 || fail "$(cat log)"

# auditwheel has copied in GSL, OpenBLAS and what they need. Their licences must go with them.
wheel unpack --dest unpacked repaired/*.whl >/dev/null
licences=$(echo unpacked/*/*.dist-info)/licenses
for library in unpacked/*/slra.libs/*; do
  name=$(basename "$library" | sed -E 's/(-[0-9a-f]{8})+//')
  package=$(dpkg-query --search "*/$name" | sed -n '1s/[:,].*//p') ||
    fail "the licence of $name is not known, since no Debian package holds it"
  cp "/usr/share/doc/$package/copyright" "$licences/$package"
  for text in $(grep -o '/usr/share/common-licenses/[-A-Za-z0-9.]*[A-Za-z0-9]' "$licences/$package" | sort -u); do
    cp "$text" "$licences"
  done
done
cp "$build_dir"/python-tools/lib/*/site-packages/nanobind-*.dist-info/licenses/LICENSE "$licences/nanobind"

mkdir -p "$build_dir/package"
rm -f "$build_dir"/package/slra-*.whl
wheel pack --dest-dir "$build_dir/package" unpacked/* >/dev/null
cp slra-*.tar.gz "$build_dir/package"
