# Every source under the current folder belongs to its target, so that a new scheduler, source or
# fabric needs no edit to the build.
function(crosspoint_sources out folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  set(${out} ${sources} PARENT_SCOPE)
endfunction()

# Private headers are included from the root ("tb/monitor.hpp"), which no user's target sees.
function(crosspoint_strict target)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR})
  target_compile_options(${target} PRIVATE
    -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion -Wold-style-cast
    -Wnon-virtual-dtor -Woverloaded-virtual -Wimplicit-fallthrough
    # A fused multiply-add would make one seed give different results on different processors.
    -ffp-contract=off
    $<$<BOOL:${CROSSPOINT_WERROR}>:-Werror>)
endfunction()

# The library crosspoint::<name>, with its public headers under include/.
function(crosspoint_library name)
  crosspoint_sources(sources ${CMAKE_CURRENT_SOURCE_DIR})
  add_library(crosspoint_${name} STATIC ${sources})
  add_library(crosspoint::${name} ALIAS crosspoint_${name})
  target_include_directories(crosspoint_${name} PUBLIC
    $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
  target_compile_features(crosspoint_${name} PUBLIC cxx_std_20)
  crosspoint_strict(crosspoint_${name})
endfunction()

# Code that runs once for a scenario gains nothing from full optimisation, which doubles its build.
function(crosspoint_quick_build)
  foreach(folder IN LISTS ARGN)
    get_filename_component(folder ${folder} ABSOLUTE)
    crosspoint_sources(sources ${folder})
    set_source_files_properties(${sources} PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-Og>)
  endforeach()
endfunction()
