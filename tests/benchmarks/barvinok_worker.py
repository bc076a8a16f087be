"""A script for the Python that has islpy-barvinok: answer one question, and report the time that it took."""

import ctypes
import json
import sys
from pathlib import Path

import islpy
from timing import measured


def counter():
    return lambda text: str(islpy.Set(text).card())


def width_finder():
    """islpy does not wrap ``isl_set_lattice_width``, but the library in its wheel exports it."""
    (path,) = Path(islpy.__file__).parents[1].glob("islpy_barvinok.libs/libbarvinok*")
    library = ctypes.CDLL(str(path))

    def function(name, result, *arguments):
        return ctypes.CFUNCTYPE(result, *arguments)((name, library))

    pointer, string = ctypes.c_void_p, ctypes.c_char_p
    context = function("isl_ctx_alloc", pointer)()
    read = function("isl_set_read_from_str", pointer, pointer, string)
    width = function("isl_set_lattice_width", pointer, pointer)
    write = function("isl_pw_qpolynomial_to_str", string, pointer)
    return lambda text: write(width(read(context, text.encode()))).decode()


def answer(question):
    islpy.Set("{ [x] : 0 <= x <= 1 }").card()
    solver = {"count": counter, "width": width_finder}[question]()
    print("ready", flush=True)
    text = sys.stdin.read()
    run = measured(lambda: solver(text))
    print(json.dumps([run.seconds, run.answer]))


if __name__ == "__main__":
    answer(sys.argv[1])
