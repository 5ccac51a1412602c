crosspoint_library(explore)
target_link_libraries(crosspoint_explore
  PUBLIC crosspoint::check crosspoint::tb
  PRIVATE Boost::headers Eigen3::Eigen fmt::fmt nlohmann_json::nlohmann_json
          tomlplusplus::tomlplusplus)
target_compile_definitions(crosspoint_explore PRIVATE CROSSPOINT_VERSION="${PROJECT_VERSION}")
crosspoint_quick_build(plan report sizing store sweep)

# A report is one file that works offline, so the program carries the page and its chart library.
find_file(CROSSPOINT_CHART_JS NAMES chart.umd.min.js chart.umd.js chart.min.js
          PATHS /usr/share/javascript/chart.js /usr/local/share/javascript/chart.js
          DOC "Chart.js 3 as one script (Debian: libjs-chart.js)" REQUIRED)

function(read_page_files out)
  set(joined "")
  foreach(file IN LISTS ARGN)
    get_filename_component(file ${file} ABSOLUTE BASE_DIR ${CMAKE_CURRENT_SOURCE_DIR}/report/page)
    file(READ ${file} text)
    string(APPEND joined "${text}")
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
  endforeach()
  set(${out} "${joined}" PARENT_SCOPE)
endfunction()

read_page_files(chart_library ${CROSSPOINT_CHART_JS})
read_page_files(style style.css)
read_page_files(script elements.js units.js series.js axes.js limits.js svg.js export.js figures.js
                       curves.js menus.js pareto.js occupancy.js point.js tables.js page.js)
read_page_files(page page.html)
string(CONFIGURE "${page}" page @ONLY)
configure_file(report/page.cpp.in page.cpp @ONLY)
target_sources(crosspoint_explore PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/page.cpp)
set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/page.cpp
                            PROPERTIES COMPILE_OPTIONS -Wno-overlength-strings)
