#pragma once

#include <string>

/// A small protocol made at random. Most are nearly right, so that a fault often needs a race, a rare draw, a
/// full buffer, a failure or an earlier call. `calls` start together, and again each minute.
std::string small_spec(unsigned seed, int calls = 1);

/// The same for individuals, signals between calls, and all that a seizure can ask for.
std::string small_spec_of_individuals(unsigned seed, int calls = 1);
