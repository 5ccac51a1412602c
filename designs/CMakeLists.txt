crosspoint_library(designs)
target_link_libraries(crosspoint_designs
  PUBLIC crosspoint::rtl_models
  PRIVATE Boost::headers fmt::fmt nlohmann_json::nlohmann_json tomlplusplus::tomlplusplus)
find_path(XXHASH_INCLUDE_DIR xxhash.h REQUIRED)
target_include_directories(crosspoint_designs SYSTEM PRIVATE ${XXHASH_INCLUDE_DIR})
crosspoint_quick_build(file init library verilator)
include(library/embed.cmake)
