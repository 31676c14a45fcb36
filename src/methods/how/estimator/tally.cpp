#include "methods/how/estimator/tally.hpp"

#include <utility>

namespace qdos::methods::how {

namespace {

std::size_t width_of(std::uint64_t value) { return (std::bit_width(value | 1U) + 7) / 8; }

void write(task::Bytes& bytes, std::uint64_t value, std::size_t width) {
  for (; width > 0; --width, value >>= 8) bytes.push_back(value & 0xffU);
}

void write_number(task::Bytes& bytes, std::uint64_t value) {
  write(bytes, width_of(value), 1);
  write(bytes, value, width_of(value));
}

std::uint64_t mask_of(std::span<const std::uint64_t> values) {
  std::uint64_t mask = 0;
  for (std::size_t k = 0; k < values.size(); ++k) mask |= std::uint64_t{values[k] != 0} << k;
  return mask;
}

void write_visits(task::Bytes& bytes, const Visits& visits) {
  std::array<std::uint64_t, std::size_t{2} * observable::count> words{};
  for (std::size_t k = 0; k < words.size(); ++k) {
    words[k] = static_cast<std::uint64_t>(visits.observed[k / 2] >> 64 * (k % 2));
  }
  for (const std::uint64_t number : {visits.count, visits.height, visits.depth, mask_of(words)}) {
    write_number(bytes, number);
  }
  for (const std::uint64_t word : words) {
    if (word != 0) write_number(bytes, word);
  }
}

void write_jumps(task::Bytes& bytes, std::span<const std::uint64_t> jumps) {
  const std::size_t width = width_of(std::ranges::max(jumps));
  write(bytes, width, 1);
  for (std::size_t first = 0; first < jumps.size(); first += PackedTally::group_size) {
    const auto group =
        jumps.subspan(first, std::min<std::size_t>(PackedTally::group_size, jumps.size() - first));
    std::uint64_t mask = mask_of(group);
    write(bytes, mask, (group.size() + 7) / 8);
    for (; mask != 0; mask &= mask - 1) write(bytes, group[std::countr_zero(mask)], width);
  }
}

}  // namespace

Tally::Tally(int first_cell, int last_cell, int reach, const PackedTally& saved)
    : first_cell_(first_cell),
      whole_flip_(saved.whole_flip),
      jump_count_(jump_count(reach)),
      visits_(last_cell - first_cell + 1),
      jumps_(visits_.size() * jump_count_) {
  add(saved);
}

void Tally::add(const PackedTally& other) {
  TallyReader reader(other, static_cast<int>(jump_count_ / 2));
  while (reader.cell() != TallyReader::past_the_end) {
    Visits& ours = visits(reader.cell());
    const std::span<std::uint64_t> sums = jumps(reader.cell());
    ours.add(reader.read([sums](int jump, std::int64_t count) { sums[jump] += count; }));
  }
}

PackedTally Tally::pack() const {
  PackedTally packed{{}, whole_flip_};
  std::size_t previous = 0;
  for (std::size_t k = 0; k < visits_.size(); ++k) {
    if (visits_[k].count == 0) continue;
    const std::size_t cell = first_cell_ + k;
    write_number(packed.bytes, cell - std::exchange(previous, cell));
    write_visits(packed.bytes, visits_[k]);
    write_jumps(packed.bytes, std::span(jumps_).subspan(k * jump_count_, jump_count_));
  }
  write(packed.bytes, 0, PackedTally::padding);
  return packed;
}

}  // namespace qdos::methods::how
