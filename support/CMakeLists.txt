crosspoint_library(support)
target_link_libraries(crosspoint_support
  PRIVATE Boost::headers fmt::fmt tomlplusplus::tomlplusplus ZLIB::ZLIB ZSTD::ZSTD ${CMAKE_DL_LIBS})
