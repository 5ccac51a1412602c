# What users wrote against earlier releases, or stored with them, keeps working.

add_executable(public_headers public_headers.cpp)
target_compile_options(public_headers PRIVATE -O0)
target_link_libraries(public_headers PRIVATE crosspoint::explore)
add_test(NAME Compatibility.AProgramForTheFirstReleasePrintsTheSame
         COMMAND sh -c [["$0" | diff "$1" -]] $<TARGET_FILE:public_headers>
                 ${CMAKE_CURRENT_SOURCE_DIR}/public_headers.txt)

add_executable(released_sc_main 1efaaa2/own_sc_main/main.cpp)
target_compile_options(released_sc_main PRIVATE -O0)
target_link_libraries(released_sc_main PRIVATE crosspoint::tb)
add_test(NAME Compatibility.1efaaa2.own_sc_main COMMAND released_sc_main)

add_library(released_plugin MODULE 1efaaa2/plugin/oldest_first.cpp)
target_compile_options(released_plugin PRIVATE -O1)
target_include_directories(released_plugin PRIVATE ${PROJECT_SOURCE_DIR}/rtl_models/include
                                                   ${PROJECT_SOURCE_DIR}/traffic/include)

file(GLOB lists CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */*.commands)
foreach(list IN LISTS lists)
  string(REGEX REPLACE "(.*)/(.*)\\.commands" "Compatibility.\\1.\\2" name ${list})
  add_test(NAME ${name}
           COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/released.py $<TARGET_FILE:crosspoint>
                   ${CMAKE_CURRENT_SOURCE_DIR}/${list} $<TARGET_FILE:released_plugin>)
  set_tests_properties(${name} PROPERTIES
                       ENVIRONMENT CROSSPOINT_CACHE=${PROJECT_BINARY_DIR}/designs)
endforeach()
