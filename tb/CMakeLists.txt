crosspoint_library(tb)
target_link_libraries(crosspoint_tb
  PUBLIC crosspoint::analytical crosspoint::designs crosspoint::rtl_models crosspoint::traffic
  PRIVATE Boost::headers fmt::fmt nlohmann_json::nlohmann_json tomlplusplus::tomlplusplus)
crosspoint_quick_build(bands fabrics oracles output scenario sources verdict)
