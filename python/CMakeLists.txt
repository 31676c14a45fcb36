# Writes a script that runs the Python package `module`, which it finds in the folder `packages`.
function(qdos_launcher file module packages)
  configure_file(launcher.sh.in ${file} @ONLY FILE_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
endfunction()

qdos_launcher(${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/qdos-plot qdos.plot ${CMAKE_CURRENT_SOURCE_DIR})

# The installed script finds its package relative to itself, so the installation can be moved.
file(RELATIVE_PATH to_data ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR})
qdos_launcher(${CMAKE_CURRENT_BINARY_DIR}/qdos-plot qdos.plot "$here/${to_data}/qdos/python")
install(PROGRAMS ${CMAKE_CURRENT_BINARY_DIR}/qdos-plot TYPE BIN)

# The package lies in one place for every prefix. A link makes Python find it, and a file in it
# leads back to the programs.
set(package ${CMAKE_INSTALL_DATADIR}/qdos/python/qdos)
install(DIRECTORY qdos/ DESTINATION ${package}
        FILES_MATCHING PATTERN *.py PATTERN py.typed PATTERN __pycache__ EXCLUDE)
file(RELATIVE_PATH to_programs ${CMAKE_INSTALL_FULL_DATADIR}/qdos/python/qdos
     ${CMAKE_INSTALL_FULL_BINDIR})
file(CONFIGURE OUTPUT programs.txt CONTENT "${to_programs}\n")
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/programs.txt DESTINATION ${package})
install(CODE "
  include([[${PROJECT_SOURCE_DIR}/cmake/link_python.cmake]])
  qdos_link_python([[${QDOS_PYTHON}]] [[${package}]])")

# The drawing half of tools/figures, which is not installed.
qdos_launcher(${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/draw-figures qdos_figures ${CMAKE_CURRENT_SOURCE_DIR})
