#pragma once

#include <string>

/// A small protocol made at random. Most are nearly right, so that a fault often needs a race, a rare draw, a
/// full buffer, a failure or an earlier call. `calls` start together, and again each minute.
std::string small_spec(unsigned seed, int calls = 1);
