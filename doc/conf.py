"""Sphinx settings."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

import sage_pilp  # noqa: E402

project = "sage_pilp"
release = sage_pilp.__version__
extensions = ["sphinx.ext.autodoc", "sphinx.ext.extlinks", "sphinx.ext.mathjax"]
extlinks = {"arxiv": ("https://arxiv.org/abs/%s", "arXiv:%s")}
default_role = "math"
highlight_language = "text"
autodoc_member_order = "bysource"
autodoc_typehints = "none"
exclude_patterns = ["_build"]
html_show_copyright = False
html_theme_options = {"page_width": "1100px"}
