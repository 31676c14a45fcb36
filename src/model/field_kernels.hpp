// Vector loops over the local fields, chosen at run time. They give exact integers, hence the same
// bits on every CPU.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace qdos::model {

/// fields[j] += row[j], or -= if `subtract`.
void add_row(std::int32_t* fields, const std::int32_t* row, std::size_t size, bool subtract);

/// The same for a plane whose lines are rotated: row[j + side] stands in for row[j] wherever
/// columns[j] < column.
void add_rotated_rows(std::int32_t* fields, const std::int32_t* row, std::size_t size,
                      bool subtract, const std::int32_t* columns, int column, int side);

void widen_spins(const std::int32_t* spins, std::size_t size, double* values);

/// Sets each field to `uniform` plus the whole number nearest to its sum. Returns Σ spin × that
/// number.
std::int64_t round_fields(const double* sums, const std::int32_t* spins, std::size_t size,
                          std::int32_t uniform, std::int32_t* fields);

/// A cell is divided into this many places.
constexpr int place_bits = 4;
constexpr int places_in_cell = 1 << place_bits;
constexpr int most_jumps = 250;

/// Maps v = spin × field to floor((v × count + offset) / span). That is a jump times places_in_cell
/// plus a place, and the jump must lie in [0, most_jumps). span is at most 2^30.
struct JumpScale {
  std::int32_t count = 1;
  std::int32_t span = 1;
  std::int64_t offset = 0;
};

/// Over the sites that make one jump.
struct JumpSums {
  std::uint32_t count = 0;
  std::uint32_t places = 0;

  bool operator==(const JumpSums&) const = default;
};

/// Adds every site to the sums of its jump. There are at most most_jumps of those.
void count_jumps(const std::int32_t* spins, const std::int32_t* fields, std::size_t size,
                 const JumpScale& scale, std::span<JumpSums> sums);

}  // namespace qdos::model
