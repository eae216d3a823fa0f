"""Runs clang-tidy on each source of a build, and through them on the headers.

Usage: tidy.py BUILD [SOURCE...]

Most of its time goes to the standard headers. So sources with the same flags are joined into one
file and checked together; those whose private names then clash are checked apart.
"""

import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

CONFIG = Path(__file__).resolve().parents[2] / ".clang-tidy"
GROUP_SIZE = 10  # Larger groups gain little, and more of them clash.


def flags_of(entry: dict) -> tuple:
    # Warnings are the compiler's job; -fcx and the precompiled header are GCC's own.
    command = re.sub(r' -(W\S+|fcx-\S+|(include|o|c) ("[^"]*"|\S+))', "", entry["command"])
    return tuple(shlex.split(command)[1:])


def check_joined(sources: list, flags: tuple) -> tuple:
    """Returns whether they passed, and the findings at their places in the sources."""
    texts = [Path(source).read_text() for source in sources]
    places = [f"{source}:{line}" for source, text in zip(sources, texts) for line in range(1, text.count("\n") + 1)]
    with tempfile.NamedTemporaryFile("w", suffix=Path(sources[0]).suffix) as joined:
        joined.write("".join(texts))
        joined.flush()
        run = subprocess.run(["clang-tidy", "--quiet", f"--config-file={CONFIG}", joined.name, "--", *flags],
                             capture_output=True, text=True)
    findings = re.sub(re.escape(joined.name) + r":(\d+)", lambda match: places[int(match[1]) - 1], run.stdout)
    return run.returncode == 0, findings or run.stderr


def passes(sources: list, flags: tuple) -> bool:
    passed, findings = check_joined(sources, flags)
    clashes = re.findall(r"^(.*?):\d+:\d+: error: .*\[clang-diagnostic-error\]", findings, re.MULTILINE)
    if clashes and len(sources) > 1:
        apart = [source for source in sources[1:] if source in clashes] or sources[len(sources) // 2:]
        rest = [source for source in sources if source not in apart]
        return all([passes(rest, flags), passes(apart, flags)])
    if not passed:
        print(findings, end="", flush=True)
    return passed


def main(build: Path, wanted: list) -> int:
    entries = {entry["file"]: entry for entry in json.loads((build / "compile_commands.json").read_text())}
    by_flags = defaultdict(list)
    for source in sorted(wanted or entries):
        if "cmake_pch" not in source:
            by_flags[flags_of(entries[source])].append(source)
    groups = [(sources[first:first + GROUP_SIZE], flags)
              for flags, sources in by_flags.items() for first in range(0, len(sources), GROUP_SIZE)]
    groups.sort(key=lambda group: -len(group[0]))
    with ThreadPoolExecutor(int(os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL", os.cpu_count()))) as pool:
        return 0 if all(list(pool.map(lambda group: passes(*group), groups))) else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), [os.path.abspath(source) for source in sys.argv[2:]]))
