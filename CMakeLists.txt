cmake_minimum_required(VERSION 3.21)
project(crosspoint VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "Packet-switch fabrics in SystemC, checked against queueing theory")

option(CROSSPOINT_TESTS "Build the tests and benchmarks" ${PROJECT_IS_TOP_LEVEL})
option(CROSSPOINT_UNITY "Compile the sources of each folder as one, which is quicker from cold" ON)
option(CROSSPOINT_WERROR "Treat compiler warnings in the libraries as errors" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)

find_package(Boost 1.74 REQUIRED)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(fmt REQUIRED)
find_package(nlohmann_json 3.9 REQUIRED)
find_package(tomlplusplus 3 REQUIRED)
find_package(CLI11 2 REQUIRED)
find_package(utf8cpp REQUIRED)
find_package(PCAP REQUIRED)
find_package(SystemC REQUIRED)
find_package(ZLIB REQUIRED)
find_package(ZSTD REQUIRED)
include(GNUInstallDirs)
include(Targets)

add_subdirectory(support)
add_subdirectory(traffic)
add_subdirectory(analytical)
add_subdirectory(rtl_models)
add_subdirectory(designs)
add_subdirectory(tb)
add_subdirectory(check)
add_subdirectory(explore)
add_subdirectory(cli)

if(PROJECT_IS_TOP_LEVEL)
  include(Install)
  add_custom_target(api
    COMMAND ${CMAKE_COMMAND} -E env CROSSPOINT_API=${PROJECT_BINARY_DIR}/api doxygen cmake/Doxyfile
    WORKING_DIRECTORY ${PROJECT_SOURCE_DIR} VERBATIM
    COMMENT "Writing the API reference to ${PROJECT_BINARY_DIR}/api/index.html")
endif()

if(CROSSPOINT_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(bench)
endif()
