# Every source under the current folder belongs to its target, so that a new scheduler, source or
# fabric needs no edit to the build.
function(crosspoint_sources out folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  set(${out} ${sources} PARENT_SCOPE)
endfunction()

# What the compiler is given for the sources under `folder`. Most of a source's time goes into the
# same library headers and templates as its neighbours', so with CROSSPOINT_UNITY those of each
# folder are compiled as one. CMake's own unity build would leave out sources with their own options.
function(crosspoint_units out folder)
  crosspoint_sources(sources ${folder})
  if(NOT CROSSPOINT_UNITY)
    set(${out} ${sources} PARENT_SCOPE)
    return()
  endif()
  set(units "")
  foreach(source IN LISTS sources)
    cmake_path(GET source PARENT_PATH home)
    cmake_path(RELATIVE_PATH home BASE_DIRECTORY ${PROJECT_SOURCE_DIR})
    string(REPLACE / . unit ${home})
    list(APPEND units ${unit})
    string(APPEND text_of_${unit} "#include \"${source}\"\n")
  endforeach()
  list(REMOVE_DUPLICATES units)
  foreach(unit IN LISTS units)
    file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/units/${unit}.cpp CONTENT "${text_of_${unit}}" @ONLY)
  endforeach()
  list(TRANSFORM units REPLACE ".+" "${PROJECT_BINARY_DIR}/units/\\0.cpp")
  set(${out} ${units} PARENT_SCOPE)
endfunction()

# Private headers are included from the root ("tb/monitor.hpp"), which no user's target sees.
function(crosspoint_strict target)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR})
  target_compile_options(${target} PRIVATE
    -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion -Wold-style-cast
    -Wnon-virtual-dtor -Woverloaded-virtual -Wimplicit-fallthrough
    # A fused multiply-add would make one seed give different results on different processors.
    -ffp-contract=off
    # A unit shows each source the private names of those before it, and Clang calls that hiding.
    $<$<AND:$<BOOL:${CROSSPOINT_UNITY}>,$<CXX_COMPILER_ID:Clang>>:-Wno-shadow>
    # GCC takes a source that a unit includes for a header, which should have no local types.
    $<$<AND:$<BOOL:${CROSSPOINT_UNITY}>,$<CXX_COMPILER_ID:GNU>>:-Wno-subobject-linkage>
    $<$<BOOL:${CROSSPOINT_WERROR}>:-Werror>)
  # IEEE 1666-2011 requires SC_HAS_PROCESS, which 1666-2023 deprecates.
  if(SystemC_VERSION_MAJOR GREATER_EQUAL 3)
    target_compile_definitions(${target} PRIVATE SC_ALLOW_DEPRECATED_IEEE_API)
  endif()
endfunction()

# The headers that nearly every unit reads are compiled once, by the first target that asks. Only
# GCC takes them with another level of optimisation, and with more macros. Without optimisation, a
# pragma of fmt's would leave __OPTIMIZE__ defined in them, which breaks the intrinsics.
function(crosspoint_share_headers target)
  if(NOT (CROSSPOINT_UNITY AND CMAKE_CXX_COMPILER_ID STREQUAL GNU
          AND CMAKE_BUILD_TYPE STREQUAL Release))
    return()
  endif()
  if(NOT TARGET crosspoint_headers)
    file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/units/headers.cpp CONTENT "")
    add_library(crosspoint_headers OBJECT ${PROJECT_BINARY_DIR}/units/headers.cpp)
    crosspoint_strict(crosspoint_headers)
    target_link_libraries(crosspoint_headers PRIVATE fmt::fmt)
    target_precompile_headers(crosspoint_headers PRIVATE
      <algorithm> <chrono> <cmath> <deque> <filesystem> <fstream> <functional> <map> <memory>
      <numeric> <optional> <set> <sstream> <string> <unordered_map> <variant> <vector>
      <fmt/format.h> <fmt/ranges.h>)
  endif()
  target_precompile_headers(${target} REUSE_FROM crosspoint_headers)
endfunction()

# The library crosspoint::<name>, with its public headers under include/.
function(crosspoint_library name)
  crosspoint_units(sources ${CMAKE_CURRENT_SOURCE_DIR})
  add_library(crosspoint_${name} STATIC ${sources})
  add_library(crosspoint::${name} ALIAS crosspoint_${name})
  target_include_directories(crosspoint_${name} PUBLIC
    $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
  target_compile_features(crosspoint_${name} PUBLIC cxx_std_20)
  crosspoint_strict(crosspoint_${name})
  crosspoint_share_headers(crosspoint_${name})
endfunction()

# Code that runs once for a scenario gains nothing from full optimisation, which doubles its build.
function(crosspoint_quick_build)
  foreach(folder IN LISTS ARGN)
    get_filename_component(folder ${folder} ABSOLUTE)
    crosspoint_units(sources ${folder})
    set_source_files_properties(${sources} PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-Og>)
  endforeach()
endfunction()
