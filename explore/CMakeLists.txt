crosspoint_library(explore)
target_link_libraries(crosspoint_explore
  PUBLIC crosspoint::tb
  PRIVATE Boost::headers fmt::fmt nlohmann_json::nlohmann_json)
crosspoint_quick_build(store)
