// Which low patterns a worker joins with each high part.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "methods/enumerate/ring.hpp"
#include "methods/enumerate/sieve.hpp"
#include "methods/enumerate/state_space.hpp"

namespace qdos::methods::enumerate {

class Selection {
 public:
  /// The space must outlive this.
  explicit Selection(const StateSpace& space) {
    if (const auto& orbits = space.orbits()) sieve_.emplace(*orbits);
  }

  /// Takes up a high part. False only if no pattern goes with it. This is the cheaper step.
  bool admits(const Sector& sector, std::uint64_t high) {
    sector_ = &sector;
    batches_.clear();
    if (sector.longest_run == 0) return !sieve_ || sieve_->admits(high);
    add_ring_batches(sector, high, batches_);
    return !batches_.empty();
  }

  /// Once for a high part that was admitted. Patterns outside `rows` may be left out.
  const std::vector<Batch>& batches(const Rows& rows = ~Rows()) {
    if (sector_->longest_run != 0) return batches_;
    const std::vector<LowPattern>& all = sector_->groups[0].patterns;
    if (sieve_) {
      sieve_->add_batches(all.data(), rows, batches_);
    } else if (rows.all()) {
      batches_.push_back({all.data(), stretch(0, all.size())});
    } else {
      const std::size_t length = all.size() / sector_->row_floors.size();
      for (std::size_t row = 0; row < sector_->row_floors.size(); ++row) {
        if (rows[row]) batches_.push_back({all.data(), stretch(row * length, (row + 1) * length)});
      }
    }
    return batches_;
  }

 private:
  const Sector* sector_ = nullptr;
  std::optional<Sieve> sieve_;
  std::vector<Batch> batches_;
};

}  // namespace qdos::methods::enumerate
