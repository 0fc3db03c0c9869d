# Puts the report's page and all its scripts into one string of the library, so that
# report.html works offline and the program needs no files at run time.

set(report_folder ${PROJECT_SOURCE_DIR}/source/results/report)
set(script_folders /usr/share/javascript /usr/local/share/javascript)
find_file(HB_NS_CHART_JS chart.js/chart.min.js PATHS ${script_folders} DOC "Chart.js 3")
find_file(HB_NS_THREE_JS three/build/three.min.js PATHS ${script_folders} DOC "three.js r111")
find_file(HB_NS_TRACKBALL_JS three/examples/js/controls/TrackballControls.js
          PATHS ${script_folders} DOC "TrackballControls.js of the same three.js")
if(NOT HB_NS_CHART_JS OR NOT HB_NS_THREE_JS OR NOT HB_NS_TRACKBALL_JS)
  message(FATAL_ERROR "The report needs Chart.js 3 and three.js r111 (Debian: libjs-chart.js "
                      "and libjs-three). Elsewhere, set HB_NS_CHART_JS, HB_NS_THREE_JS and "
                      "HB_NS_TRACKBALL_JS to their files.")
endif()

function(read_report_part variable file)
  file(READ ${file} content)
  set(${variable} "${content}" PARENT_SCOPE)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
endfunction()

function(write_report_header header)
  read_report_part(chart_js ${HB_NS_CHART_JS})
  read_report_part(three_js ${HB_NS_THREE_JS})
  read_report_part(trackball_js ${HB_NS_TRACKBALL_JS})
  read_report_part(library_notices ${report_folder}/notices.txt)
  read_report_part(page_js ${report_folder}/page.js)
  read_report_part(wall_js ${report_folder}/wall.js)
  read_report_part(page ${report_folder}/page.html)
  string(CONFIGURE "${page}" page @ONLY)
  file(WRITE ${header}.new
    "#pragma once\n#include <string_view>\n"
    "constexpr char report_text[] = R\"report_page(${page})report_page\";\n"
    "constexpr std::string_view report_page(report_text, sizeof(report_text) - 1);\n")
  # Leaves the file's date alone if nothing has changed.
  configure_file(${header}.new ${header} COPYONLY)
endfunction()

write_report_header(${PROJECT_BINARY_DIR}/generated/report_page.h)
target_include_directories(hb_ns_dependencies SYSTEM INTERFACE ${PROJECT_BINARY_DIR}/generated)
