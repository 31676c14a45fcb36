#include "model/field_kernels.hpp"

#include <algorithm>
#include <array>
#include <cmath>

// Highway compiles this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "model/field_kernels.cpp"
#include <hwy/foreach_target.h>  // Must precede highway.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace qdos::model::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using Words = hn::ScalableTag<std::int32_t>;
using OneWord = hn::CappedTag<std::int32_t, 1>;

/// Fills the last vector of jumps; well above any real one.
constexpr std::uint8_t padding = 255;

template <bool Subtract, class D>
HWY_INLINE void add_to(D d, std::int32_t* fields, hn::Vec<D> change) {
  const auto before = hn::LoadU(d, fields);
  hn::StoreU(Subtract ? hn::Sub(before, change) : hn::Add(before, change), d, fields);
}

template <bool Subtract>
void add_row_as(std::int32_t* HWY_RESTRICT fields, const std::int32_t* HWY_RESTRICT row,
                std::size_t size) {
  const Words d;
  // Stores that straddle two cache lines would take twice as long.
  const std::size_t past = reinterpret_cast<std::uintptr_t>(fields) / sizeof *fields % hn::Lanes(d);
  const std::size_t head = std::min(size, (hn::Lanes(d) - past) % hn::Lanes(d));
  const std::size_t tail = size - (size - head) % hn::Lanes(d);
  for (std::size_t j = 0; j < head; ++j) {
    add_to<Subtract>(OneWord(), fields + j, hn::LoadU(OneWord(), row + j));
  }
#pragma GCC unroll 4
  for (std::size_t j = head; j < tail; j += hn::Lanes(d)) {
    add_to<Subtract>(d, fields + j, hn::LoadU(d, row + j));
  }
  for (std::size_t j = tail; j < size; ++j) {
    add_to<Subtract>(OneWord(), fields + j, hn::LoadU(OneWord(), row + j));
  }
}

void add_row(std::int32_t* fields, const std::int32_t* row, std::size_t size, bool subtract) {
  (subtract ? add_row_as<true> : add_row_as<false>)(fields, row, size);
}

template <class D>
HWY_INLINE hn::Vec<D> rotated(D d, const std::int32_t* row, const std::int32_t* columns, int column,
                              int side) {
  return hn::IfThenElse(hn::Lt(hn::LoadU(d, columns), hn::Set(d, column)), hn::LoadU(d, row + side),
                        hn::LoadU(d, row));
}

template <bool Subtract>
void add_rotated_rows_as(std::int32_t* HWY_RESTRICT fields, const std::int32_t* row,
                         std::size_t size, const std::int32_t* columns, int column, int side) {
  const Words d;
  std::size_t j = 0;
  for (; j + hn::Lanes(d) <= size; j += hn::Lanes(d)) {
    add_to<Subtract>(d, fields + j, rotated(d, row + j, columns + j, column, side));
  }
  for (; j < size; ++j) {
    add_to<Subtract>(OneWord(), fields + j, rotated(OneWord(), row + j, columns + j, column, side));
  }
}

void add_rotated_rows(std::int32_t* fields, const std::int32_t* row, std::size_t size,
                      bool subtract, const std::int32_t* columns, int column, int side) {
  (subtract ? add_rotated_rows_as<true> : add_rotated_rows_as<false>)(fields, row, size, columns,
                                                                      column, side);
}

using Doubles = hn::ScalableTag<double>;

void widen_spins(const std::int32_t* spins, std::size_t size, double* values) {
  const Doubles d;
  const hn::Rebind<std::int32_t, Doubles> words;
  const std::size_t whole = size - size % hn::Lanes(d);
  for (std::size_t j = 0; j < whole; j += hn::Lanes(d)) {
    hn::StoreU(hn::PromoteTo(d, hn::LoadU(words, spins + j)), d, values + j);
  }
  for (std::size_t j = whole; j < size; ++j) values[j] = spins[j];
}

std::int64_t round_fields(const double* sums, const std::int32_t* spins, std::size_t size,
                          std::int32_t uniform, std::int32_t* fields) {
  const Doubles d;
  const hn::Rebind<std::int32_t, Doubles> words;
  const std::size_t whole = size - size % hn::Lanes(d);
  auto products = hn::Zero(d);  // Whole numbers under 2^53, so the order does not matter.
  for (std::size_t j = 0; j < whole; j += hn::Lanes(d)) {
    const auto sum = hn::Round(hn::LoadU(d, sums + j));
    products = hn::MulAdd(sum, hn::PromoteTo(d, hn::LoadU(words, spins + j)), products);
    hn::StoreU(hn::Add(hn::DemoteTo(words, sum), hn::Set(words, uniform)), words, fields + j);
  }
  auto total = static_cast<std::int64_t>(hn::GetLane(hn::SumOfLanes(d, products)));
  for (std::size_t j = whole; j < size; ++j) {
    const auto sum = static_cast<std::int32_t>(std::nearbyint(sums[j]));
    total += std::int64_t{sum} * spins[j];
    fields[j] = sum + uniform;
  }
  return total;
}

// A float quotient, biased low by more than its own error, is the right one or one less. The
// remainder tells which: it is under 2^31, so arithmetic that wraps at 32 bits gets it exactly.
template <class D>
HWY_INLINE void write_jumps(D d, const std::int32_t* spins, const std::int32_t* fields,
                            std::size_t from, std::size_t to, const JumpScale& scale,
                            std::uint8_t* HWY_RESTRICT jumps, std::uint8_t* HWY_RESTRICT places) {
  const hn::Rebind<float, D> floats;
  const hn::Rebind<std::uint32_t, D> wrapping;
  const hn::Rebind<std::uint8_t, D> bytes;
  const double span = scale.span;
  const auto slope = hn::Set(floats, static_cast<float>(scale.count / span));
  const auto start =
      hn::Set(floats, static_cast<float>(static_cast<double>(scale.offset) / span - 0.01));
  const auto count = hn::Set(wrapping, static_cast<std::uint32_t>(scale.count));
  const auto divisor = hn::Set(wrapping, static_cast<std::uint32_t>(scale.span));
  const auto offset = hn::Set(wrapping, static_cast<std::uint32_t>(scale.offset));
  const auto largest_remainder = hn::Set(d, scale.span - 1);
  for (std::size_t j = from; j < to; j += hn::Lanes(d)) {
    const auto value = hn::Mul(hn::LoadU(d, spins + j), hn::LoadU(d, fields + j));
    const auto guess = hn::ConvertTo(d, hn::MulAdd(hn::ConvertTo(floats, value), slope, start));
    const auto remainder = hn::Sub(hn::Add(hn::Mul(hn::BitCast(wrapping, value), count), offset),
                                   hn::Mul(hn::BitCast(wrapping, guess), divisor));
    const auto too_low = hn::Gt(hn::BitCast(d, remainder), largest_remainder);
    const auto quotient = hn::Sub(guess, hn::VecFromMask(d, too_low));
    hn::StoreU(hn::DemoteTo(bytes, hn::ShiftRight<place_bits>(quotient)), bytes, jumps + j);
    hn::StoreU(hn::DemoteTo(bytes, hn::And(quotient, hn::Set(d, places_in_cell - 1))), bytes,
               places + j);
  }
}

using Bytes = hn::CappedTag<std::uint8_t, 64>;
using Sums = hn::Repartition<std::uint64_t, Bytes>;

HWY_INLINE void add_if_equal(hn::Vec<Bytes> jumps, int wanted, hn::Vec<Bytes> places,
                             hn::Vec<Bytes>& counts, hn::Vec<Sums>& sums) {
  const Bytes d;
  const auto equal =
      hn::VecFromMask(d, hn::Eq(jumps, hn::Set(d, static_cast<std::uint8_t>(wanted))));
  counts = hn::Sub(counts, equal);
  sums = hn::Add(sums, hn::SumsOf8(hn::And(equal, places)));
}

/// The totals of four vectors, in 16 bits each.
HWY_INLINE std::uint64_t totals(hn::Vec<Sums> a, hn::Vec<Sums> b, hn::Vec<Sums> c,
                                hn::Vec<Sums> d) {
  const auto low = hn::Or(a, hn::ShiftLeft<16>(b));
  const auto high = hn::Or(c, hn::ShiftLeft<16>(d));
  return hn::GetLane(hn::SumOfLanes(Sums(), hn::Or(low, hn::ShiftLeft<32>(high))));
}

template <class D>
HWY_INLINE unsigned least_lane(D d, hn::Vec<D> bytes) {
  std::array<std::uint8_t, 64> lanes;  // NOLINT: written before it is read.
  hn::StoreU(bytes, d, lanes.data());
  std::uint8_t least = 255;
  for (std::size_t lane = 0; lane < hn::Lanes(d); ++lane) least = std::min(least, lanes[lane]);
  return least;
}

// The jumps of one state take few distinct values, so comparing all of them with the values that
// occur, four in a pass, is quicker than a scattered increment for every site.
HWY_INLINE void count_bytes(const std::uint8_t* jumps, const std::uint8_t* places,
                            std::size_t padded, JumpSums* sums) {
  const Bytes d;
  auto least = hn::Set(d, padding);
  for (std::size_t j = 0; j < padded; j += hn::Lanes(d)) {
    least = hn::Min(least, hn::LoadU(d, jumps + j));
  }
  for (unsigned first = least_lane(d, least); first < padding;) {
    auto c0 = hn::Zero(d), c1 = c0, c2 = c0, c3 = c0;
    auto s0 = hn::Zero(Sums()), s1 = s0, s2 = s0, s3 = s0;
    auto gap = hn::Set(d, 255);  // To the next larger value; smaller ones wrap to the far end.
    for (std::size_t j = 0; j < padded; j += hn::Lanes(d)) {
      const auto past =
          hn::Sub(hn::LoadU(d, jumps + j), hn::Set(d, static_cast<std::uint8_t>(first + 4)));
      const auto place = hn::LoadU(d, places + j);
      add_if_equal(past, -4, place, c0, s0);
      add_if_equal(past, -3, place, c1, s1);
      add_if_equal(past, -2, place, c2, s2);
      add_if_equal(past, -1, place, c3, s3);
      gap = hn::Min(gap, past);
    }
    std::uint64_t counts =
        totals(hn::SumsOf8(c0), hn::SumsOf8(c1), hn::SumsOf8(c2), hn::SumsOf8(c3));
    std::uint64_t place_sums = totals(s0, s1, s2, s3);
    for (unsigned value = first; counts != 0; ++value, counts >>= 16, place_sums >>= 16) {
      sums[value].count += counts & 0xffffU;
      sums[value].places += place_sums & 0xffffU;
    }
    first += 4 + least_lane(d, gap);
  }
}

void count_jumps(const std::int32_t* spins, const std::int32_t* fields, std::size_t size,
                 const JumpScale& scale, JumpSums* sums) {
  constexpr std::size_t widest = 64;
  // A lane counts to 255, and the places of a chunk must add up within 16 bits.
  constexpr std::size_t chunk = HWY_TARGET == HWY_SCALAR ? 3 * widest : 63 * widest;
  HWY_ALIGN_MAX std::array<std::uint8_t, chunk> jumps;   // NOLINT: written before it is read.
  HWY_ALIGN_MAX std::array<std::uint8_t, chunk> places;  // NOLINT: likewise.
  for (std::size_t first = 0; first < size; first += chunk) {
    const std::size_t count = std::min(chunk, size - first);
    const std::size_t whole = count - count % hn::Lanes(Words());
    const std::size_t padded = (count + widest - 1) / widest * widest;
    write_jumps(Words(), spins + first, fields + first, 0, whole, scale, jumps.data(),
                places.data());
    write_jumps(OneWord(), spins + first, fields + first, whole, count, scale, jumps.data(),
                places.data());
    std::fill(jumps.data() + count, jumps.data() + padded, padding);
    std::fill(places.data() + count, places.data() + padded, 0);
    count_bytes(jumps.data(), places.data(), padded, sums);
  }
}

}  // namespace qdos::model::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace qdos::model {

HWY_EXPORT(add_row);
HWY_EXPORT(add_rotated_rows);
HWY_EXPORT(widen_spins);
HWY_EXPORT(round_fields);
HWY_EXPORT(count_jumps);

void widen_spins(const std::int32_t* spins, std::size_t size, double* values) {
  HWY_DYNAMIC_DISPATCH(widen_spins)(spins, size, values);
}

std::int64_t round_fields(const double* sums, const std::int32_t* spins, std::size_t size,
                          std::int32_t uniform, std::int32_t* fields) {
  return HWY_DYNAMIC_DISPATCH(round_fields)(sums, spins, size, uniform, fields);
}

void add_row(std::int32_t* fields, const std::int32_t* row, std::size_t size, bool subtract) {
  HWY_DYNAMIC_DISPATCH(add_row)(fields, row, size, subtract);
}

void add_rotated_rows(std::int32_t* fields, const std::int32_t* row, std::size_t size,
                      bool subtract, const std::int32_t* columns, int column, int side) {
  HWY_DYNAMIC_DISPATCH(add_rotated_rows)(fields, row, size, subtract, columns, column, side);
}

void count_jumps(const std::int32_t* spins, const std::int32_t* fields, std::size_t size,
                 const JumpScale& scale, JumpSums* sums) {
  HWY_DYNAMIC_DISPATCH(count_jumps)(spins, fields, size, scale, sums);
}

}  // namespace qdos::model
#endif
