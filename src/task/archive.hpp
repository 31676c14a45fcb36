// Values as bytes, for messages between ranks and for checkpoints.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <optional>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

namespace qdos::task {

using Bytes = std::vector<std::uint8_t>;

static_assert(std::endian::native == std::endian::little, "checkpoints are little-endian");

template <class T>
concept Scalar = std::is_arithmetic_v<T> || std::is_enum_v<T>;

namespace detail {

/// Hands the bytes of values to Sink::append.
template <class Sink>
class Flattener {
 public:
  template <class... T>
  void operator()(const T&... values) {
    (put(values), ...);
  }

 private:
  Sink& sink() { return static_cast<Sink&>(*this); }
  template <class T>
  void put(const T& value) {
    if constexpr (Scalar<T>) {
      sink().append(&value, sizeof value);
    } else {
      T::fields(sink(), value);
    }
  }
  template <class T, std::size_t Size>
  void put(const std::array<T, Size>& values) {
    for (const T& value : values) put(value);
  }
  template <class T>
  void put(const std::optional<T>& value) {
    put(value.has_value());
    if (value) put(*value);
  }
  void put(const std::string& text) { put(std::vector(text.begin(), text.end())); }
  template <class T>
  void put(const std::vector<T>& values) {
    put(static_cast<std::uint64_t>(values.size()));
    if constexpr (Scalar<T>) {
      sink().append(values.data(), values.size() * sizeof(T));
    } else {
      for (const T& value : values) put(value);
    }
  }
};

/// Counts the bytes that Writer would write.
class Counter : public Flattener<Counter> {
 public:
  void append(const void* /*data*/, std::size_t size) { size_ += size; }
  [[nodiscard]] std::size_t size() const { return size_; }

 private:
  std::size_t size_ = 0;
};

}  // namespace detail

/// Appends scalars, strings, optionals, arrays, vectors, and any struct that lists its members as
/// `static void fields(auto& archive, auto& self) { archive(self.a, self.b); }`.
/// The order of that list is part of the checkpoint format.
class Writer : public detail::Flattener<Writer> {
 public:
  void reserve(std::size_t size) { bytes_.reserve(size); }
  Bytes take() { return std::move(bytes_); }

 private:
  friend Flattener;
  void append(const void* data, std::size_t size);

  Bytes bytes_;
};

/// Reads back what Writer wrote. Throws std::runtime_error rather than read past the end.
class Reader {
 public:
  explicit Reader(const Bytes& bytes) : bytes_(bytes) {}
  template <class... T>
  void operator()(T&... values) {
    (get(values), ...);
  }
  [[nodiscard]] std::size_t left() const { return bytes_.size() - position_; }

 private:
  void require(std::uint64_t count, std::size_t size) const {
    if (count > left() / size) throw std::runtime_error("saved state ends early");
  }
  void copy(void* data, std::size_t size) {
    if (size == 0) return;
    require(size, 1);
    std::memcpy(data, &bytes_[position_], size);
    position_ += size;
  }
  template <class T>
  void get(T& value) {
    if constexpr (Scalar<T>) {
      copy(&value, sizeof value);
    } else {
      T::fields(*this, value);
    }
  }
  template <class T, std::size_t Size>
  void get(std::array<T, Size>& values) {
    for (T& value : values) get(value);
  }
  template <class T>
  void get(std::optional<T>& value) {
    std::uint8_t present = 0;
    get(present);
    present != 0 ? get(value.emplace()) : value.reset();
  }
  void get(std::string& text) {
    std::vector<char> letters;
    get(letters);
    text.assign(letters.begin(), letters.end());
  }
  template <class T>
  void get(std::vector<T>& values) {
    std::uint64_t size = 0;
    get(size);
    require(size, Scalar<T> ? sizeof(T) : 1);
    values.resize(size);
    if constexpr (Scalar<T>) {
      copy(values.data(), size * sizeof(T));
    } else {
      for (T& value : values) get(value);
    }
  }

  const Bytes& bytes_;
  std::size_t position_ = 0;
};

/// Allocates once, since a ledger may take much of the memory. Zeros fill it up to a multiple of
/// `unit` bytes.
template <class T>
Bytes pack(const T& value, std::size_t unit = 1) {
  detail::Counter counter;
  counter(value);
  Writer writer;
  const std::size_t size = (counter.size() + unit - 1) / unit * unit;
  writer.reserve(size);
  writer(value);
  Bytes bytes = writer.take();
  bytes.resize(size);
  return bytes;
}

template <class T>
T unpack(const Bytes& bytes) {
  Reader reader(bytes);
  T value{};
  reader(value);
  if (reader.left() != 0) throw std::runtime_error("saved state is longer than expected");
  return value;
}

}  // namespace qdos::task
