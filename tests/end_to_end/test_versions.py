"""The oldest versions: set-up enforces the ones that the manual and the Spack recipe state."""

import os
import re
import subprocess

from case import TESTS, Case

TOP = TESTS.parent
OLDEST = dict(re.findall(r"set\(qdos_oldest_(\S+) (\S+)\)",
                         (TOP / "cmake/versions.cmake").read_text()))


class Versions(Case):
    def test_all_places_agree(self):
        cmake = re.search(r"required\(VERSION (\S+)\)", (TOP / "CMakeLists.txt").read_text())[1]
        manual = (TOP / "docs/install.md").read_text()
        recipe = (TOP / "packaging/spack/packages/qdos/package.py").read_text()
        self.assertIn("Highway", OLDEST)
        for name, version in (OLDEST | {"CMake": cmake}).items():
            self.assertRegex(manual, rf"\n\| {name}[^|]*\| [^|]*\b{re.escape(version)} \|")
            # Debian alone gives that release of Highway a CMake package.
            upstream = "1.0.4" if (name, version) == ("Highway", "1.0.3") else version
            self.assertIn(f'depends_on("{name.lower()}@{upstream}:', recipe)

    def test_cmake_names_a_library_that_is_too_old(self):
        script = self.scratch / "check.cmake"
        for found, too_old in (("8.1.1", True), ("9.0.0", False), ("12.2.0", False)):
            script.write_text(f'include("{TOP}/cmake/versions.cmake")\n'
                              f"qdos_require_version(fmt {found})\n")
            done = subprocess.run([os.environ["CMAKE"], "-P", script], text=True,
                                  capture_output=True)
            self.assertEqual(done.returncode != 0, too_old, done.stderr)
            self.assertEqual(f"fmt {found} is too old: qdos needs 9" in done.stderr, too_old)

    def test_set_up_names_a_distribution_that_is_too_old(self):
        for name, version, too_old in (("Debian", "11", True), ("Debian", "12", False),
                                       ("Ubuntu", "22.04", True), ("Ubuntu", "24.04", False),
                                       ("Rocky", "9.4", False)):
            (self.scratch / "release").write_text(f'ID={name.lower()}\nVERSION_ID="{version}"\n')
            done = subprocess.run(
                ["bash", "-euc", 'source "$1"; name_old_release "$2"', "-", TOP / "tools/setup.sh",
                 self.scratch / "release"], text=True, capture_output=True, check=True)
            self.assertEqual(f"{name} {version} are too old" in done.stderr, too_old, done.stderr)
