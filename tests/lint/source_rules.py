"""Checks three rules of the library's source, whose breach no test on one machine need notice."""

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


def linked_types(source: str) -> set:
    """The types that a source defines outside anonymous namespaces, with the namespace that it opens."""
    code = re.sub(r"^namespace {$.*?^}  // namespace$", "", source, flags=re.MULTILINE | re.DOTALL)
    space = re.search(r"^namespace ([\w:]+) {", code, flags=re.MULTILINE)
    names = re.findall(r"^(?:struct|class|enum class) (\w+)(?: final)?(?: : [^{;]*)? {", code, flags=re.MULTILINE)
    return {f"{space[1] if space else ''}::{name}" for name in names}


def clashes_in(sources: dict):
    """The linker merges the members of two types of one name, and says nothing."""
    homes: dict = {}
    for path, source in sources.items():
        for name in linked_types(source):
            if homes.setdefault(name, path) != path:
                yield f"{path}: {name} is also defined in {homes[name]}"


def main(folders: list) -> int:
    guarded = "void f() {\n  const DenormalMode usual(false);\n  cblas_dgemm();\n}\n"
    assert not list(faults_in(guarded + "// long double"))
    assert len(list(faults_in(guarded + "long double g() {\n  LAPACKE_zgeev_work();\n}\n"))) == 2
    assert len(list(clashes_in({"a": "struct A {};", "b": "class A : B {\n};",
                                "c": "namespace {\nstruct A {};\n}  // namespace"}))) == 1
    sources = {path: path.read_text() for folder in folders for path in sorted(Path(folder).rglob("*.[ch]pp"))}
    faults = [f"{path}: {fault}" for path, source in sources.items() for fault in faults_in(source)]
    faults += clashes_in(sources)
    for fault in faults:
        print(fault)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
