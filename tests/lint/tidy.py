"""Runs clang-tidy once on each source of a build, and through them on the headers."""

import json
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path


def main(build: Path) -> int:
    entries = {entry["file"]: entry for entry in json.loads((build / "compile_commands.json").read_text())}
    for entry in entries.values():
        # Warnings are the compiler's job, and these flags are GCC's own.
        entry["command"] = re.sub(r" -(W\S+|fcx-\S+)", "", entry["command"])
    database = build / "lint"
    database.mkdir(exist_ok=True)
    (database / "compile_commands.json").write_text(json.dumps(list(entries.values())))

    def passes(source: str) -> bool:
        run = subprocess.run(["clang-tidy", "--quiet", "-p", database, source], capture_output=True, text=True)
        print(run.stdout, end="", flush=True)
        return run.returncode == 0

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return 0 if all(list(pool.map(passes, entries))) else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
