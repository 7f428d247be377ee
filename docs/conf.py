"""Sphinx's settings for `make docs`."""

import sys
from pathlib import Path

import hourglass

sys.path.insert(0, str(Path(__file__).parent))

project = "kinetic-hourglass"
release = hourglass.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "generated"]
# Links name a heading as they do in the repository.
myst_heading_anchors = 3
smartquotes = False  # They would turn the two hyphens of a flag into a dash.

# The docstrings give the types in words. The annotations would add private aliases.
autodoc_typehints = "none"
add_module_names = False
default_role = "py:obj"
strip_signature_backslash = True  # It keeps the underscore that ends a name.
napoleon_google_docstring = False
napoleon_use_ivar = True
napoleon_use_param = False
napoleon_use_rtype = False

html_theme = "furo"
html_show_copyright = False
html_copy_source = False
