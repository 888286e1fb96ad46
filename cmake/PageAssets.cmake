# Builds the style sheet and the scripts of the HTML report into <target>.
# Chart.js comes from the system (Debian's libjs-chart.js), or from -DTELSIM_CHART_JS=<chart.min.js>.
function(telsim_page_assets target)
  set(folder ${PROJECT_SOURCE_DIR}/framework/telsim/output/page)
  set(inputs ${folder}/page.css ${folder}/page.js ${folder}/chart_js_notice.txt)
  file(READ ${folder}/page.css page_css)
  file(READ ${folder}/page.js page_js)
  file(READ ${folder}/chart_js_notice.txt chart_js_notice)

  find_file(TELSIM_CHART_JS chart.min.js PATH_SUFFIXES share/javascript/chart.js DOC "Chart.js 3, as one script")
  set(chart_js "")
  if(TELSIM_CHART_JS)
    file(READ ${TELSIM_CHART_JS} chart_js)
    list(APPEND inputs ${TELSIM_CHART_JS})
    # A browser would fetch the source map.
    string(REGEX REPLACE "//# sourceMappingURL=[^\n]*" "" chart_js "${chart_js}")
  endif()
  if(NOT chart_js MATCHES "Chart.js v3\\." OR chart_js MATCHES "</script|<!--|\\)asset\"")
    set(chart_js "")
    message(WARNING "Found no Chart.js 3, so --html will give tables in place of charts. "
                    "Install libjs-chart.js, or set TELSIM_CHART_JS.")
  endif()
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${inputs})

  set(source ${CMAKE_CURRENT_BINARY_DIR}/page_assets.cpp)
  configure_file(${folder}/assets.cpp.in ${source} @ONLY)
  set_source_files_properties(${source} PROPERTIES COMPILE_OPTIONS -Wno-overlength-strings)
  target_sources(${target} PRIVATE ${source})
endfunction()
