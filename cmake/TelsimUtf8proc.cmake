# Finds utf8proc, which has no CMake package in Debian 12, as the target telsim::utf8proc.
if(NOT TARGET telsim::utf8proc)
  find_path(UTF8PROC_INCLUDE_DIR utf8proc.h)
  find_library(UTF8PROC_LIBRARY utf8proc)
  if(NOT UTF8PROC_INCLUDE_DIR OR NOT UTF8PROC_LIBRARY)
    message(FATAL_ERROR "telsim needs utf8proc; on Debian or Ubuntu, install libutf8proc-dev")
  endif()
  add_library(telsim::utf8proc UNKNOWN IMPORTED GLOBAL)
  set_target_properties(telsim::utf8proc PROPERTIES
    IMPORTED_LOCATION "${UTF8PROC_LIBRARY}" INTERFACE_INCLUDE_DIRECTORIES "${UTF8PROC_INCLUDE_DIR}")
endif()
