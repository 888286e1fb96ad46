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
