#include "methods/how/tally.hpp"

namespace qdos::methods::how {

Tally::Tally(int first_cell, int last_cell, int reach, const PackedTally& saved)
    : first_cell_(first_cell),
      row_size_(row_size(reach)),
      sums_((last_cell - first_cell + 1) * row_size_) {
  saved.for_each(row_size(reach), [this](int cell, int column, std::uint64_t value) {
    sums_.at((cell - first_cell_) * row_size_ + column) = value;
  });
}

PackedTally Tally::pack() const {
  PackedTally packed;
  packed.first_cell = first_cell_;
  const auto write = [&packed](std::uint64_t value) {
    for (; value >= 128; value >>= 7) packed.bytes.push_back(value % 128 + 128);
    packed.bytes.push_back(value);
  };
  std::size_t previous = 0;
  for (std::size_t place = 0; place < sums_.size(); ++place) {
    if (sums_[place] == 0) continue;
    write(place - previous);
    write(sums_[place]);
    previous = place;
  }
  return packed;
}

}  // namespace qdos::methods::how
