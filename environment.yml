# All that qdos needs to build, run, plot and test, for users without root:
#   conda env create -f environment.yml && conda activate qdos
name: qdos
channels:
  - conda-forge
  - nodefaults
dependencies:
  - c-compiler
  - cxx-compiler
  - cmake
  - ninja
  - openmpi
  - hdf5=*=mpi_openmpi*
  - yaml-cpp
  - libboost-devel
  - fmt
  - libhwy
  - icu
  - python
  - numpy
  - matplotlib-base
  - pyyaml
  # For the tests alone.
  - gtest
  - h5py
  - networkx
  - pandas
  - scipy
