"""Run the examples of the docstrings, the manual and the README with Sage's doctester; or those of the files named."""

import importlib.util
import os
import re
import shutil
import subprocess
import sys
import tempfile
import textwrap
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def main():
    environment = "passagemath_polyhedra" if importlib.util.find_spec("passagemath_polyhedra") else "sage.all"
    with tempfile.TemporaryDirectory() as folder:
        readme = Path(folder, "readme.rst")
        blocks = re.findall(r"```sage\n(.*?)```", (ROOT / "README.md").read_text(), re.DOTALL)
        readme.write_text("The examples of README.md::\n\n" + textwrap.indent("".join(blocks), "    "))
        sources = [path for path in sorted(ROOT.glob("sage_pilp/**/*.py")) if "sage: " in path.read_text()]
        named = [readme if name == "README.md" else Path(name).resolve() for name in sys.argv[1:]]
        files = named or [*sources, *sorted(ROOT.glob("doc/**/*.rst")), readme]
        runner = ["-m", "sage.doctest"] if environment != "sage.all" else [shutil.which("sage-runtests")]
        command = [sys.executable, *runner, f"--environment={environment}", "--force-lib", "--nthreads=2", *files]
        return subprocess.run(command, cwd=folder, env={**os.environ, "PYTHONPATH": str(ROOT)}).returncode


if __name__ == "__main__":
    sys.exit(main())
