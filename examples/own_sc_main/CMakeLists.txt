# A project of its own: copy this folder anywhere. It uses an installed Crosspoint or, if
# CROSSPOINT_GIT is the URL of the repository, builds one.
cmake_minimum_required(VERSION 3.21)
project(own_sc_main LANGUAGES CXX)

if(CROSSPOINT_GIT)
  include(FetchContent)
  FetchContent_Declare(crosspoint GIT_REPOSITORY ${CROSSPOINT_GIT} GIT_TAG main)
  FetchContent_MakeAvailable(crosspoint)
else()
  find_package(crosspoint REQUIRED)
endif()

add_executable(own_sc_main main.cpp)
target_link_libraries(own_sc_main PRIVATE crosspoint::rtl_models crosspoint::analytical)
