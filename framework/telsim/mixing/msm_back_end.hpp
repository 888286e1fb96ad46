// Boost.MSM's back end, made to compile. Include <telsim/mixing/msm.hpp> instead.
#pragma once

#include <boost/version.hpp>

// MSM includes headers that Boost itself has deprecated, and these keep them quiet.
#ifndef BOOST_ALLOW_DEPRECATED_HEADERS
#define BOOST_ALLOW_DEPRECATED_HEADERS
#endif
#ifndef BOOST_BIND_GLOBAL_PLACEHOLDERS
#define BOOST_BIND_GLOBAL_PLACEHOLDERS
#endif

// Before Boost 1.77, state_machine's constructors repeat the class's template arguments. In C++20 g++ takes
// that only after a specifier, so `inline` is put before the name on the five lines that declare one.
#if BOOST_VERSION < 107700 && defined(__GNUC__) && !defined(__clang__)
#define TELSIM_MSM_LINE_1593 , inline
#define TELSIM_MSM_LINE_1611 , inline
#define TELSIM_MSM_LINE_1689 , inline
#define TELSIM_MSM_LINE_1706 , inline
#define TELSIM_MSM_LINE_1740 , inline
#define TELSIM_MSM_SECOND(first, second, ...) second
#define TELSIM_MSM_PICK(...) TELSIM_MSM_SECOND(__VA_ARGS__)
#define TELSIM_MSM_LOOK_UP(line) TELSIM_MSM_PICK(TELSIM_MSM_LINE_##line, , )
#define TELSIM_MSM_SPECIFIER(line) TELSIM_MSM_LOOK_UP(line)
#define state_machine TELSIM_MSM_SPECIFIER(__LINE__) state_machine
#include <boost/msm/back/state_machine.hpp>
#undef state_machine
#else
#include <boost/msm/back/state_machine.hpp>
#endif
