find_package(Catch2 REQUIRED)

add_library(telsim_test_main STATIC support/main.cpp)
telsim_own_target(telsim_test_main)
target_compile_features(telsim_test_main PUBLIC cxx_std_20)
target_include_directories(telsim_test_main PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(telsim_test_main PUBLIC CATCH_CONFIG_FAST_COMPILE)
target_link_libraries(telsim_test_main PUBLIC Catch2::Catch2)
# Catch2's own code gains nothing from the optimiser, and takes long in it.
target_compile_options(telsim_test_main PRIVATE -O0)

# telsim_test(<folder> LINK <library>... [LABELS <label>...]): one program of all tests in a folder.
function(telsim_test folder)
  cmake_parse_arguments(TEST "" "" "LINK;LABELS" ${ARGN})
  file(GLOB sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/tests/${folder}/*.cpp)
  add_executable(test_${folder} ${sources})
  telsim_own_target(test_${folder})
  # The tests' time goes to the library, so optimising their own code would only slow the build.
  target_compile_options(test_${folder} PRIVATE -O0)
  set_target_properties(test_${folder} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
  target_link_libraries(test_${folder} PRIVATE telsim_test_main ${TEST_LINK})
  add_test(NAME ${folder} COMMAND test_${folder} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(${folder} PROPERTIES LABELS "${TEST_LABELS}")
endfunction()

telsim_test(kernel LINK telsim::core)
telsim_test(process LINK telsim::core)
telsim_test(random LINK telsim::core Boost::headers)
telsim_test(stats LINK telsim::core)
telsim_test(resources LINK telsim::core)
telsim_test(views LINK telsim::core)
telsim_test(papers LINK telsim_example_models telsim_example_maintenance LABELS papers)
telsim_test(io LINK telsim::telsim)
telsim_test(network LINK telsim::telsim)
telsim_test(models LINK telsim::telsim)

if(TARGET telsim_csim)
  add_subdirectory(csim)
endif()

telsim_test(mixing LINK telsim::telsim)
add_dependencies(test_mixing example_digit_receiver)
target_compile_definitions(test_mixing PRIVATE DIGIT_RECEIVER="$<TARGET_FILE:example_digit_receiver>")
