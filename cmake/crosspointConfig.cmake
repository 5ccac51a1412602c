# find_package(crosspoint) defines crosspoint::traffic, ::analytical, ::rtl_models, ::tb and
# ::explore, and the program crosspoint::cli.
include(CMakeFindDependencyMacro)

list(PREPEND CMAKE_MODULE_PATH ${CMAKE_CURRENT_LIST_DIR})
find_dependency(PCAP MODULE)
find_dependency(SystemC MODULE)
find_dependency(ZSTD MODULE)
list(POP_FRONT CMAKE_MODULE_PATH)
find_dependency(fmt)
find_dependency(tomlplusplus)
find_dependency(ZLIB)

include(${CMAKE_CURRENT_LIST_DIR}/crosspointTargets.cmake)
