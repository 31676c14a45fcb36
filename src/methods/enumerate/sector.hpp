// The words that an enumeration counts through.
//
// A word has one bit a spin (set: down). It is cut into a low part, whose patterns are listed once,
// and a high part, which is counted through.
#pragma once

#include <array>
#include <bitset>
#include <cstdint>
#include <vector>

#include "model/energy_bins.hpp"

namespace qdos::methods::enumerate {

constexpr int half_bits = 7;  ///< The low part has up to two halves of this many spins.
constexpr int mirror_bits = 4;
/// The top free bits of a high part that Sector::floor_of reads. Their table takes a few ms.
constexpr int floor_bits = 10;

constexpr std::uint64_t ones(int count) { return (std::uint64_t{1} << count) - 1; }

struct LowPattern {
  model::Energy energy = 0;  ///< Of the bonds and fields within the low part.
  std::uint8_t first_half = 0;
  std::uint8_t second_half = 0;
  std::int8_t magnetization = 0;

  static LowPattern of(std::uint64_t word) {
    return {0, static_cast<std::uint8_t>(word & ones(half_bits)),
            static_cast<std::uint8_t>(word >> half_bits)};
  }
  [[nodiscard]] std::uint64_t word() const {
    return std::uint64_t{second_half} << half_bits | first_half;
  }
};

/// A set of rows. A row is the low patterns that share their second half.
using Rows = std::bitset<1U << half_bits>;

/// On a ring, low patterns that may follow the same high parts, in the order of their mirror keys.
/// Otherwise all patterns, in order.
struct LowGroup {
  bool top_down = false;  ///< The run that touches the high part: its direction and length.
  int top_length = 0;
  int longest_runs = 0;  ///< Among the other runs.
  std::vector<LowPattern> patterns;
  std::array<std::uint32_t, (1U << mirror_bits) + 1> first_with_key{};
};

/// On a ring, the states whose longest run has one length; otherwise all states.
struct Sector {
  int longest_run = 0;    ///< 0 where the model is no ring.
  bool inverted = false;  ///< A set bit is a spin that points up.
  int low_bits = 0;
  int free_bits = 0;  ///< Of the high part, from its lowest up. The others are the same in all.
  /// A high part is one of these, followed by any `tail_bits` bits.
  std::vector<std::uint64_t> heads{0};
  int tail_bits = 0;
  int key_bits = 0;
  std::vector<LowGroup> groups{};
  model::Energy low_floor = 0;    ///< No low pattern has less energy.
  model::Energy cross_floor = 0;  ///< Nor have the bonds between the low and the high part.
  /// As low_floor, for each row. Empty on a ring, whose patterns are not listed in rows.
  std::vector<model::Energy> row_floors{};
  std::vector<model::Energy> high_floors{};  ///< The table behind floor_of().

  [[nodiscard]] std::uint64_t high_parts() const { return heads.size() << tail_bits; }
  /// In place in the word.
  [[nodiscard]] std::uint64_t high_part(std::uint64_t index) const {
    return (heads[index >> tail_bits] << tail_bits | (index & ones(tail_bits))) << low_bits;
  }
  /// No state with this high part has less energy. It costs one look-up.
  [[nodiscard]] model::Energy floor_of(std::uint64_t high) const {
    const int unread = low_bits + (free_bits > floor_bits ? free_bits - floor_bits : 0);
    return high_floors[high >> unread & (high_floors.size() - 1)];
  }
};

}  // namespace qdos::methods::enumerate
