crosspoint_units(sources ${CMAKE_CURRENT_SOURCE_DIR})
add_executable(crosspoint ${sources})
add_executable(crosspoint::cli ALIAS crosspoint)
crosspoint_strict(crosspoint)
crosspoint_share_headers(crosspoint)
target_compile_definitions(crosspoint PRIVATE CROSSPOINT_VERSION="${PROJECT_VERSION}")
target_link_libraries(crosspoint PRIVATE crosspoint::explore CLI11::CLI11 fmt::fmt
                                         nlohmann_json::nlohmann_json)
set_target_properties(crosspoint PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
crosspoint_quick_build(.)

# The program writes its own man page and completion, from the declarations that its parser uses.
# They are made with it, so that a build of the program alone can be installed.
if(PROJECT_IS_TOP_LEVEL)
  add_custom_command(TARGET crosspoint POST_BUILD
                     COMMAND crosspoint --man-page > crosspoint.1
                     COMMAND crosspoint --bash-completion > crosspoint.bash
                     BYPRODUCTS ${PROJECT_BINARY_DIR}/crosspoint.1 ${PROJECT_BINARY_DIR}/crosspoint.bash
                     WORKING_DIRECTORY ${PROJECT_BINARY_DIR} VERBATIM)
endif()
