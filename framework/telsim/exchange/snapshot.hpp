#pragma once

#include <bit>
#include <string>
#include <vector>

namespace telsim::detail {

/// The state of a directed run as bytes. Each part has one `transfer` function, which both saves and
/// restores, so that the two cannot differ. The key is the same for states that can go on in the same ways;
/// the rest has what else is needed to restore one.
class Snapshot {
 public:
  /// Which values belong in the key.
  struct Relevance {
    std::vector<std::vector<std::vector<bool>>> variables;  ///< By party, and then by state.
    std::vector<bool> call_variables;
    std::vector<std::vector<bool>> fields;  ///< By signal.
    bool call_ids = false;
  };

  /// Saves, at the ends of these.
  Snapshot(const Relevance& relevant, std::string& key, std::string& rest)
      : relevance{relevant}, out_{&key, &rest} {}
  /// Restores.
  Snapshot(const Relevance& relevant, const char* key, const char* rest)
      : relevance{relevant}, in_{key, rest} {}

  bool is_restoring() const { return out_[0] == nullptr; }

  /// Each is -1 or more.
  template <class... Wholes>
  void key(Wholes&... values) {
    (whole(values, true), ...);
  }
  template <class... Wholes>
  void rest(Wholes&... values) {
    (whole(values, false), ...);
  }
  void number(double& value, bool matters = true) {
    // Round numbers end in zeros, which the swap puts where they take no room.
    value = std::bit_cast<double>(
        __builtin_bswap64(bits(__builtin_bswap64(std::bit_cast<std::uint64_t>(value)), matters)));
  }

  template <class Whole>
  void whole(Whole& value, bool matters) {
    value = static_cast<Whole>(
        static_cast<std::int64_t>(bits(static_cast<std::uint64_t>(value) + 1, matters)) - 1);
  }
  void numbers(double* values, const std::vector<bool>& matters) {
    for (std::size_t i = 0; i < matters.size(); ++i) {
      number(values[i], matters[i]);
    }
  }
  /// Transfers the size, and then calls `transfer` for each item.
  template <class Item, class Transfer>
  void list(std::vector<Item>& items, const Transfer& transfer) {
    items.resize(bits(items.size(), true));
    for (Item& item : items) {
      transfer(item);
    }
  }

  const Relevance& relevance;

 private:
  /// Seven bits to a byte, so that small numbers, which most are, take one.
  std::uint64_t bits(std::uint64_t value, bool matters) {
    const std::size_t side = matters ? 0 : 1;
    if (!is_restoring()) {
      std::uint64_t left = value;
      for (; left > 127; left >>= 7) {
        *out_[side] += static_cast<char>(left | 128);
      }
      *out_[side] += static_cast<char>(left);
      return value;
    }
    value = 0;
    for (int shift = 0;; shift += 7) {
      const auto byte = static_cast<unsigned char>(*in_[side]++);
      value |= std::uint64_t{byte & 127U} << shift;
      if (byte < 128) {
        return value;
      }
    }
  }

  std::array<std::string*, 2> out_{};
  std::array<const char*, 2> in_{};
};

}  // namespace telsim::detail
