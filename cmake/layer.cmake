# Warnings and code generation shared by every target of the project.
function(qdos_compile_options target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  # Fused multiply-adds would make results depend on the CPU that the compiler targets.
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wshadow -ffp-contract=off)
  if(QDOS_WERROR)
    target_compile_options(${target} PRIVATE -Werror)
  endif()
  if(QDOS_SANITIZE)
    target_compile_options(${target} PRIVATE
      -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer -g1)
    target_compile_definitions(${target} PRIVATE _GLIBCXX_ASSERTIONS)
    target_link_options(${target} PUBLIC -fsanitize=address,undefined)
  endif()
endfunction()

# For a layer without a hot loop, which so compiles in two thirds of the time.
function(qdos_optimize_lightly target)
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O1>)
endfunction()

set(qdos_usual_headers <algorithm> <cmath> <filesystem> <functional> <map> <memory> <numeric>
    <optional> <string> <vector> <fmt/format.h>)

# Most of a source's time goes into the headers and templates that its neighbours use too, so the
# sources of one folder are compiled as one. Their file-local names must therefore differ.
function(qdos_compile_by_folder target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${QDOS_UNITY} UNITY_BUILD_MODE GROUP)
  foreach(source ${ARGN})
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(GET folder FILENAME group)
    # Highway compiles a source once for each instruction set, by including it in itself.
    file(STRINGS ${source} includes_itself REGEX "hwy/foreach_target.h")
    if(NOT includes_itself)
      set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
    endif()
  endforeach()
endfunction()

# The static library qdos::<name>, made of every source in and below the calling folder. Installed
# headers are included as "qdos/<name>/...", all others as "<name>/...".
function(qdos_layer name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
  add_library(qdos_${name} STATIC ${sources})
  add_library(qdos::${name} ALIAS qdos_${name})
  set_target_properties(qdos_${name} PROPERTIES EXPORT_NAME ${name})
  target_include_directories(qdos_${name}
    PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
           $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/src>
           $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  qdos_compile_options(qdos_${name})
  qdos_compile_by_folder(qdos_${name} ${sources})
  # Precompiling the usual headers pays from about four folders on.
  list(TRANSFORM sources REPLACE "/[^/]*$" "" OUTPUT_VARIABLE folders)
  list(REMOVE_DUPLICATES folders)
  list(LENGTH folders count)
  if(QDOS_UNITY AND count GREATER 3)
    target_precompile_headers(qdos_${name} PRIVATE ${qdos_usual_headers})
  endif()
endfunction()
