crosspoint_library(analytical)
target_link_libraries(crosspoint_analytical PRIVATE Boost::headers Eigen3::Eigen fmt::fmt)
