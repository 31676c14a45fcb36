# The oldest versions that qdos works with. docs/install.md and the Spack recipe state the same.
set(qdos_oldest_HDF5 1.10.2)
set(qdos_oldest_Boost 1.74)
set(qdos_oldest_fmt 9)
set(qdos_oldest_yaml-cpp 0.7)
set(qdos_oldest_Highway 1.0.3)

# Names both versions if the one that was found is too old. A version given to find_package would
# not do: Highway's package then refuses the next major version as well.
function(qdos_require_version name found)
  if(DEFINED qdos_oldest_${name} AND found AND found VERSION_LESS qdos_oldest_${name})
    message(FATAL_ERROR "${name} ${found} is too old: qdos needs ${qdos_oldest_${name}} or later")
  endif()
endfunction()
