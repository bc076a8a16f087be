"""Compile each ``*.pyx`` of the package, where that is possible. The metadata is in ``setup.cfg``."""

import runpy
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

compiled = runpy.run_path("sage_pilp/kernel/compiled.py")
ROOT = compiled["PACKAGE"].parent
DIRECTIVES = {"language_level": 3, "binding": False}
# Debugging information would double the time to compile. Floats must round as Python's do.
FLAGS = ["-O2", "-g0", "-ffp-contract=off"]


class BuildIfPossible(build_ext):
    """Stamp each binary with the digest of its sources, and let the installation go on after any failure."""

    def run(self):
        self.force, self.failed = True, False
        if self.inplace:
            self.extensions = [each for each in self.extensions if not compiled["is_built"](source_of(each))]
        super().run()

    def build_extension(self, extension):
        if self.failed:
            return
        try:
            self.translate(extension)
            super().build_extension(extension)
        except Exception as error:
            self.failed = True
            print(f"sage_pilp will run in plain Python: {extension.name} was not built ({error})", file=sys.stderr)

    def translate(self, extension):
        from Cython.Build import cythonize

        source = source_of(extension)
        stamp = f'\nconst char *sage_pilp_digest = "{compiled["digest"](source)}";\n'
        [translated] = cythonize(
            [str(source.relative_to(ROOT))], build_dir="build", compiler_directives=DIRECTIVES, force=True, quiet=True
        )
        with open(translated.sources[0], "a") as file:
            file.write(stamp)
        extension.sources, extension.language = translated.sources, translated.language
        extension.include_dirs = [str(source.parent), str(ROOT / "sage_pilp" / "kernel")]
        extension.extra_compile_args = FLAGS + translated.extra_compile_args


def source_of(extension):
    return Path(ROOT, *extension.name.split(".")).with_suffix(".pyx")


names = [".".join(source.relative_to(ROOT).with_suffix("").parts) for source in compiled["sources"]()]
setup(ext_modules=[Extension(name, [], optional=True) for name in names], cmdclass={"build_ext": BuildIfPossible})
