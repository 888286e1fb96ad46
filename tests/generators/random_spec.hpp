#pragma once

#include <string>

/// A spec that uses every action and operator, with awkward names. With `--set risk=N` above 0, some
/// transitions may also do impossible things.
std::string random_spec(unsigned seed);
