# telsim::csim: cpp.h and csim.h, for existing CSIM programs.
if(NOT CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|amd64|AMD64)$")
  message(STATUS "telsim::csim is left out: its create() is written for x86-64")
  return()
endif()

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(telsim_csim STATIC ${sources})
add_library(telsim::csim ALIAS telsim_csim)
telsim_own_library(telsim_csim)
telsim_switches_stacks(frame.cpp)
set_target_properties(telsim_csim PROPERTIES EXPORT_NAME csim)
target_include_directories(telsim_csim PUBLIC
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
  $<INSTALL_INTERFACE:include/telsim-csim>)
target_compile_definitions(telsim_csim PRIVATE TELSIM_VERSION="${PROJECT_VERSION}")
# Old C programs define one global in several files.
target_compile_options(telsim_csim INTERFACE $<$<COMPILE_LANGUAGE:C>:-fcommon>)
# Privately, so that a model is not made to compile as C++20.
target_link_libraries(telsim_csim PRIVATE telsim::core fmt::fmt)
