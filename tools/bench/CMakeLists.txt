# One program for each contestant. `run` builds them and compares them.
function(telsim_contestant name)
  add_executable(bench_${name} ${name}.cpp)
  telsim_own_target(bench_${name})
  target_link_libraries(bench_${name} PRIVATE ${ARGN})
endfunction()

telsim_contestant(telsim)
telsim_add_model(bench_telsim SPEC exchange.yaml)
telsim_add_model(bench_telsim SPEC ${PROJECT_SOURCE_DIR}/specs/axe/local_exchange.yaml)
target_compile_definitions(bench_telsim PRIVATE BENCH_FOLDER="${CMAKE_CURRENT_SOURCE_DIR}")

# The peers link telsim::core for its random streams and tallies alone.
telsim_contestant(loop telsim::core)

# By name, since the pkg-config file of ns-3 in Debian 12 has a malformed include path.
find_library(NS3_LIBRARY ns3-core REQUIRED)
telsim_contestant(ns3 telsim::core ${NS3_LIBRARY})

find_library(SYSTEMC_LIBRARY systemc REQUIRED)
telsim_contestant(systemc telsim::core ${SYSTEMC_LIBRARY})
# SystemC links only if told the standard that its library was built with.
target_compile_definitions(bench_systemc PRIVATE SC_CPLUSPLUS=201703L SC_INCLUDE_DYNAMIC_PROCESSES)
