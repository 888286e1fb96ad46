# How telsim's own targets are declared.

# Warnings and sanitizers for a target of ours. Users' targets inherit neither.
function(telsim_own_target target)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow -Wno-missing-field-initializers)
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    # g++ 12 sees overlaps in std::string's own code when it optimises (its bug 105329).
    target_compile_options(${target} PRIVATE $<$<NOT:$<CONFIG:Debug>>:-Wno-restrict>)
  endif()
  if(TELSIM_WERROR)
    target_compile_options(${target} PRIVATE -Werror)
  endif()
  if(TELSIM_SANITIZE)
    target_compile_options(${target} PRIVATE -fsanitize=${TELSIM_SANITIZE} -fno-sanitize-recover=all)
    target_link_options(${target} PUBLIC -fsanitize=${TELSIM_SANITIZE})
  endif()
endfunction()

# A library that users link, into a program or into a shared object.
function(telsim_own_library target)
  telsim_own_target(${target})
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  # Without these, position-independent code inlines less, and makes a call to find the current process.
  target_compile_options(${target} PRIVATE -fno-semantic-interposition -ftls-model=initial-exec)
endfunction()

# A source whose code returns elsewhere than it was called from, which a hardware shadow stack forbids.
# The linker marks a program as fit for one only if all its objects are, so this object must lack the mark.
# It stays out of LTO, which would mark it anew, and would not see the symbols of its assembly.
function(telsim_switches_stacks source)
  set_property(SOURCE ${source} APPEND PROPERTY COMPILE_OPTIONS -fcf-protection=none -fno-lto)
endfunction()

# telsim_layer(<target> <folder> [USES <folder>...] [FOLDER <path>] [HOT] [APART <regex>])
# Adds framework/telsim/<folder>, or <path>, to <target>. It may include only itself, the folders that it
# USES and what those use; any other include stops the configuration.
#
# To keep a first build short, a layer's sources are compiled as one file, except those that match APART;
# so names in their unnamed namespaces must differ. Only a HOT layer, one that a simulation spends its
# time in, is fully optimised.
function(telsim_layer target folder)
  cmake_parse_arguments(LAYER "HOT" "FOLDER;APART" "USES" ${ARGN})
  set(allowed ${folder})
  foreach(used IN LISTS LAYER_USES)
    get_property(inherited GLOBAL PROPERTY TELSIM_LAYER_${used})
    if(NOT inherited)
      message(FATAL_ERROR "layer ${folder} uses ${used}, which must be declared before it")
    endif()
    list(APPEND allowed ${inherited})
  endforeach()
  list(REMOVE_DUPLICATES allowed)
  set_property(GLOBAL PROPERTY TELSIM_LAYER_${folder} ${allowed})

  set(root ${PROJECT_SOURCE_DIR}/framework/telsim/${folder})
  if(LAYER_FOLDER)
    set(root ${LAYER_FOLDER})
  endif()
  file(GLOB_RECURSE files CONFIGURE_DEPENDS ${root}/*.cpp ${root}/*.hpp)
  foreach(file IN LISTS files)
    file(STRINGS ${file} includes REGEX "^#include <(telsim/[a-z_]+|generators|blocks|yaml-cpp)/")
    foreach(line IN LISTS includes)
      string(REGEX REPLACE "^#include <(telsim/)?([a-z_-]+)/.*" "\\2" included "${line}")
      if(NOT included IN_LIST allowed AND NOT (included STREQUAL "yaml-cpp" AND folder STREQUAL "spec"))
        message(FATAL_ERROR "${file}: ${line}\nLayer ${folder} may include only: ${allowed}")
      endif()
    endforeach()
  endforeach()

  list(FILTER files INCLUDE REGEX "\\.cpp$")
  set(sources "")
  set(includes "")
  foreach(file IN LISTS files)
    get_filename_component(name ${file} NAME)
    if(NOT TELSIM_UNITY OR (LAYER_APART AND name MATCHES "${LAYER_APART}"))
      list(APPEND sources ${file})
    else()
      file(RELATIVE_PATH path ${PROJECT_SOURCE_DIR} ${file})
      string(APPEND includes "#include <${path}>\n")
    endif()
  endforeach()
  if(includes)
    file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/layers/${folder}.cpp CONTENT "${includes}")
    list(APPEND sources ${PROJECT_BINARY_DIR}/layers/${folder}.cpp)
  endif()
  if(NOT LAYER_HOT)
    set_source_files_properties(${sources} PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O1>)
  endif()
  target_sources(${target} PRIVATE ${sources})
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR})
endfunction()
