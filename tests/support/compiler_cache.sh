# Sourced by ./run and the tests: the settings under which ccache lets the builds that the tests make,
# of copies of the sources, take their objects from the main build. Needs build_dir and source_dir.
export CCACHE_DIR=${CCACHE_DIR:-$build_dir/ccache}
export CCACHE_BASEDIR=${CCACHE_BASEDIR:-$source_dir}
export CCACHE_NOHASHDIR=1
export CCACHE_DEPEND=1  # Spares a run of the preprocessor on each miss.
export CCACHE_INODECACHE=1  # Else each source would read the whole precompiled header again.
# The first two admit precompiled headers, and the others a copy that was made a moment ago.
export CCACHE_SLOPPINESS=pch_defines,time_macros,include_file_mtime,include_file_ctime
export CMAKE_BUILD_PARALLEL_LEVEL=${CMAKE_BUILD_PARALLEL_LEVEL:-$(getconf _NPROCESSORS_ONLN)}
