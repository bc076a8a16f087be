"""Start whichever Sage is installed: a whole one, or the passagemath wheels."""

from importlib import import_module


def _start() -> None:
    for name in ("sage.all", "passagemath_polyhedra"):
        try:
            import_module(name)
            return
        except ModuleNotFoundError as error:
            if error.name not in (name, "sage"):
                raise
    raise ImportError(
        "sage_pilp needs SageMath: run it with Sage's Python, or install it with the extra "
        "[passagemath], as in pip install '.[passagemath]'"
    )


_start()
