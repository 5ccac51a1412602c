crosspoint_library(tb)
target_link_libraries(crosspoint_tb
  PUBLIC crosspoint::analytical crosspoint::rtl_models crosspoint::traffic
  PRIVATE Boost::headers fmt::fmt nlohmann_json::nlohmann_json tomlplusplus::tomlplusplus
          ${CMAKE_DL_LIBS})
crosspoint_quick_build(bands scenario output check/verilator check/file check/report)
