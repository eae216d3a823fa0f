"""Fails on syntax and functions that Octave has and MATLAB has not, in the .m files of a folder."""

import re
import sys
from pathlib import Path

# A quote after a name, a bracket, a dot or a quote transposes; any other opens text.
TEXT_OR_COMMENT = re.compile(r"(?<![\w)\]}.'])'(?:[^']|'')*'|%.*|\.\.\..*")
OCTAVE_ONLY = re.compile(
    r"""["#!] | [-+*/^|&]= | \+\+ | -- | \*\* | \)\( | \)\{ | \]\(
    | ^\s*function\b.*\(.*=.*\) | ^\s*(do|until)\b
    | \bend(if|for|while|function|switch|_try_catch|_unwind_protect)\b | \bunwind_protect\b
    | (?<![\w.])(printf|puts|fputs|fflush|fdisp|columns|rows|print_usage|isargout|nthargout|ifelse
                 |merge|numfields|postpad|prepad|sumsq|vec|index|rindex|toupper|tolower)\(
    """,
    re.VERBOSE,
)


def is_octave_only(line: str) -> bool:
    code = TEXT_OR_COMMENT.sub("''", line)
    return OCTAVE_ONLY.search(re.sub(r"@\([^)]*\)", "@ ", code)) is not None


def main(folder: str) -> int:
    for line in ["if a != b", "x += 1;", 'y = "a";', "endif", "printf('a')", "# note", "size(x)(1)"]:
        assert is_octave_only(line), line
    for line in ["x = a' * b'; % !", "fprintf('%d != \"', x)", "a <= b == c", "f = @(x)(x)"]:
        assert not is_octave_only(line), line
    faults = [
        f"{path}:{number}: Octave-only syntax: {line.strip()}"
        for path in sorted(Path(folder).rglob("*.m"))
        for number, line in enumerate(path.read_text().splitlines(), start=1)
        if is_octave_only(line)
    ]
    for fault in faults:
        print(fault)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
