#!/usr/bin/env bash
# A launcher for the compiler in a copy of the sources: same_unity_file.sh MAIN_BUILD COMMAND...
# CMake's unity files name their sources by absolute paths, so the compiler cache would know none of a
# copy's. Where the main build's unity file joins the same text, it takes the place of the copy's.
own=${*: -1}
main=$1/${own##*/build/}
joined() { sed -n 's/^#include "\(.*\)"$/\1/p' "$1" | xargs -d '\n' cat; }
if [[ $own == */Unity/* && -e $main ]] && cmp -s <(joined "$own") <(joined "$main"); then
  cp -p "$main" "$own"
fi
exec "${@:2}"
