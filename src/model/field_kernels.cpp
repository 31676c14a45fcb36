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

// A site's word holds its jump, its place and a count of 1. Adding the words of one jump adds up
// the last two, and spoils only the first.
constexpr int place_shift = 10;
constexpr int jump_shift = 24;
/// Successive sites add to different tables, so that none waits for the last one's store.
constexpr std::size_t tables = 8;
constexpr std::size_t chunk = 4096;
static_assert(chunk / tables < 1 << place_shift &&
              chunk / tables * places_in_cell <= 1 << (jump_shift - place_shift));

// A float quotient, biased low by more than its own error, is the right one or one less. The
// remainder tells which: it is under 2^31, so arithmetic that wraps at 32 bits gets it exactly.
template <class D>
HWY_INLINE void write_words(D d, const std::int32_t* spins, const std::int32_t* fields,
                            std::size_t from, std::size_t to, const JumpScale& scale,
                            std::uint32_t* HWY_RESTRICT words) {
  const hn::Rebind<float, D> floats;
  const hn::Rebind<std::uint32_t, D> wrapping;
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
    const auto quotient = hn::BitCast(wrapping, hn::Sub(guess, hn::VecFromMask(d, too_low)));
    const auto jump = hn::ShiftLeft<jump_shift>(hn::ShiftRight<place_bits>(quotient));
    const auto place =
        hn::ShiftLeft<place_shift>(hn::And(quotient, hn::Set(wrapping, places_in_cell - 1)));
    hn::StoreU(hn::Or3(jump, place, hn::Set(wrapping, 1)), wrapping, words + j);
  }
}

void add_words(std::span<const std::uint32_t> words, JumpSums* HWY_RESTRICT sums,
               std::size_t jumps) {
  // NOLINTNEXTLINE: the part in use is cleared.
  std::array<std::array<std::uint32_t, most_jumps>, tables> totals;
  for (auto& table : totals) std::fill_n(table.begin(), jumps, 0);
  std::size_t j = 0;
  for (; j + tables <= words.size(); j += tables) {
#pragma GCC unroll 8
    for (std::size_t k = 0; k < tables; ++k) totals[k][words[j + k] >> jump_shift] += words[j + k];
  }
  for (; j < words.size(); ++j) totals[j % tables][words[j] >> jump_shift] += words[j];
  for (std::size_t jump = 0; jump < jumps; ++jump) {
#pragma GCC unroll 8
    for (const auto& table : totals) {
      sums[jump].count += table[jump] % (1U << place_shift);
      sums[jump].places += table[jump] % (1U << jump_shift) >> place_shift;
    }
  }
}

void count_jumps(const std::int32_t* spins, const std::int32_t* fields, std::size_t size,
                 const JumpScale& scale, std::span<JumpSums> sums) {
  HWY_ALIGN_MAX std::array<std::uint32_t, chunk> words;  // NOLINT: written before it is read.
  for (std::size_t first = 0; first < size; first += chunk) {
    const std::size_t count = std::min(chunk, size - first);
    const std::size_t whole = count - count % hn::Lanes(Words());
    write_words(Words(), spins + first, fields + first, 0, whole, scale, words.data());
    write_words(OneWord(), spins + first, fields + first, whole, count, scale, words.data());
    add_words({words.data(), count}, sums.data(), sums.size());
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
                 const JumpScale& scale, std::span<JumpSums> sums) {
  HWY_DYNAMIC_DISPATCH(count_jumps)(spins, fields, size, scale, sums);
}

}  // namespace qdos::model
#endif
