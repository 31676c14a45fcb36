#include "methods/how/estimator/tally.hpp"

#include <utility>

namespace qdos::methods::how {

Tally::Tally(int first_cell, int last_cell, int reach, const PackedTally& saved)
    : first_cell_(first_cell),
      row_size_(row_size(reach)),
      sums_((last_cell - first_cell + 1) * row_size_) {
  saved.for_each(
      reach, [this](int cell, const auto& sums) { std::ranges::copy(sums, row(cell).begin()); },
      [this](int cell, int jump, std::uint64_t count) { row(cell)[column::jumps + jump] = count; });
}

PackedTally Tally::pack() const {
  PackedTally packed;
  const auto write = [&packed](std::uint64_t value, std::size_t width) {
    for (; width > 0; --width, value >>= 8) packed.bytes.push_back(value & 0xffU);
  };
  const auto width_of = [](std::uint64_t value) -> std::size_t {
    return (std::bit_width(value | 1U) + 7) / 8;
  };
  const auto write_number = [&](std::uint64_t value) {
    write(width_of(value), 1);
    write(value, width_of(value));
  };
  std::size_t previous = 0;
  for (std::size_t start = 0; start < sums_.size(); start += row_size_) {
    const std::span<const std::uint64_t> sums(&sums_[start], row_size_);
    if (sums[column::visits] == 0) continue;
    const std::size_t cell = first_cell_ + start / row_size_;
    write_number(cell - std::exchange(previous, cell));
    for (const std::uint64_t sum : sums.first(column::jumps)) write_number(sum);
    const std::size_t width = width_of(std::ranges::max(sums.subspan(column::jumps)));
    write(width, 1);
    for (std::size_t first = column::jumps; first < row_size_; first += PackedTally::group_size) {
      const auto group =
          sums.subspan(first, std::min<std::size_t>(PackedTally::group_size, row_size_ - first));
      std::uint64_t mask = 0;
      for (std::size_t k = 0; k < group.size(); ++k) mask |= std::uint64_t{group[k] != 0} << k;
      write(mask, (group.size() + 7) / 8);
      for (; mask != 0; mask &= mask - 1) write(group[std::countr_zero(mask)], width);
    }
  }
  write(0, PackedTally::padding);
  return packed;
}

}  // namespace qdos::methods::how
