include(CMakePackageConfigHelpers)

# Users of the installed libraries never see the header-only dependencies.
foreach(folder support traffic analytical rtl_models designs tb check explore)
  set(library crosspoint_${folder})
  get_target_property(links ${library} INTERFACE_LINK_LIBRARIES)
  list(FILTER links EXCLUDE REGEX "Boost::headers|Eigen3::Eigen|nlohmann_json")
  set_target_properties(${library} PROPERTIES INTERFACE_LINK_LIBRARIES "${links}"
                                              EXPORT_NAME ${folder})
  install(TARGETS ${library} EXPORT crosspoint INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
  if(EXISTS ${PROJECT_SOURCE_DIR}/${folder}/include)
    install(DIRECTORY ${folder}/include/ TYPE INCLUDE)
  endif()
endforeach()
# The installed program must still find a SystemC that is outside the system's folders.
set_target_properties(crosspoint PROPERTIES EXPORT_NAME cli INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS crosspoint EXPORT crosspoint)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/crosspoint)
install(EXPORT crosspoint NAMESPACE crosspoint:: FILE crosspointTargets.cmake
        DESTINATION ${package_folder})
write_basic_package_version_file(crosspointConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/crosspointConfig.cmake cmake/FindPCAP.cmake cmake/FindSystemC.cmake
              cmake/FindZSTD.cmake
              ${PROJECT_BINARY_DIR}/crosspointConfigVersion.cmake
        DESTINATION ${package_folder})

install(FILES ${PROJECT_BINARY_DIR}/crosspoint.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${PROJECT_BINARY_DIR}/crosspoint.bash RENAME crosspoint
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(DIRECTORY rtl_models/verilog DESTINATION ${CMAKE_INSTALL_DATADIR}/crosspoint)
install(PROGRAMS scripts/install-yosys TYPE BIN RENAME crosspoint-install-yosys)
install(FILES README.md LICENSE TYPE DOC)
install(DIRECTORY docs examples TYPE DOC USE_SOURCE_PERMISSIONS)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Crosspoint authors")
set(CPACK_PACKAGE_DESCRIPTION "\
Crosspoint simulates packet switches cycle by cycle, solves the same scenario
with queueing theory, and says whether the two agree. It also validates
arbiters and schedulers that are written in Verilog or C++.

This package has the program, the static libraries and their headers.")
set(CPACK_PRE_BUILD_SCRIPTS ${CMAKE_CURRENT_LIST_DIR}/DebianTree.cmake)
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR})
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION electronics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# The program needs only the shared libraries found above. These are for `check` and `cost`, and
# for building against the libraries.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS
    "verilator (>= 5), g++, yosys, berkeley-abc, opensta, qflow-tech-osu018, \
libsystemc-dev, libfmt-dev, libtomlplusplus-dev, libpcap-dev, zlib1g-dev, libzstd-dev")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "cmake, bash-completion, ghdl-mcode, npm, gtkwave")
include(CPack)
