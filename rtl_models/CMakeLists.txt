crosspoint_library(rtl_models)
target_link_libraries(crosspoint_rtl_models PUBLIC crosspoint::traffic SystemC::systemc
                                            PRIVATE fmt::fmt)
