# Finds SystemC under SYSTEMC_HOME (a CMake or environment variable) or in the system, and defines
# SystemC::systemc.
#
# SystemC encodes the C++ standard that it was built with in a symbol, sc_api_version_*_cxx<N>, and
# code compiled as another standard fails to link unless SC_CPLUSPLUS names that one. The standard
# is read from the library itself; set SystemC_CPLUSPLUS to override it.

set(_homes ${SYSTEMC_HOME} $ENV{SYSTEMC_HOME})
if(_homes)
  set(_only_there NO_DEFAULT_PATH)
endif()
find_path(SystemC_INCLUDE_DIR systemc.h HINTS ${_homes} PATH_SUFFIXES include ${_only_there})
find_library(SystemC_LIBRARY systemc HINTS ${_homes}
  PATH_SUFFIXES lib lib64 lib/${CMAKE_LIBRARY_ARCHITECTURE} lib-linux64 lib-linuxaarch64
                lib-macosx64 lib-macosarm64
  ${_only_there})

if(SystemC_LIBRARY AND NOT SystemC_CPLUSPLUS)
  file(STRINGS ${SystemC_LIBRARY} _symbol REGEX "sc_api_version_[0-9_]+cxx[0-9]+L" LIMIT_COUNT 1)
  if(_symbol MATCHES "cxx([0-9]+L)")
    set(SystemC_CPLUSPLUS ${CMAKE_MATCH_1})
  endif()
endif()

if(SystemC_INCLUDE_DIR)
  file(STRINGS ${SystemC_INCLUDE_DIR}/sysc/kernel/sc_ver.h _major REGEX "define +SC_VERSION_MAJOR")
  string(REGEX MATCH "[0-9]+" SystemC_VERSION_MAJOR "${_major}")
endif()

include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(SystemC
  REQUIRED_VARS SystemC_LIBRARY SystemC_INCLUDE_DIR SystemC_CPLUSPLUS
  REASON_FAILURE_MESSAGE
    "Install libsystemc-dev, or point SYSTEMC_HOME at an installation of SystemC 2.3.2 or later.")

if(SystemC_FOUND AND NOT TARGET SystemC::systemc)
  find_package(Threads REQUIRED)
  add_library(SystemC::systemc UNKNOWN IMPORTED GLOBAL)
  set_target_properties(SystemC::systemc PROPERTIES
    IMPORTED_LOCATION ${SystemC_LIBRARY}
    INTERFACE_INCLUDE_DIRECTORIES ${SystemC_INCLUDE_DIR}
    INTERFACE_COMPILE_DEFINITIONS SC_CPLUSPLUS=${SystemC_CPLUSPLUS}
    INTERFACE_LINK_LIBRARIES Threads::Threads)
  message(STATUS "SystemC was built with __cplusplus = ${SystemC_CPLUSPLUS}")
endif()
