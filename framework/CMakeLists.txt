# telsim::core: the process-oriented library, without YAML or exchanges.
add_library(telsim_core STATIC)
add_library(telsim::core ALIAS telsim_core)
telsim_own_target(telsim_core)
telsim_layer(telsim_core kernel)
telsim_layer(telsim_core random USES kernel)
telsim_layer(telsim_core stats USES kernel)
telsim_layer(telsim_core process USES stats)
telsim_layer(telsim_core resources USES process random)
telsim_layer(telsim_core event_lists USES stats)
telsim_layer(telsim_core views USES resources)
telsim_layer(telsim_core summary USES resources)
target_include_directories(telsim_core PUBLIC
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(telsim_core PUBLIC cxx_std_20)
# Fused multiply-add would make results depend on the compiler and on what it inlines.
target_compile_options(telsim_core PUBLIC -ffp-contract=off)
target_link_libraries(telsim_core PRIVATE Boost::context fmt::fmt Threads::Threads)

# telsim::telsim: the whole framework.
add_library(telsim_full STATIC)
add_library(telsim::telsim ALIAS telsim_full)
telsim_own_target(telsim_full)
telsim_layer(telsim_full io USES kernel)
target_link_libraries(telsim_full PUBLIC telsim::core PRIVATE fmt::fmt)
