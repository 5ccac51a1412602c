find_package(GTest REQUIRED)
include(GoogleTest)

# One program, <folder>_tests, from every source under tests/<folder>.
function(crosspoint_tests folder)
  crosspoint_sources(sources ${CMAKE_CURRENT_SOURCE_DIR}/${folder})
  if(NOT sources)
    return()
  endif()
  add_executable(${folder}_tests ${sources})
  target_include_directories(${folder}_tests PRIVATE ${PROJECT_SOURCE_DIR})
  # The time goes into the libraries, so the tests' own code is compiled for a quick build.
  target_compile_options(${folder}_tests PRIVATE -Og)
  target_link_libraries(${folder}_tests PRIVATE ${ARGN} fmt::fmt GTest::gmock GTest::gtest_main)
  if(CROSSPOINT_UNITY)
    target_precompile_headers(${folder}_tests PRIVATE <gmock/gmock.h> <fmt/format.h> <filesystem>)
  endif()
  gtest_discover_tests(${folder}_tests DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES
                       WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
                       PROPERTIES ENVIRONMENT CROSSPOINT_CACHE=${PROJECT_BINARY_DIR}/designs)
endfunction()

crosspoint_tests(support crosspoint::traffic ZLIB::ZLIB)
crosspoint_tests(traffic crosspoint::traffic ZLIB::ZLIB ZSTD::ZSTD)
crosspoint_tests(analytical crosspoint::analytical Eigen3::Eigen)

# scripts/fuzz links this with libFuzzer. It is compiled here so that it keeps up with the readers.
add_library(readers_fuzzer OBJECT fuzz/readers_fuzzer.cpp)
target_include_directories(readers_fuzzer PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(readers_fuzzer PRIVATE crosspoint::traffic ZLIB::ZLIB)
crosspoint_tests(rtl_models crosspoint::rtl_models)
crosspoint_tests(tb crosspoint::tb)
add_subdirectory(${PROJECT_SOURCE_DIR}/examples/plugin plugin)
crosspoint_tests(check crosspoint::check)
target_sources(check_tests PRIVATE tb/support.cpp)
add_dependencies(check_tests oldest_first)
set_property(SOURCE check/designs_test.cpp APPEND PROPERTY COMPILE_DEFINITIONS
             CROSSPOINT_EXAMPLE_PLUGIN="$<TARGET_FILE:oldest_first>")
crosspoint_tests(explore crosspoint::explore nlohmann_json::nlohmann_json)
target_sources(explore_tests PRIVATE tb/support.cpp)
crosspoint_tests(cli nlohmann_json::nlohmann_json)
add_library(faulty MODULE plugins/faulty.cpp)
target_include_directories(faulty PRIVATE ../rtl_models/include ../traffic/include)
add_dependencies(cli_tests crosspoint faulty)
set_property(SOURCE cli/program.cpp cli/check_test.cpp cli/sweep_test.cpp APPEND PROPERTY
             COMPILE_DEFINITIONS CROSSPOINT_PROGRAM="$<TARGET_FILE:crosspoint>"
                                 CROSSPOINT_FAULTY_PLUGIN="$<TARGET_FILE:faulty>")

add_test(NAME Limits.RefuseWhatIsPastThem
         COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/limits.sh $<TARGET_FILE:crosspoint>)

# Each example scenario reaches a pass, unless it is a trace, which has no oracle. Each command in
# the manual works.
file(GLOB scenarios CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/examples/*.toml)
foreach(scenario IN LISTS scenarios)
  get_filename_component(name ${scenario} NAME_WE)
  file(STRINGS ${scenario} recording REGEX "^trace =")
  add_test(NAME Example.${name} COMMAND crosspoint run ${scenario} $<$<NOT:$<BOOL:${recording}>>:--strict>
           COMMAND_EXPAND_LISTS)
endforeach()
file(GLOB_RECURSE pages CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}
     ${PROJECT_SOURCE_DIR}/docs/*.md)
foreach(page README.md ${pages})
  if(page MATCHES "^(README|docs/tutorials/)")
    set(follow ${CMAKE_CURRENT_SOURCE_DIR}/tutorial.py ${PROJECT_BINARY_DIR})
  else()
    set(follow ${CMAKE_CURRENT_SOURCE_DIR}/manual.sh $<TARGET_FILE:crosspoint>)
  endif()
  add_test(NAME Manual.${page} COMMAND ${follow} ${PROJECT_SOURCE_DIR}/${page})
  set_tests_properties(Manual.${page} PROPERTIES
                       ENVIRONMENT CROSSPOINT_CACHE=${PROJECT_BINARY_DIR}/designs)
endforeach()
# This one links a program of its own with the libraries, so it needs their compiler and flags.
set_property(TEST Manual.docs/tutorials/put-a-switch-in-your-platform.md APPEND PROPERTY
             ENVIRONMENT CXX=${CMAKE_CXX_COMPILER} CXXFLAGS=${CMAKE_CXX_FLAGS})
add_test(NAME Manual.TheApiReferenceCoversEveryHeader
         COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/api_reference.sh)
add_test(NAME Manual.EveryLinkLeadsSomewhere COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/links.py)

add_test(NAME Layout.IncludesPointTheRightWay COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/layout.sh)

add_test(NAME Layout.NothingIsDefinedTwice
         COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/one_definition.sh ${CMAKE_CXX_COMPILER}
                 -I${SystemC_INCLUDE_DIR}
                 "-I$<JOIN:$<TARGET_PROPERTY:Eigen3::Eigen,INTERFACE_INCLUDE_DIRECTORIES>,;-I>"
         COMMAND_EXPAND_LISTS)

if(PROJECT_IS_TOP_LEVEL)
  add_test(NAME Install.ServesAnotherProject
           COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/install.sh ${PROJECT_BINARY_DIR}
                   -G ${CMAKE_GENERATOR} -DCMAKE_CXX_FLAGS=${CMAKE_CXX_FLAGS}
                   -DSystemC_LIBRARY=${SystemC_LIBRARY} -DSystemC_INCLUDE_DIR=${SystemC_INCLUDE_DIR})
endif()

# Built outside by the test above; they are here for their warnings and their compile commands.
foreach(project own_sc_main platform_pins platform_tlm)
  add_library(${project} OBJECT ${PROJECT_SOURCE_DIR}/examples/${project}/main.cpp)
  crosspoint_strict(${project})
  target_compile_options(${project} PRIVATE -O0)
  target_link_libraries(${project} PRIVATE crosspoint::tb)
endforeach()

add_subdirectory(compatibility)
