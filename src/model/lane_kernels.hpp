// Vector loops over many states of a graph, one in each lane. They give exact integers, hence the
// same bits on every CPU.
//
// A flip's rise is spin × local field, or half of its change of the energy. It is worked out in a
// `Lane` of 8 or 32 bits.
#pragma once

#include <array>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

namespace qdos::model {

constexpr int lane_count = 64;

/// One site of every state: 0 where the spin is up, -1 where it is down.
struct alignas(lane_count) LaneSite {
  std::array<std::int8_t, lane_count> lanes{};
};

using LaneRow = std::array<std::int32_t, lane_count>;

/// The sites in order, each followed by its bonds. Sums wrap around.
template <class Lane>
struct LaneBonds {
  struct Site {
    int degree = 0;
    Lane field = 0;  ///< The local one, if all spins are up.
  };

  void add_site(std::int64_t field) { sites.push_back({0, static_cast<Lane>(field)}); }
  /// From the last site to the one at this place.
  void add_bond(int place, std::int64_t coupling) {
    ++sites.back().degree;
    sites.back().field = static_cast<Lane>(sites.back().field + coupling);
    offsets.push_back(place * sizeof(LaneSite));
    changes.push_back(static_cast<Lane>(-2 * coupling));
  }

  std::vector<Site> sites;
  std::vector<std::uint32_t> offsets;
  std::vector<Lane> changes;  ///< Of the local field, by a spin that is down.
};

/// The greatest rises that flips may have, to be read from random places.
template <class Lane>
struct LaneThresholds {
  static constexpr int bits = 13;
  static constexpr int size = 1 << bits;
  static constexpr Lane most = std::numeric_limits<Lane>::max() / 2;
  /// Of Σ|J| + |h| at a site. Wide lanes keep room for the rounding of the couplings.
  static constexpr std::int64_t most_rise = sizeof(Lane) == 1 ? most + 1 : most / 2;
  /// Added to an entry, it bars every flip.
  static constexpr Lane idle = std::numeric_limits<Lane>::min();

  /// The first ones are repeated at the end.
  std::array<Lane, size + lane_count> entries{};
  /// An entry of this much or more stands for this much plus another entry, idle or not. An
  /// exponential distribution has no memory, so that extends it to chances far below one in `size`.
  Lane redrawn_from = 1;
  bool negated = false;  ///< It is a flip's fall that must not pass the threshold.
};

/// Offers each site a flip in turn. The seed gives the places in the table.
void sweep_lanes(std::span<LaneSite> sites, const LaneBonds<std::int8_t>& bonds,
                 const LaneThresholds<std::int8_t>& thresholds, std::uint64_t seed);
void sweep_lanes(std::span<LaneSite> sites, const LaneBonds<std::int32_t>& bonds,
                 const LaneThresholds<std::int32_t>& thresholds, std::uint64_t seed);

/// Sets row k to the number of sites whose rise is first + k × step.
void count_rises(std::span<const LaneSite> sites, const LaneBonds<std::int8_t>& bonds, int first,
                 int step, std::span<LaneRow> rows);

/// Sets row k to the number of sites whose byte is values[k].
void count_values(std::span<const LaneSite> sites, std::span<const int> values,
                  std::span<LaneRow> rows);

LaneRow sum_spins(std::span<const LaneSite> sites);

/// Sets a word for each site, with a bit for each lane in which it is down.
void pack_lanes(std::span<const LaneSite> sites, std::span<std::uint64_t> words);

/// By lane, the sum of those values whose word has the lane's bit.
std::array<std::int64_t, lane_count> sum_marked(std::span<const std::uint64_t> words,
                                                std::span<const std::int64_t> values);

}  // namespace qdos::model
