# Writes the source of library_files(), and adds it to the designs library.
file(GLOB files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/rtl_models/verilog/*.sv
                                  ${PROJECT_SOURCE_DIR}/rtl_models/verilog/*.toml)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${files})
set(library_files "")
foreach(file IN LISTS files)
  get_filename_component(name ${file} NAME)
  file(READ ${file} text)
  string(APPEND library_files "        {\"${name}\", R\"crosspoint_rtl(${text})crosspoint_rtl\"},\n")
endforeach()
configure_file(${CMAKE_CURRENT_LIST_DIR}/files.cpp.in library_files.cpp @ONLY)
target_sources(crosspoint_designs PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/library_files.cpp)
