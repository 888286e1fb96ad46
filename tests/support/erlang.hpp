#pragma once

namespace support {

/// Erlang's B formula, by its recursion.
inline double erlang_b(int circuits, double erlangs) {
  double loss = 1;
  for (int n = 1; n <= circuits; ++n) {
    loss = erlangs * loss / (n + erlangs * loss);
  }
  return loss;
}

}  // namespace support
