# A user's project, which tools/check-install builds against an installed telsim.
# With -DTELSIM_GIT=URL it fetches telsim instead.
cmake_minimum_required(VERSION 3.22)
project(consumer LANGUAGES C CXX)

if(TELSIM_GIT)
  include(FetchContent)
  FetchContent_Declare(telsim GIT_REPOSITORY ${TELSIM_GIT} GIT_TAG main)
  FetchContent_MakeAvailable(telsim)
else()
  find_package(telsim 0.1 REQUIRED)
endif()

add_executable(queue queue.cpp)
target_link_libraries(queue PRIVATE telsim::core)

add_executable(mixed mixed.cpp)
target_link_libraries(mixed PRIVATE telsim::telsim)

telsim_add_model(model SPEC model.yaml)

if(TARGET telsim::csim)
  add_executable(legacy legacy.c)
  target_link_libraries(legacy PRIVATE telsim::csim)
endif()
