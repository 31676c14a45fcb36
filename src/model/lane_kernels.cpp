#include "model/lane_kernels.hpp"

#include <algorithm>

// Highway compiles this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "model/lane_kernels.cpp"
#include <hwy/foreach_target.h>  // Must precede highway.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace qdos::model::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using Lanes = hn::CappedTag<std::int8_t, lane_count>;
using Vector = hn::Vec<Lanes>;

/// The levels that a flip would climb: half of the neighbours that agree less those that do not.
template <int Dimension>
HWY_INLINE Vector climb(const std::int8_t* base, const std::uint32_t* offsets, Vector spin) {
  const Lanes d;
  Vector if_up = hn::Set(d, Dimension);
  for (int k = 1; k <= 2 * Dimension; ++k) if_up = hn::Add(if_up, hn::Load(d, base + offsets[k]));
  return hn::Sub(hn::Xor(if_up, spin), spin);
}

template <int Dimension>
void flip_within_as(LaneSite* sites, std::span<const std::uint32_t> offsets,
                    LaneIntervals& intervals) {
  const Lanes d;
  const hn::RebindToUnsigned<Lanes> unsigned_d;
  // With the top bit inverted, one signed comparison finds a room past either end of its range.
  const Vector bias = hn::Set(d, -128);
  for (std::size_t lane = 0; lane < lane_count; lane += hn::Lanes(d)) {
    auto* base = reinterpret_cast<std::int8_t*>(sites) + lane;
    Vector room = hn::Xor(hn::BitCast(d, hn::LoadU(unsigned_d, &intervals.room[lane])), bias);
    const Vector width =
        hn::Xor(hn::BitCast(d, hn::LoadU(unsigned_d, &intervals.width[lane])), bias);
    for (std::size_t at = 0; at < offsets.size(); at += 2 * Dimension + 1) {
      std::int8_t* site = base + offsets[at];
      const Vector spin = hn::Load(d, site);
      const Vector left = hn::Sub(room, climb<Dimension>(base, &offsets[at], spin));
      const auto barred = hn::Gt(left, width);
      room = hn::IfThenElse(barred, room, left);
      hn::Store(hn::Xor(hn::Not(spin), hn::VecFromMask(d, barred)), d, site);
    }
    hn::StoreU(hn::BitCast(unsigned_d, hn::Xor(room, bias)), unsigned_d, &intervals.room[lane]);
  }
}

void flip_within(LaneSite* sites, const Itinerary& itinerary, LaneIntervals& intervals) {
  const std::array by_dimension{flip_within_as<1>, flip_within_as<2>, flip_within_as<3>};
  by_dimension[itinerary.dimension - 1](sites, itinerary.offsets, intervals);
}

/// Adds byte counters, which count downward, to their lanes of a row.
HWY_INLINE void add_counters(Vector counters, std::size_t lane, LaneCounts::Row& row) {
  const hn::RebindToUnsigned<Lanes> d;
  std::array<std::uint8_t, lane_count> bytes{};
  hn::StoreU(hn::BitCast(d, hn::Neg(counters)), d, bytes.data());
  for (std::size_t k = 0; k < hn::Lanes(d); ++k) row[lane + k] += bytes[k];
}

HWY_INLINE Vector count_if_equal(Vector counters, Vector values, int wanted) {
  const Lanes d;
  return hn::Add(counters,
                 hn::VecFromMask(d, hn::Eq(values, hn::Set(d, static_cast<std::int8_t>(wanted)))));
}

template <int Dimension>
void count_lanes_as(const LaneSite* sites, std::span<const std::uint32_t> offsets,
                    LaneCounts& counts) {
  const Lanes d;
  constexpr std::size_t stride = 2 * Dimension + 1;
  constexpr std::size_t chunk = 255 * stride;
  for (std::size_t first = 0; first < offsets.size(); first += chunk) {
    for (std::size_t lane = 0; lane < lane_count; lane += hn::Lanes(d)) {
      const auto* base = reinterpret_cast<const std::int8_t*>(sites) + lane;
      // Scalable vectors cannot be kept in an array.
      Vector down = hn::Zero(d), f0 = down, f1 = down, f2 = down, f3 = down, f4 = down;
      for (std::size_t at = first; at < std::min(first + chunk, offsets.size()); at += stride) {
        const Vector spin = hn::Load(d, base + offsets[at]);
        const Vector levels = climb<Dimension>(base, &offsets[at], spin);
        down = hn::Add(down, spin);
        f0 = count_if_equal(f0, levels, -Dimension);
        if (Dimension > 1) f1 = count_if_equal(f1, levels, 1 - Dimension);
        if (Dimension > 1) f2 = count_if_equal(f2, levels, 2 - Dimension);
        if (Dimension > 2) f3 = count_if_equal(f3, levels, 3 - Dimension);
        if (Dimension > 2) f4 = count_if_equal(f4, levels, 4 - Dimension);
      }
      add_counters(down, lane, counts.down);
      add_counters(f0, lane, counts.flips[0]);
      if (Dimension > 1) add_counters(f1, lane, counts.flips[1]);
      if (Dimension > 1) add_counters(f2, lane, counts.flips[2]);
      if (Dimension > 2) add_counters(f3, lane, counts.flips[3]);
      if (Dimension > 2) add_counters(f4, lane, counts.flips[4]);
    }
  }
}

void count_lanes(const LaneSite* sites, const Itinerary& itinerary, LaneCounts& counts) {
  const std::array by_dimension{count_lanes_as<1>, count_lanes_as<2>, count_lanes_as<3>};
  by_dimension[itinerary.dimension - 1](sites, itinerary.offsets, counts);
}

void shuffle_walls(const LaneSite* sites, std::span<const std::uint32_t> order, std::size_t start,
                   LaneSite* shuffled) {
  const Lanes d;
  const std::size_t size = order.size();
  const auto wrap = [size](std::size_t site) { return site < size ? site : site - size; };
  for (std::size_t lane = 0; lane < lane_count; lane += hn::Lanes(d)) {
    Vector spin = hn::Load(d, &sites[0].lanes[lane]);
    for (std::size_t i = 0; i < size; ++i) {
      hn::Store(spin, d, &shuffled[i].lanes[lane]);
      const std::size_t bond = wrap(order[i] + start);
      spin = hn::Xor(spin, hn::Xor(hn::Load(d, &sites[bond].lanes[lane]),
                                   hn::Load(d, &sites[wrap(bond + 1)].lanes[lane])));
    }
  }
}

}  // namespace qdos::model::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace qdos::model {

HWY_EXPORT(flip_within);
HWY_EXPORT(count_lanes);
HWY_EXPORT(shuffle_walls);

void flip_within(LaneSite* sites, const Itinerary& itinerary, LaneIntervals& intervals) {
  HWY_DYNAMIC_DISPATCH(flip_within)(sites, itinerary, intervals);
}

void count_lanes(const LaneSite* sites, const Itinerary& itinerary, LaneCounts& counts) {
  HWY_DYNAMIC_DISPATCH(count_lanes)(sites, itinerary, counts);
}

void shuffle_walls(const LaneSite* sites, std::span<const std::uint32_t> order, std::size_t start,
                   LaneSite* shuffled) {
  HWY_DYNAMIC_DISPATCH(shuffle_walls)(sites, order, start, shuffled);
}

}  // namespace qdos::model
#endif
