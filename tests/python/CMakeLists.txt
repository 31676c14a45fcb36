foreach(name package plot figures)
  add_test(NAME ${name} WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
           COMMAND ${QDOS_PYTHON} -B -m unittest discover --pattern ${name}_*test.py)
  set_tests_properties(${name} PROPERTIES ENVIRONMENT
    "PYTHONPATH=${PROJECT_SOURCE_DIR}/python;QDOS_PROGRAM=$<TARGET_FILE:qdos>;QDOS_MPIRUN=${MPIEXEC_EXECUTABLE}")
endforeach()
