crosspoint_sources(sources ${CMAKE_CURRENT_SOURCE_DIR})
add_executable(crosspoint ${sources})
add_executable(crosspoint::cli ALIAS crosspoint)
crosspoint_strict(crosspoint)
target_compile_definitions(crosspoint PRIVATE CROSSPOINT_VERSION="${PROJECT_VERSION}")
target_link_libraries(crosspoint PRIVATE crosspoint::explore CLI11::CLI11 fmt::fmt
                                         nlohmann_json::nlohmann_json)
set_target_properties(crosspoint PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
crosspoint_quick_build(.)
