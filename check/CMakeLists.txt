crosspoint_library(check)
target_link_libraries(crosspoint_check
  PUBLIC crosspoint::designs crosspoint::tb
  PRIVATE Boost::headers fmt::fmt nlohmann_json::nlohmann_json)
crosspoint_quick_build(cost prove report tools)
