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

template <class Lane>
using Tag = hn::CappedTag<Lane, lane_count>;
using Lanes = Tag<std::int8_t>;
using Vector = hn::Vec<Lanes>;

/// Sums over this many sites fit a byte.
constexpr std::size_t chunk = 255;

template <class Lane>
HWY_INLINE hn::Vec<Tag<Lane>> load_spins(const std::int8_t* spins) {
  if constexpr (sizeof(Lane) == 1) {
    return hn::Load(Lanes(), spins);
  } else {
    return hn::PromoteTo(Tag<Lane>(), hn::Load(hn::Rebind<std::int8_t, Tag<Lane>>(), spins));
  }
}

template <class Lane>
HWY_INLINE void store_spins(hn::Vec<Tag<Lane>> values, std::int8_t* spins) {
  if constexpr (sizeof(Lane) == 1) {
    hn::Store(values, Lanes(), spins);
  } else {
    const hn::Rebind<std::int8_t, Tag<Lane>> narrow;
    hn::Store(hn::DemoteTo(narrow, values), narrow, spins);
  }
}

/// Goes through the bonds, site by site, for some of the lanes.
template <class Lane>
class Fields {
 public:
  using Wide = hn::Vec<Tag<Lane>>;

  Fields(const LaneSite* sites, std::size_t lane, const LaneBonds<Lane>& bonds)
      : base_(&sites->lanes[lane]),
        site_(bonds.sites.data()),
        offsets_(bonds.offsets.data()),
        changes_(bonds.changes.data()) {}

  /// The local field of the next site, negated in the lanes where `sign` is -1.
  HWY_INLINE Wide next(Wide sign) {
    const int degree = site_->degree;
    Wide field = hn::Set(Tag<Lane>(), site_++->field);
    int k = 0;
    for (; k + 4 <= degree; k += 4) {
      field =
          hn::Add(field, hn::Add(hn::Add(term(k), term(k + 1)), hn::Add(term(k + 2), term(k + 3))));
    }
    if (k + 2 <= degree) field = hn::Add(field, hn::Add(term(k), term(k + 1)));
    if (degree % 2 != 0) field = hn::Add(field, term(degree - 1));
    offsets_ += degree;
    changes_ += degree;
    return hn::Sub(hn::Xor(field, sign), sign);
  }

 private:
  [[nodiscard]] HWY_INLINE Wide term(int k) const {
    return hn::And(load_spins<Lane>(base_ + offsets_[k]), hn::Set(Tag<Lane>(), changes_[k]));
  }

  const std::int8_t* base_;
  const typename LaneBonds<Lane>::Site* site_;
  const std::uint32_t* offsets_;
  const Lane* changes_;
};

template <class Lane>
void sweep_as(std::span<LaneSite> sites, const LaneBonds<Lane>& bonds,
              const LaneThresholds<Lane>& thresholds, std::uint64_t seed) {
  using Table = LaneThresholds<Lane>;
  const Tag<Lane> d;
  const auto negated = hn::Set(d, static_cast<Lane>(thresholds.negated ? -1 : 0));
  const auto redrawn_from = hn::Set(d, thresholds.redrawn_from);
  for (std::size_t lane = 0; lane < lane_count; lane += hn::Lanes(d)) {
    const Lane* const table = &thresholds.entries[lane];
    Fields<Lane> fields(sites.data(), lane, bonds);
    std::uint64_t random = seed;
    for (LaneSite& own : sites) {
      // The top bits of Knuth's congruential generator.
      random = random * 6364136223846793005U + 1442695040888963407U;
      const auto first = hn::LoadU(d, table + (random >> (64 - Table::bits)));
      const auto second =
          hn::And(hn::LoadU(d, table + (random >> (64 - 2 * Table::bits)) % Table::size),
                  hn::Set(d, Table::most));
      const auto threshold =
          hn::IfThenElse(hn::Lt(first, redrawn_from), first, hn::Add(redrawn_from, second));
      const auto spin = load_spins<Lane>(&own.lanes[lane]);
      const auto barred = hn::Gt(fields.next(hn::Xor(spin, negated)), threshold);
      store_spins<Lane>(hn::IfThenElse(barred, spin, hn::Not(spin)), &own.lanes[lane]);
    }
  }
}

void sweep_bytes(std::span<LaneSite> sites, const LaneBonds<std::int8_t>& bonds,
                 const LaneThresholds<std::int8_t>& thresholds, std::uint64_t seed) {
  sweep_as(sites, bonds, thresholds, seed);
}

void sweep_words(std::span<LaneSite> sites, const LaneBonds<std::int32_t>& bonds,
                 const LaneThresholds<std::int32_t>& thresholds, std::uint64_t seed) {
  sweep_as(sites, bonds, thresholds, seed);
}

/// Adds byte counters, which count downward, to their lanes of a row.
HWY_INLINE void add_counters(Vector counters, std::size_t lane, LaneRow& row) {
  const hn::RebindToUnsigned<Lanes> d;
  std::array<std::uint8_t, lane_count> bytes;  // NOLINT: written before it is read.
  hn::StoreU(hn::BitCast(d, hn::Neg(counters)), d, bytes.data());
  for (std::size_t k = 0; k < hn::Lanes(d); ++k) row[lane + k] += bytes[k];
}

HWY_INLINE Vector counted(Vector counters, Vector values, int wanted) {
  const Lanes d;
  return hn::Add(counters,
                 hn::VecFromMask(d, hn::Eq(values, hn::Set(d, static_cast<std::int8_t>(wanted)))));
}

void count_rises(std::span<const LaneSite> sites, const LaneBonds<std::int8_t>& bonds, int first,
                 int step, std::span<LaneRow> rows) {
  const Lanes d;
  std::ranges::fill(rows, LaneRow{});
  HWY_ALIGN std::int8_t rises[chunk * lane_count];  // NOLINT: written before it is read.
  for (std::size_t lane = 0; lane < lane_count; lane += hn::Lanes(d)) {
    Fields<std::int8_t> fields(sites.data(), lane, bonds);
    for (std::size_t start = 0; start < sites.size(); start += chunk) {
      const std::size_t count = std::min(chunk, sites.size() - start);
      for (std::size_t k = 0; k < count; ++k) {
        const Vector spin = hn::Load(d, &sites[start + k].lanes[lane]);
        hn::Store(fields.next(spin), d, rises + k * hn::Lanes(d));
      }
      // The number of rows is odd, and the total gives the last.
      for (std::size_t row = 0; row + 1 < rows.size(); row += 2) {
        const int value = first + static_cast<int>(row) * step;
        Vector these = hn::Zero(d);
        Vector those = hn::Zero(d);
        for (std::size_t k = 0; k < count; ++k) {
          const Vector values = hn::Load(d, rises + k * hn::Lanes(d));
          these = counted(these, values, value);
          those = counted(those, values, value + step);
        }
        add_counters(these, lane, rows[row]);
        add_counters(those, lane, rows[row + 1]);
      }
    }
  }
  rows.back().fill(static_cast<std::int32_t>(sites.size()));
  for (const LaneRow& row : rows.first(rows.size() - 1)) {
    for (int lane = 0; lane < lane_count; ++lane) rows.back()[lane] -= row[lane];
  }
}

void count_values(std::span<const LaneSite> sites, std::span<const int> values,
                  std::span<LaneRow> rows) {
  const Lanes d;
  std::ranges::fill(rows, LaneRow{});
  for (std::size_t start = 0; start < sites.size(); start += chunk) {
    const auto some = sites.subspan(start, std::min(chunk, sites.size() - start));
    for (std::size_t row = 0; row < rows.size(); ++row) {
      for (std::size_t lane = 0; lane < lane_count; lane += hn::Lanes(d)) {
        Vector found = hn::Zero(d);
#pragma GCC unroll 4
        for (const LaneSite& site : some) {
          found = counted(found, hn::Load(d, &site.lanes[lane]), values[row]);
        }
        add_counters(found, lane, rows[row]);
      }
    }
  }
}

LaneRow sum_spins(std::span<const LaneSite> sites) {
  const Lanes d;
  LaneRow row{};
  for (std::size_t lane = 0; lane < lane_count; lane += hn::Lanes(d)) {
    for (std::size_t start = 0; start < sites.size(); start += chunk) {
      Vector down = hn::Zero(d);
      for (const LaneSite& site : sites.subspan(start, std::min(chunk, sites.size() - start))) {
        down = hn::Add(down, hn::Load(d, &site.lanes[lane]));
      }
      add_counters(down, lane, row);
    }
  }
  for (std::int32_t& sum : row) sum = static_cast<std::int32_t>(sites.size()) - 2 * sum;
  return row;
}

void pack_lanes(std::span<const LaneSite> sites, std::span<std::uint64_t> words) {
  const Lanes d;
  for (std::size_t site = 0; site < sites.size(); ++site) {
    words[site] = 0;
    for (std::size_t lane = 0; lane < lane_count; lane += hn::Lanes(d)) {
      std::uint64_t bits = 0;
      hn::StoreMaskBits(d, hn::MaskFromVec(hn::Load(d, &sites[site].lanes[lane])),
                        reinterpret_cast<std::uint8_t*>(&bits));
      words[site] |= bits << lane;
    }
  }
}

void sum_marked(std::span<const std::uint64_t> words, std::span<const std::int64_t> values,
                std::int64_t* sums) {
  const hn::CappedTag<std::uint64_t, lane_count / 2> d;
  std::array<std::uint64_t, lane_count> bits{};
  for (std::size_t lane = 0; lane < lane_count; ++lane) bits[lane] = std::uint64_t{1} << lane;
  for (std::size_t lane = 0; lane < lane_count; lane += 2 * hn::Lanes(d)) {
    const std::size_t next = lane + hn::Lanes(d);
    const auto these_bits = hn::LoadU(d, &bits[lane]);
    const auto those_bits = hn::LoadU(d, &bits[next]);
    auto these = hn::Zero(d);
    auto those = hn::Zero(d);
    for (std::size_t k = 0; k < words.size(); ++k) {
      const auto word = hn::Set(d, words[k]);
      const auto value = hn::Set(d, static_cast<std::uint64_t>(values[k]));
      these = hn::Add(these, hn::IfThenElseZero(hn::TestBit(word, these_bits), value));
      those = hn::Add(those, hn::IfThenElseZero(hn::TestBit(word, those_bits), value));
    }
    const hn::RebindToSigned<decltype(d)> whole;
    hn::StoreU(hn::BitCast(whole, these), whole, sums + lane);
    hn::StoreU(hn::BitCast(whole, those), whole, sums + next);
  }
}

}  // namespace qdos::model::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace qdos::model {

HWY_EXPORT(sweep_bytes);
HWY_EXPORT(sweep_words);
HWY_EXPORT(count_rises);
HWY_EXPORT(count_values);
HWY_EXPORT(sum_spins);
HWY_EXPORT(pack_lanes);
HWY_EXPORT(sum_marked);

void sweep_lanes(std::span<LaneSite> sites, const LaneBonds<std::int8_t>& bonds,
                 const LaneThresholds<std::int8_t>& thresholds, std::uint64_t seed) {
  HWY_DYNAMIC_DISPATCH(sweep_bytes)(sites, bonds, thresholds, seed);
}

void sweep_lanes(std::span<LaneSite> sites, const LaneBonds<std::int32_t>& bonds,
                 const LaneThresholds<std::int32_t>& thresholds, std::uint64_t seed) {
  HWY_DYNAMIC_DISPATCH(sweep_words)(sites, bonds, thresholds, seed);
}

void count_rises(std::span<const LaneSite> sites, const LaneBonds<std::int8_t>& bonds, int first,
                 int step, std::span<LaneRow> rows) {
  HWY_DYNAMIC_DISPATCH(count_rises)(sites, bonds, first, step, rows);
}

void count_values(std::span<const LaneSite> sites, std::span<const int> values,
                  std::span<LaneRow> rows) {
  HWY_DYNAMIC_DISPATCH(count_values)(sites, values, rows);
}

LaneRow sum_spins(std::span<const LaneSite> sites) {
  return HWY_DYNAMIC_DISPATCH(sum_spins)(sites);
}

void pack_lanes(std::span<const LaneSite> sites, std::span<std::uint64_t> words) {
  HWY_DYNAMIC_DISPATCH(pack_lanes)(sites, words);
}

std::array<std::int64_t, lane_count> sum_marked(std::span<const std::uint64_t> words,
                                                std::span<const std::int64_t> values) {
  std::array<std::int64_t, lane_count> sums{};
  HWY_DYNAMIC_DISPATCH(sum_marked)(words, values, sums.data());
  return sums;
}

}  // namespace qdos::model
#endif
