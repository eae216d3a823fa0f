"""Checks two rules of the library's source, whose breach no test on one machine need notice."""

import re
import sys
from pathlib import Path

BLAS_CALL = re.compile(r"\b(cblas|LAPACKE?)_[dz]\w+")


def faults_in(source: str):
    code = re.sub(r"//.*", "", source)
    if re.search(r"\blong\s+double\b", code):
        yield "long double is only a double on some systems; see slra/linalg/doubled.hpp"
    for function in re.split(r"^}", code, flags=re.MULTILINE):
        call = BLAS_CALL.search(function)
        if call and not re.search(r"DenormalMode \w+\(false\)", function[:call.start()]):
            yield f"{call[0]} may start threads while denormals are flushed; see slra/linalg/denormals.hpp"


def main(folders: list) -> int:
    guarded = "void f() {\n  const DenormalMode usual(false);\n  cblas_dgemm();\n}\n"
    assert not list(faults_in(guarded + "// long double"))
    assert len(list(faults_in(guarded + "long double g() {\n  LAPACKE_zgeev_work();\n}\n"))) == 2
    faults = [f"{path}: {fault}" for folder in folders for path in sorted(Path(folder).rglob("*.[ch]pp"))
              for fault in faults_in(path.read_text())]
    for fault in faults:
        print(fault)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
