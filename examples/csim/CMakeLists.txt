# telsim_csim_program(<target> <source> <folder> [<compile option>...]): a CSIM model, built as its owner
# would build it: to the compiler's default standard, and without our warnings.
function(telsim_csim_program target source folder)
  add_executable(${target} ${source})
  set_target_properties(${target} PROPERTIES
    CXX_EXTENSIONS ON RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${folder})
  target_compile_options(${target} PRIVATE ${ARGN})
  if(TELSIM_SANITIZE)
    target_compile_options(${target} PRIVATE -fsanitize=${TELSIM_SANITIZE} -fno-sanitize-recover=all)
  endif()
  target_link_libraries(${target} PRIVATE telsim::csim)
endfunction()

telsim_csim_program(csim_mm1 mm1.cpp examples)
telsim_csim_program(csim_assembly assembly.cpp examples -std=c++98 -Wno-write-strings)
telsim_csim_program(csim_terminals terminals.c examples -std=gnu89)
telsim_csim_program(csim_port port.c examples -std=gnu89)
