crosspoint_library(traffic)
target_link_libraries(crosspoint_traffic PRIVATE Boost::headers fmt::fmt PCAP::PCAP ZLIB::ZLIB)
