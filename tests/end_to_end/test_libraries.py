"""Set-up with libraries that are unlike Debian's."""

import os
import subprocess

from case import TESTS, Case

# The real search for HDF5 alone.
PROJECT = f"""\
cmake_minimum_required(VERSION 3.22)
project(probe LANGUAGES C CXX)
macro(find_package name)
  if("${{name}}" STREQUAL HDF5)
    _find_package(${{ARGV}})
  else()
    set(${{name}}_FOUND TRUE)
  endif()
endmacro()
set(QDOS_PYTHON unused)
include("{TESTS.parent}/cmake/dependencies.cmake")
"""
HDF5_2 = """\
set(HDF5_VERSION 2.0.0)
set(HDF5_PROVIDES_PARALLEL %s)
set(HDF5_INCLUDE_DIR ${CMAKE_CURRENT_LIST_DIR})
add_library(hdf5-shared SHARED IMPORTED)
set_target_properties(hdf5-shared PROPERTIES IMPORTED_CONFIGURATIONS RELEASE
                      IMPORTED_LOCATION_RELEASE ${CMAKE_CURRENT_LIST_FILE})
"""


class Libraries(Case):
    def setUp(self):
        super().setUp()
        (self.scratch / "CMakeLists.txt").write_text(PROJECT)

    def cmake(self, *words):
        return subprocess.run([os.environ["CMAKE"], *words], cwd=self.scratch, text=True,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT)

    def configure(self, package):
        (self.scratch / "hdf5-config.cmake").write_text(package)
        return self.cmake("-S", ".", "-B", "build", f"-DHDF5_DIR={self.scratch}")

    def test_hdf5_2_is_taken_if_it_is_parallel(self):
        self.assertIn("qdos needs HDF5 built with MPI", self.configure(HDF5_2 % "OFF").stdout)
        done = self.configure(HDF5_2 % "ON")
        self.assertEqual(done.returncode, 0, done.stdout)
