"""A Spack recipe that builds the checkout it lies in. It has not been tested."""

from pathlib import Path

from spack.package import depends_on, extends, version

try:
    from spack_repo.builtin.build_systems.cmake import CMakePackage
except ImportError:  # Before Spack 1.0.
    from spack.package import CMakePackage  # type: ignore[no-redef]


class Qdos(CMakePackage):
    """Density of states and generalized thermostatistics of lattice spin models."""

    git = Path(__file__).resolve().parents[4].as_uri()

    version("main", branch="main")

    depends_on("c", type="build")
    depends_on("cxx", type="build")
    depends_on("cmake@3.22:", type="build")
    depends_on("googletest", type="test")
    depends_on("mpi")
    depends_on("hdf5@1.10.2: +mpi")
    depends_on("yaml-cpp@0.7:")
    depends_on("boost@1.74: +program_options")
    depends_on("fmt@9:")
    depends_on("icu4c@60:")
    depends_on("highway@1.0.4:")  # The first that installs its CMake package.
    extends("python@3.10:")
    depends_on("py-h5py", type=("build", "run"))
    depends_on("py-matplotlib", type=("build", "run"))
    depends_on("py-numpy", type=("build", "run"))
    depends_on("py-pyyaml", type=("build", "run"))
    depends_on("py-networkx", type="test")
    depends_on("py-pandas", type="test")
    depends_on("py-scipy", type="test")

    def cmake_args(self) -> "list[str]":  # Spack runs on Pythons as old as 3.6.
        return [
            self.define("QDOS_TESTS", self.run_tests),
            self.define("QDOS_PYTHON", self.spec["python"].command.path),
        ]
