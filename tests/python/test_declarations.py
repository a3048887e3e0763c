"""The ctypes declarations against the headers. The C compiler checks layouts and constants."""
import ctypes
import os
import re
import shlex
import subprocess

import numpy as np
import pytest

from pdwg import _c, errors

SCALARS = {"int": ctypes.c_int, "pdwg_index": ctypes.c_int32, "unsigned": ctypes.c_uint,
           "int64_t": ctypes.c_int64, "size_t": ctypes.c_size_t, "double": ctypes.c_double,
           "unsigned char": ctypes.c_uint8, "void": None}
STRUCTS = {name: kind for name, kind in vars(_c).items() if hasattr(kind, "_fields_")}
CALLBACKS = {name: kind for name, kind in vars(_c).items()
             if name.startswith("pdwg_") and hasattr(kind, "_argtypes_")}


@pytest.fixture
def headers(root):
    text = "".join(path.read_text() for path in sorted(root.glob("include/pdwg/*.h")))
    return " ".join(re.sub(r"/\*.*?\*/|\bconst\b", " ", text, flags=re.S).split())


def agrees(headers, declaration, kind):
    """Whether a declaration such as `double *x` has the ctypes type `kind`."""
    base, stars, length = re.fullmatch(r" ?(.*?) ?([* ]*)\b\w+(?:\[(\d+)\])? ?",
                                       declaration).groups()
    stars = stars.count("*")
    if f"typedef enum {base} " in headers:
        base = "int"
    if f"typedef struct {base} {base};" in headers:
        base = "void"
    if (base, stars) == ("char", 1):
        return kind is ctypes.c_char_p
    expected = {**SCALARS, **STRUCTS, **CALLBACKS}[base]
    if hasattr(kind, "element"):
        return stars == 1 and base != "void" and kind.element == np.dtype(expected)
    if kind is ctypes.c_void_p:
        return stars == 1 and base in SCALARS
    for _ in range(stars):
        expected = ctypes.POINTER(expected)
    return kind is (expected * int(length) if length else expected)


def assert_signature(headers, result, parameters, kinds):
    declarations = [result + " result"] + ([] if parameters == "void" else parameters.split(","))
    assert len(declarations) == len(kinds)
    for declaration, kind in zip(declarations, kinds):
        assert agrees(headers, declaration, kind), declaration


def test_the_comparison_sees_a_wrong_type(headers):
    for declaration, kind in [("double x", ctypes.c_int), ("pdwg_index *cells", _c.doubles),
                              ("pdwg_mesh **mesh", _c.handle), ("pdwg_field f", _c.pdwg_operator)]:
        assert not agrees(headers, declaration, kind)


def test_functions(headers):
    for name, kinds in _c.FUNCTIONS.items():
        found = re.search(rf"PDWG_API ([\w *]+)\bpdwg_{name}\( ?(.*?)\);", headers)
        assert found, name
        assert_signature(headers, *found.groups(), kinds)


def test_callbacks(headers):
    for name, kind in CALLBACKS.items():
        found = re.search(rf"typedef (\w+) \(\*{name}\)\((.*?)\);", headers)
        assert_signature(headers, *found.groups(), [kind._restype_, *kind._argtypes_])


def test_members(headers):
    for name, kind in STRUCTS.items():
        body = re.search(rf"typedef struct {name} {{(.*?); }}", headers).group(1)
        declarations = []
        for statement in body.split(";"):
            first, *others = statement.split(",")
            declarations += [first] + [f"{first.split()[0]} {other}" for other in others]
        assert len(declarations) == len(kind._fields_), name
        for declaration, (member, member_kind) in zip(declarations, kind._fields_):
            assert re.search(rf"\b{member}(\[\d+\])? ?$", declaration), (name, member)
            assert agrees(headers, declaration, member_kind), (name, member)


def test_layouts_and_constants(root):
    facts = [f"sizeof({name}) == {ctypes.sizeof(kind)}" for name, kind in STRUCTS.items()]
    facts += [f"offsetof({name}, {member}) == {getattr(kind, member).offset}"
              for name, kind in STRUCTS.items() for member, _ in kind._fields_]
    for enum, words in _c.ENUMS.items():
        for word, value in words.items():
            constant = "_".join(filter(None, ["PDWG", enum, word.upper().replace("-", "_")]))
            facts.append(f"{constant} == {value}")
    facts.append(f"PDWG_ALL_TAGS == {_c.ALL_TAGS}")
    program = "#include <pdwg/pdwg.h>\n" + "".join(f'_Static_assert({fact}, "{fact}");\n'
                                                   for fact in facts)
    subprocess.run([*shlex.split(os.environ.get("CC", "cc")), "-fsyntax-only", "-xc", "-",
                    f"-I{root}/include"], input=program, text=True, check=True)


def test_no_option_is_left_out(headers):
    for enum in set(_c.ENUMS) - {"", "GIVES"}:
        assert len(re.findall(rf"\bPDWG_{enum}_\w+ = ", headers)) == len(_c.ENUMS[enum]), enum


def test_each_exception_has_its_status(headers):
    special = {"MEMORY": "OutOfMemory", "FORMAT": "File", "STAGNATED": "Convergence",
               "STEP_LIMIT": "Convergence", "CALLBACK": "", "BACKEND": "", "CANCELLED": "",
               "VERSION": ""}
    statuses = re.findall(r"PDWG_ERROR_(\w+) = (\d+)", headers)
    assert len(statuses) >= 18
    for name, number in statuses:
        error = errors.from_status(int(number), "")
        assert type(error).__name__ == special.get(name, name.title().replace("_", "")) + "Error"
