# telsim_add_model(<target> SPEC <file> [NAME <name>] [SET <name=value>...])
#
# Generates C++ from a spec, and again whenever it or a file that it includes changes.
# If <target> does not exist, it becomes a program with telsim's commands.
# If it does, the model is added to it: include "<name>.hpp" and call telsim::generated::load_<name>().
# <name> is the spec's file name by default.
function(telsim_add_model target)
  cmake_parse_arguments(PARSE_ARGV 1 MODEL "" "SPEC;NAME" "SET")
  if(NOT MODEL_SPEC OR MODEL_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "write telsim_add_model(${target} SPEC file.yaml [NAME name] [SET name=value...])")
  endif()
  set(spec_file "")
  if(NOT MODEL_SPEC MATCHES "^telsim:")
    get_filename_component(MODEL_SPEC "${MODEL_SPEC}" ABSOLUTE)
    set(spec_file "${MODEL_SPEC}")
  endif()
  if(NOT MODEL_NAME)
    get_filename_component(MODEL_NAME "${MODEL_SPEC}" NAME_WLE)
  endif()
  string(REGEX REPLACE "[^A-Za-z0-9]+" "_" name "${MODEL_NAME}")
  string(REGEX REPLACE "^_|_$" "" name "${name}")
  if(name STREQUAL "")
    set(name model)
  endif()
  list(TRANSFORM MODEL_SET PREPEND "--set=")

  set(folder "${CMAKE_CURRENT_BINARY_DIR}/${target}.telsim")
  add_custom_command(
    OUTPUT "${folder}/${name}.cpp" "${folder}/${name}.hpp" "${folder}/${name}_main.cpp"
    COMMAND telsim::program gen "${MODEL_SPEC}" -o "${folder}" --name "${name}"
            --depfile "${folder}/${name}.d" ${MODEL_SET}
    DEPENDS telsim::program ${spec_file}
    DEPFILE "${folder}/${name}.d"
    COMMENT "Generating ${name}.cpp from ${MODEL_SPEC}"
    VERBATIM)
  if(NOT TARGET ${target})
    add_executable(${target} "${folder}/${name}_main.cpp")
  endif()
  target_sources(${target} PRIVATE "${folder}/${name}.cpp" "${folder}/${name}.hpp")
  target_include_directories(${target} PUBLIC "$<BUILD_INTERFACE:${folder}>")
  # As a property, since the target may use either form of target_link_libraries.
  set_property(TARGET ${target} APPEND PROPERTY LINK_LIBRARIES telsim::telsim)
  set_property(TARGET ${target} APPEND PROPERTY INTERFACE_LINK_LIBRARIES telsim::telsim)
endfunction()
