# Tests of the whole program, as a user meets it.
set(trials ${PROJECT_SOURCE_DIR}/tools/trials)

add_library(no_locks MODULE no_locks.cpp)
qdos_compile_options(no_locks)
# It is preloaded into mpirun too, which has no sanitizer's runtime.
target_compile_options(no_locks PRIVATE -fno-sanitize=all)
target_link_options(no_locks PRIVATE -fno-sanitize=all)
target_link_libraries(no_locks PRIVATE ${CMAKE_DL_LIBS})

add_executable(checkpoint_memory checkpoint_memory.cpp)
qdos_compile_options(checkpoint_memory)
target_link_libraries(checkpoint_memory PRIVATE qdos::io)

set(environment
  PYTHONPATH=${trials}
  QDOS=$<TARGET_FILE:qdos>
  MPIEXEC=${MPIEXEC_EXECUTABLE}
  PARALLEL_TESTS=$<TARGET_FILE:parallel_tests>
  NO_LOCKS=$<TARGET_FILE:no_locks>
  CHECKPOINT_MEMORY=$<TARGET_FILE:checkpoint_memory>
  CMAKE=${CMAKE_COMMAND})

function(qdos_end_to_end name)
  add_test(NAME ${name} COMMAND ${QDOS_PYTHON} -B ${ARGN}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment}")
endfunction()

file(GLOB modules CONFIGURE_DEPENDS test_*.py)
foreach(module ${modules})
  cmake_path(GET module STEM stem)
  string(REPLACE test_ end_to_end. name ${stem})
  qdos_end_to_end(${name} -m unittest ${stem})
endforeach()

qdos_end_to_end(end_to_end.kills ${trials}/kills.py $<TARGET_FILE:qdos> --quick --kills 4)
