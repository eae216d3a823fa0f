"""Runs clang-tidy on each source of a build, and through them on the headers.

Usage: tidy.py BUILD [SOURCE...]

Most of its time goes to the standard headers, so sources with the same flags are checked in groups.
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

ROOT = Path(__file__).resolve().parents[2]
sys.path.append(str(ROOT))
sys.dont_write_bytecode = True
from tests.support.source_groups import groups_of


def sources_of(file: str) -> list:
    """The build joins sources in files that include them."""
    return re.findall(r'#include "(.*)"', Path(file).read_text()) if "/Unity/" in file else [file]


def flags_of(entry: dict) -> tuple:
    # Warnings are the compiler's job; -fcx, -fvect and the precompiled header are GCC's own.
    command = re.sub(r' -(W\S+|fcx-\S+|fvect-\S+|(include|o|c) ("[^"]*"|\S+))', "", entry["command"])
    return tuple(shlex.split(command)[1:])


def passes(sources: list, flags: tuple) -> bool:
    """The sources are joined, not included, since some checks look only at the main file."""
    texts = [Path(source).read_text() for source in sources]
    places = [f"{source}:{line}" for source, text in zip(sources, texts) for line in range(1, text.count("\n") + 1)]
    with tempfile.NamedTemporaryFile("w", suffix=Path(sources[0]).suffix) as joined:
        joined.write("".join(texts))
        joined.flush()
        run = subprocess.run(["clang-tidy", "--quiet", f"--config-file={ROOT}/.clang-tidy", joined.name, "--", *flags],
                             capture_output=True, text=True)
    findings = re.sub(re.escape(joined.name) + r":(\d+)", lambda match: places[int(match[1]) - 1], run.stdout)
    if run.returncode != 0:
        print(findings or run.stderr, end="", flush=True)
    return run.returncode == 0


def main(build: Path, wanted: list) -> int:
    entries = {source: entry for entry in json.loads((build / "compile_commands.json").read_text())
               for source in sources_of(entry["file"])}
    by_flags = defaultdict(list)
    for source in sorted(wanted or entries):
        if "cmake_pch" not in source:
            by_flags[flags_of(entries[source])].append(source)
    groups = [(group, flags) for flags, sources in by_flags.items() for group in groups_of(sources)]
    groups.sort(key=lambda group: -len(group[0]))
    with ThreadPoolExecutor(int(os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL", os.cpu_count()))) as pool:
        return 0 if all(list(pool.map(lambda group: passes(*group), groups))) else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), [os.path.abspath(source) for source in sys.argv[2:]]))
