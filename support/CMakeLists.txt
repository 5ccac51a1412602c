crosspoint_library(support)
target_link_libraries(crosspoint_support
  PRIVATE Boost::headers fmt::fmt tomlplusplus::tomlplusplus ZLIB::ZLIB ZSTD::ZSTD ${CMAKE_DL_LIBS})
# utfcpp is headers alone, so those who link the installed library need none of it.
if(NOT TARGET utf8cpp::utf8cpp)
  add_library(utf8cpp::utf8cpp ALIAS utf8cpp)
endif()
target_link_libraries(crosspoint_support PRIVATE $<BUILD_INTERFACE:utf8cpp::utf8cpp>)
