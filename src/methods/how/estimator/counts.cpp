#include "methods/how/estimator/counts.hpp"

namespace qdos::methods::how {

void Counts::add(const PackedTally& tally, Half half) {
  if (half != Half::neither) contrast_.resize(sums_.size());
  const double flip = 1.0 / tally.whole_flip;
  const double sign = static_cast<int>(half);
  for (TallyReader reader(tally, reach_); reader.cell() < size_;) {
    auto& [height, depth] = extremes_[rows_[reader.cell()]];
    const std::size_t start = index(reader.cell(), 0);
    double* const row = &sums_[start];
    float* const contrast = half == Half::neither ? nullptr : &contrast_[start];
    const auto enter = [=](int column, double amount) {
      row[column] += amount;
      if (contrast != nullptr) contrast[column] += static_cast<float>(sign * amount);
    };
    const Visits theirs = reader.read([&](int jump, std::int64_t count) {
      enter(column::jumps + jump, flip * static_cast<double>(count));
    });
    enter(column::visits, static_cast<double>(theirs.count));
    for (int k = 0; k < observable::count; ++k) row[column::observables + k] += theirs.sum(k);
    height = std::max(height, static_cast<Energy>(theirs.height));
    depth = std::max(depth, static_cast<Energy>(theirs.depth));
  }
}

}  // namespace qdos::methods::how
