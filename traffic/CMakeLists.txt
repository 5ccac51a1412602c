crosspoint_library(traffic)
target_link_libraries(crosspoint_traffic PUBLIC crosspoint::support
                                         PRIVATE Boost::headers fmt::fmt PCAP::PCAP)
