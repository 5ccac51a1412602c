# A project of its own: copy this folder anywhere, and set CROSSPOINT_ROOT to Crosspoint's sources
# or to the prefix where it is installed.
cmake_minimum_required(VERSION 3.21)
project(oldest_first LANGUAGES CXX)

set(CROSSPOINT_ROOT ${CMAKE_CURRENT_SOURCE_DIR}/../.. CACHE PATH "Where Crosspoint's headers are")

add_library(oldest_first MODULE oldest_first.cpp)
set_target_properties(oldest_first PROPERTIES PREFIX "")
target_compile_features(oldest_first PRIVATE cxx_std_20)
target_compile_options(oldest_first PRIVATE -O2)
target_include_directories(oldest_first PRIVATE
  ${CROSSPOINT_ROOT}/include ${CROSSPOINT_ROOT}/rtl_models/include ${CROSSPOINT_ROOT}/traffic/include)
