// Requests and results as bytes, so that a thread, another rank and a file can all carry them.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include <telsim/kernel/error.hpp>

namespace telsim::detail {

// A struct takes part through one function for both directions, in this namespace or in its own:
//   void transfer(auto& bytes, Thing& thing) { bytes(thing.first, thing.second); }
// Numbers keep the machine's byte order, and every bit.

template <class Value>
concept PlainNumber = std::is_arithmetic_v<Value> || std::is_enum_v<Value>;

class ByteWriter {
 public:
  template <class... Values>
  void operator()(Values&... values) {
    (put(values), ...);
  }

  std::string bytes;

 private:
  template <class Value>
  void put(Value& value) {
    if constexpr (PlainNumber<Value>) {
      bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
    } else if constexpr (requires { value.resize(0); }) {
      std::uint64_t size = value.size();
      put(size);
      if constexpr (PlainNumber<typename Value::value_type>) {
        bytes.append(reinterpret_cast<const char*>(value.data()), size * sizeof value[0]);
      } else {
        for (auto& item : value) {
          put(item);
        }
      }
    } else {
      transfer(*this, value);
    }
  }
};

class ByteReader {
 public:
  explicit ByteReader(std::string_view bytes) : left_{bytes} {}

  bool is_at_end() const { return left_.empty(); }

  /// Throws Error if the bytes run out.
  template <class... Values>
  void operator()(Values&... values) {
    (get(values), ...);
  }

 private:
  template <class Value>
  void get(Value& value) {
    if constexpr (PlainNumber<Value>) {
      copy(&value, sizeof value);
    } else if constexpr (requires { value.resize(0); }) {
      std::uint64_t size = 0;
      get(size);
      require(size);
      value.resize(size);
      if constexpr (PlainNumber<typename Value::value_type>) {
        copy(value.data(), size * sizeof value[0]);
      } else {
        for (auto& item : value) {
          get(item);
        }
      }
    } else {
      transfer(*this, value);
    }
  }

  void require(std::size_t size) const {
    if (size > left_.size()) {
      throw Error{"a result is cut short"};
    }
  }

  void copy(void* to, std::size_t size) {
    require(size);
    left_.remove_prefix(left_.copy(static_cast<char*>(to), size));
  }

  std::string_view left_;
};

template <class Value>
std::string to_bytes(Value value) {
  ByteWriter writer;
  writer(value);
  return std::move(writer.bytes);
}

template <class Value>
Value from_bytes(std::string_view bytes) {
  Value value{};
  ByteReader{bytes}(value);
  return value;
}

}  // namespace telsim::detail
