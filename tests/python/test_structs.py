"""Holds the package's copies of structs, constants and signatures to what the compiler makes of the
headers. cli/python-structs.sh runs it.
"""
import ctypes
import re
import struct
import subprocess
import sys
from pathlib import Path

from dcopnet import Trait, _library, _memory, _structs
from dcopnet._errors import Fault

CORE = Path(__file__).resolve().parents[2] / "solver-core"
# Only the library makes these, and the package never steps through an array of them.
MAY_STOP_EARLY = {"Table", "Problem", "Agent", "Setup", "Message"}
# 1 for a whole number, 5 for an address, 8 for a real and 12 for a struct, in GCC and Clang.
KIND = "(__builtin_classify_type({0}) < 5 ? 1 : __builtin_classify_type({0}))"


def kind_of(mirror):
    if issubclass(mirror, ctypes.Structure):
        return 12
    code = getattr(mirror, "_type_", None)
    return 8 if code == "d" else 1 if code in tuple("?iIlLqQ") else 5


def c_name(mirror):
    return "dcop" + re.sub("[A-Z]", lambda letter: "_" + letter[0].lower(), mirror.__name__)


def facts_of_structs():
    for mirror in vars(_structs).values():
        if not (isinstance(mirror, type) and ctypes.Structure in mirror.__bases__):
            continue
        name = c_name(mirror)
        if mirror.__name__ not in MAY_STOP_EARLY:
            yield f"sizeof({name})", ctypes.sizeof(mirror)
        for field, kind in mirror._fields_:
            member = f"(({name} *)0)->{field}"
            yield f"offsetof({name}, {field})", getattr(mirror, field).offset
            yield f"sizeof({member})", ctypes.sizeof(kind)
            yield KIND.format(member), kind_of(kind)
            target = getattr(kind, "_type_", None)
            if isinstance(target, type) and target.__name__ not in MAY_STOP_EARLY:
                yield f"sizeof(*{member})", ctypes.sizeof(target)
    for count, (field, _) in enumerate(_structs.Message._fields_, 1):
        yield (f"offsetof(dcop_message, {field}) + sizeof(((dcop_message *)0)->{field})",
               struct.calcsize(_structs.MESSAGE_FORMAT[:count]))


def facts_of_constants():
    for member in [*Fault, *Trait]:
        yield f"DCOP_{member.name}", member.value
    for name in ("PLUGIN_INTERFACE GAUGE_TEXT_SIZE NO_LONGJMP INTEGER REAL SWITCH CHOICE "
                 "TEXT").split():
        yield f"DCOP_{name}", getattr(_structs, name)
    for name, number in _structs.MECHANISMS.items():
        yield f"DCOP_{name.upper()}", number
    yield "DCOP_FORBIDDEN", _structs.FORBIDDEN_COST
    yield "DCOP_UNCOUNTED_BYTES", _memory.UNCOUNTED_BYTES


def facts_of_signatures():
    """The headers give each type's text, and the compiler its size and kind."""
    headers = "".join(path.read_text() for path in (CORE / "include/dcop").glob("*.h"))
    for name, mirrors in _library.SIGNATURES.items():
        result, parameters = re.search(rf"^(\w[\w *]*)\bdcop_{name}\(([^)]*)\)", headers,
                                       re.MULTILINE).groups()
        types = [result, *(re.sub(r"\w+$", "", parameter) for parameter in parameters.split(",")
                           if "..." not in parameter)]
        assert len(types) == len(mirrors), f"dcop_{name} has {len(types) - 1} parameters"
        for text, mirror in zip(map(str.strip, types), mirrors):
            assert (text == "void") == (mirror is None), f"the result of dcop_{name}"
            if mirror is not None:
                yield f"/* dcop_{name} */ sizeof({text})", ctypes.sizeof(mirror)
                yield f"/* dcop_{name} */ " + KIND.format(f"*({text} *)0"), kind_of(mirror)


def main(compiler):
    facts = [*facts_of_structs(), *facts_of_constants(), *facts_of_signatures()]
    headers = [f"dcop/{path.name}" for path in (CORE / "include/dcop").glob("*.h")]
    Path("facts.c").write_text("\n".join([
        *(f'#include "{header}"' for header in [*headers, "base/machine.h"]), "int main(void) {",
        *(f'printf("%lld\\n", (long long)({expression}));' for expression, _ in facts), "}"]))
    subprocess.run([compiler, f"-I{CORE}/include", f"-I{CORE}/src", "facts.c", "-o", "facts"],
                   check=True)
    printed = subprocess.check_output("./facts").split()
    wrong = [f"{expression} is {int(number)} in C, and {mirrored} in Python"
             for (expression, mirrored), number in zip(facts, printed, strict=True)
             if int(number) != mirrored]
    assert not wrong, "\n".join(wrong)


if __name__ == "__main__":
    main(*sys.argv[1:])
