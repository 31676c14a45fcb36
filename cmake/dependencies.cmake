set(oldest_GNU 12)
set(oldest_Clang 14)
set(oldest ${oldest_${CMAKE_CXX_COMPILER_ID}})
if(oldest AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS oldest)
  message(WARNING "${CMAKE_CXX_COMPILER} ${CMAKE_CXX_COMPILER_VERSION} may be too old: "
                  "qdos has been built with ${oldest} and later")
endif()

include(${CMAKE_CURRENT_LIST_DIR}/libraries.cmake)

# QDOS_PYTHON runs qdos-plot and the tests, and gets the package `qdos` when it is installed. The
# first python3 on PATH often cannot see the system's packages.
if(NOT QDOS_PYTHON)
  find_program(python_on_path python3 NO_CACHE)
  foreach(candidate /usr/bin/python3 ${python_on_path})
    execute_process(COMMAND ${candidate} -c "import matplotlib, yaml"
                    RESULT_VARIABLE failed OUTPUT_QUIET ERROR_QUIET)
    if(NOT failed)
      set(QDOS_PYTHON ${candidate} CACHE FILEPATH "A Python with matplotlib and PyYAML")
      break()
    endif()
  endforeach()
endif()
if(NOT QDOS_PYTHON)
  message(WARNING "No python3 has matplotlib and PyYAML, which qdos-plot needs; set QDOS_PYTHON")
  set(QDOS_PYTHON /usr/bin/python3)
endif()
