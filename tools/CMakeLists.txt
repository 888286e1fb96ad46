add_executable(telsim telsim/main.cpp)
add_executable(telsim::program ALIAS telsim)
telsim_own_target(telsim)
target_link_libraries(telsim PRIVATE telsim::telsim)

# The build tree is laid out like an installation, so that `telsim build` and telsim:specs/... work in both.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/include ${PROJECT_BINARY_DIR}/share/telsim)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/framework/telsim ${PROJECT_BINARY_DIR}/include/telsim SYMBOLIC)
foreach(folder specs blocks)
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${folder} ${PROJECT_BINARY_DIR}/share/telsim/${folder} SYMBOLIC)
endforeach()

# The program describes itself.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/man/man1 ${PROJECT_BINARY_DIR}/share/bash-completion/completions)
add_custom_command(TARGET telsim POST_BUILD
  COMMAND telsim man > ${PROJECT_BINARY_DIR}/share/man/man1/telsim.1
  COMMAND telsim completion > ${PROJECT_BINARY_DIR}/share/bash-completion/completions/telsim)

if(TELSIM_BUILD_TESTS OR TELSIM_SANITIZE MATCHES "fuzzer")
  add_subdirectory(fuzz)
endif()
