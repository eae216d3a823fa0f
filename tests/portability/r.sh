# The part `r` of portability.sh: the archive builds its own library, and passes R CMD check.
. "$source_dir/tests/hosts/r_check.sh"

[[ ! -e $build_dir/tests/same_commands.cmake ]] || share_objects_with_the_main_build
cmake -DSOURCE="$source_dir" -DBUILD="$work" -P "$source_dir/r/package.cmake"
unset SLRA_LIBRARY
check_r_package package/slra_*.tar.gz
if ldd slra.Rcheck/slra/libs/slra.so | grep libslra; then fail "the package needs a library outside it"; fi
