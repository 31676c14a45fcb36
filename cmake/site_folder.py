"""Prints whether this Python searches the given prefix (yes or no), and the folder for packages."""

import site
import sys
from pathlib import Path

libraries = Path(sys.argv[1], "lib").resolve()
searched = [Path(folder) for folder in [*site.getsitepackages(), site.getusersitepackages()]
            if libraries in Path(folder).resolve().parents]
usual = Path(sys.argv[1], "lib", "python{}.{}".format(*sys.version_info), "site-packages")
print(f"yes {searched[0]}" if searched else f"no {usual}")
