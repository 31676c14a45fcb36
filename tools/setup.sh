# shellcheck shell=bash
# Set-up shared by the scripts in this folder. Source it; it does nothing until a function is called.

qdos_root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build_dir=$qdos_root/build
cores=$(getconf _NPROCESSORS_ONLN)
if command -v nproc >/dev/null; then cores=$(env -u OMP_NUM_THREADS nproc); fi

# What building, running, plotting and testing need, by its Debian and Ubuntu name.
build_packages=(
  g++ cmake ninja-build openmpi-bin libopenmpi-dev libhdf5-openmpi-dev libyaml-cpp-dev
  libboost-program-options-dev libfmt-dev libhwy-dev libicu-dev libgtest-dev
  python3 python3-h5py python3-matplotlib python3-numpy python3-yaml
)
# What only the tests need. They hand qdos the files and objects of these libraries.
# shellcheck disable=SC2034
test_packages=(python3-networkx python3-pandas python3-scipy)

library_options=()

# Whether the active conda environment has parallel HDF5, as that of environment.yml does.
in_conda_environment() { [[ -n ${CONDA_PREFIX:-} && -x $CONDA_PREFIX/bin/h5pcc ]]; }
if in_conda_environment; then
  build_dir+=-conda
  library_options=("-DCMAKE_PREFIX_PATH=$CONDA_PREFIX" "-DQDOS_PYTHON=$CONDA_PREFIX/bin/python3")
fi

say() { printf '==> %s\n' "$*" >&2; }

fail() {
  say "$*"
  exit 1
}

# Prints the comment that opens the calling script.
usage() { sed -n '2,/^[^#]/s/^# \{0,1\}//p' "$0"; }

# name_old_release OS_RELEASE_FILE: says so if the distribution's own packages are too old.
name_old_release() {
  local release
  # shellcheck disable=SC1090
  release=$(source "$1" 2>/dev/null && echo "${ID:-} ${VERSION_ID:-}") || return 0
  [[ $release =~ ^(debian|ubuntu)\ ([0-9]+) ]] || return 0
  local -A oldest=([debian]=12 [ubuntu]=24)
  ((BASH_REMATCH[2] < oldest[${BASH_REMATCH[1]}])) || return 0
  say "The packages of ${release^} are too old: qdos needs those of Debian 12, Ubuntu 24.04 or later."
  say "Libraries from elsewhere will do; docs/install.md has the versions."
}

# install_needs NAME...: as install_packages, for what environment.yml has too.
install_needs() { in_conda_environment || install_packages "$@"; }

# install_packages NAME...: installs those that are missing. Where it cannot, it names them and
# returns, because modules or Spack may provide the same libraries.
install_packages() {
  command -v apt-get >/dev/null || return 0
  local name missing=() as_root=()
  for name in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}\n' "$name" 2>/dev/null) =~ (^|$'\n')installed ]] ||
      missing+=("$name")
  done
  ((${#missing[@]} > 0)) || return 0
  name_old_release /etc/os-release
  say "Installing missing packages: ${missing[*]}"
  ((EUID == 0)) || as_root=(sudo)
  if ((EUID != 0)) && ! { command -v sudo >/dev/null && { sudo -n true 2>/dev/null || sudo -v; }; }; then
    say "That needs root. Trying without them; if that fails, ask for: apt-get install ${missing[*]}"
    return 0
  fi
  local apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -q -o DPkg::Lock::Timeout=300)
  "${apt[@]}" update >&2 || say "Some package lists could not be updated; going on with the rest."
  "${apt[@]}" install -y --no-install-recommends "${missing[@]}" >&2 ||
    fail "Could not install: ${missing[*]}. docs/install.md has other ways to get them."
}

# cached BUILD_FOLDER VARIABLE: prints what CMake found for it, if anything.
cached() { sed -n "/-NOTFOUND\$/d; s/^$2:[A-Z]*=//p" "$1/CMakeCache.txt" 2>/dev/null || true; }

# use_launcher_of BUILD_FOLDER: exports as MPIEXEC the launcher that CMake found for that build's
# MPI. The mpirun on PATH may belong to another.
use_launcher_of() {
  MPIEXEC=$(cached "$1" MPIEXEC_EXECUTABLE)
  export MPIEXEC=${MPIEXEC:-mpirun}
}

# configure [CMAKE_OPTION]...: installs what is missing, prepares $build_dir and sets MPIEXEC.
configure() {
  install_needs "${build_packages[@]}"
  local tool log generator=()
  for tool in cmake "${CXX:-c++}"; do
    command -v "${tool%% *}" >/dev/null || fail "Missing: $tool. docs/install.md lists all that qdos needs."
  done
  if [[ ! -e $build_dir/CMakeCache.txt ]] && command -v ninja >/dev/null; then generator=(-G Ninja); fi
  say "Configuring in $build_dir"
  log=$(cmake -S "$qdos_root" -B "$build_dir" "${generator[@]}" "${library_options[@]}" "$@") ||
    fail "$log"$'\n'"CMake names what is missing or too old above. docs/install.md lists all that qdos needs."
  use_launcher_of "$build_dir"
}

# From here on, builds with Debian's MPICH and its HDF5, in a folder of their own. Open MPI is
# installed first, and so stays the system's default.
use_mpich() {
  install_packages "${build_packages[@]}"
  install_packages mpich libmpich-dev libhdf5-mpich-dev
  build_dir+=-mpich
  library_options=(-DMPI_EXECUTABLE_SUFFIX=.mpich -DHDF5_C_COMPILER_EXECUTABLE=/usr/bin/h5pcc.mpich)
}

# compile [TARGET]...: everything, if no target is named.
compile() {
  local jobs=${CMAKE_BUILD_PARALLEL_LEVEL:-$((cores < 8 ? cores : 8))}
  say "Building with $jobs jobs"
  cmake --build "$build_dir" --parallel "$jobs" --target "${@:-all}" >&2
}

# Gives $build_dir/bin/qdos and $build_dir/bin/qdos-plot.
build_qdos() {
  configure --log-level=WARNING
  compile qdos
}

# Lets mpirun start also as root and on fewer cores than ranks. The variables are those of Open MPI
# 4 and 5; other MPIs ignore them.
allow_any_mpirun() {
  export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 \
    OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe \
    OMPI_MCA_hwloc_base_binding_policy=none PRTE_MCA_hwloc_default_binding_policy=none
}

# run_on_ranks COUNT COMMAND...
run_on_ranks() {
  allow_any_mpirun
  "$MPIEXEC" -n "$@"
}
