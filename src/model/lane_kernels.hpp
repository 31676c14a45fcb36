// Vector loops over many copies of a short-range lattice, one in each byte lane. They give exact
// integers, hence the same bits on every CPU.
#pragma once

#include <array>
#include <cstdint>
#include <span>

namespace qdos::model {

constexpr int lane_count = 32;

/// One site of every copy: 0 where the spin is up, -1 where it is down.
struct alignas(lane_count) LaneSite {
  std::array<std::int8_t, lane_count> lanes{};
};

/// Sites to be taken in turn. Each is followed by its 2 × dimension neighbours, and all are given
/// as byte offsets from the first LaneSite.
struct Itinerary {
  std::span<const std::uint32_t> offsets;
  int dimension = 1;
};

/// Each lane's energy lies `room` levels below the top of an interval `width` levels high.
struct LaneIntervals {
  std::array<std::uint8_t, lane_count> room{};
  std::array<std::uint8_t, lane_count> width{};  ///< At most 250.
};

/// Flips each site of the itinerary in the lanes where that keeps the energy in its interval.
void flip_within(LaneSite* sites, const Itinerary& itinerary, LaneIntervals& intervals);

struct LaneCounts {
  using Row = std::array<std::int32_t, lane_count>;
  /// For j from 0 to 2 × dimension - 2, the flips that would move j - dimension levels.
  std::array<Row, 5> flips{};
  Row down{};
};

/// Adds the itinerary's sites to the counts.
void count_lanes(const LaneSite* sites, const Itinerary& itinerary, LaneCounts& counts);

/// For a chain: puts bond `order[i]`, broken or whole, in the place of bond i, counting from
/// `start`. That moves every domain wall by flipping the segment on its way, and keeps the energy.
void shuffle_walls(const LaneSite* sites, std::span<const std::uint32_t> order, std::size_t start,
                   LaneSite* shuffled);

}  // namespace qdos::model
