#include "methods/enumerate/enumerate.hpp"

#include <cmath>
#include <stdexcept>

#include "methods/cells.hpp"
#include "methods/enumerate/slice.hpp"
#include "methods/limits.hpp"
#include "methods/table_building.hpp"

namespace qdos::methods {

namespace {

using enumerate::CellSums;
using enumerate::StateSpace;

constexpr double seconds_per_visit = 1.6e-9;

/// A prime, so that the slices, which interleave, draw evenly on every kind of high part.
std::uint64_t slice_count(double seconds) {
  constexpr double least_slice_seconds = 1e-3;
  std::uint64_t count = 1;
  for (const std::uint64_t prime : {7, 61, 251, 1021, 4093, 8191}) {
    if (seconds >= least_slice_seconds * static_cast<double>(prime)) count = prime;
  }
  return count;
}

class Enumeration final : public Method {
 public:
  explicit Enumeration(const model::Spec& spec)
      : model_(spec, model::Precision::counting),
        cells_(model_),
        cost_(StateSpace::visits(spec) * seconds_per_visit),
        slices_(slice_count(cost_)) {}

  [[nodiscard]] std::vector<task::Task> deal() const override {
    std::vector<task::Task> tasks;
    for (std::uint64_t first = 0; first < slices_ && sums_.empty(); ++first) {
      tasks.push_back(
          {task::pack(enumerate::Slice{slices_, first, {}}), cost_ / static_cast<double>(slices_)});
    }
    return tasks;
  }

  [[nodiscard]] std::unique_ptr<task::Worker> open(const task::Bytes& state) const override {
    return enumerate::open_slice(model_, space(), task::unpack<enumerate::Slice>(state));
  }

  void collect(const std::vector<task::Bytes>& results) override {
    sums_.resize(cells_.size());
    for (const task::Bytes& result : results) {
      const auto slice = task::unpack<enumerate::Slice>(result);
      for (std::size_t cell = 0; cell < slice.sums.size(); ++cell) {
        const CellSums& sums = slice.sums[cell];
        sums_.at(cell).add(sums.count(), sums.energy, sums.abs_m);
      }
    }
    if (space().omits_uniform_states()) {
      const std::uint64_t two = 2 * space().denominator();
      sums_[0].add(two, 0, static_cast<double>(two) * model_.spins());
    }
    __uint128_t total = 0;
    for (const CellSums& sums : sums_) total += sums.count();
    if (total != static_cast<__uint128_t>(space().denominator()) << model_.spins()) {
      throw std::runtime_error("the enumerated counts do not sum to 2^N");
    }
  }

  [[nodiscard]] task::Bytes save() const override { return task::pack(sums_); }
  void load(const task::Bytes& ledger) override {
    sums_ = task::unpack<std::vector<CellSums>>(ledger);
  }

  [[nodiscard]] task::Progress progress() const override {
    const double done = sums_.empty() ? 0 : cost_;
    return {"enumerating", done, cost_ - done, std::nullopt};
  }

  [[nodiscard]] Plan plan() const override {
    const std::size_t slice_bytes = cells_.size() * sizeof(CellSums);
    constexpr std::size_t pattern_bytes = 3 << 20;
    return {.bins = static_cast<std::size_t>(model_.highest_bin() - model_.lowest_bin() + 1),
            .tasks = slices_,
            .root_bytes = slices_ * slice_bytes,
            .worker_bytes = pattern_bytes + slice_bytes * model_.spins(),
            .cost = cost_};
  }

  [[nodiscard]] std::optional<Result> result() const override {
    if (sums_.empty()) return std::nullopt;
    Result result;
    result.table.system = system_of(model_);
    if (!model_.ground_known()) result.table.anchor = levels::Anchor::total;
    for (int bin = model_.lowest_bin(); bin <= model_.highest_bin(); ++bin) {
      if (auto level = level_at(bin)) result.table.levels.push_back(*level);
    }
    return result;
  }

 private:
  /// Built on first use, so that checking an input stays instant.
  const StateSpace& space() const {
    if (!space_) space_.emplace(model_);
    return *space_;
  }

  [[nodiscard]] std::optional<levels::Level> level_at(int bin) const {
    std::vector<levels::Part> parts;
    __uint128_t count = 0;
    for (int cell = cells_.first_of(bin); cell < cells_.first_of(bin + 1); ++cell) {
      const CellSums& sums = sums_.at(cell);
      if (sums.count() == 0) continue;
      count += sums.count();
      const auto weight = static_cast<double>(sums.count());
      const double edge = model_.to_real(cells_.lower_edge(cell));
      parts.push_back({edge + sums.energy / weight / model_.unit(), weight, sums.abs_m / weight});
    }
    if (count == 0) return std::nullopt;
    levels::Level level = level_from_parts(bin, parts);
    level.count = static_cast<std::uint64_t>(count / space().denominator());
    level.ln_omega = std::log(static_cast<double>(*level.count));
    return level;
  }

  model::Model model_;
  Cells cells_;
  double cost_;
  std::uint64_t slices_;
  mutable std::optional<StateSpace> space_;
  std::vector<CellSums> sums_;  // The ledger: empty until the one round is collected.
};

}  // namespace

std::unique_ptr<Method> make_enumeration(const model::Spec& spec) {
  check_spins(spec, "enumerate", max_enumerated_spins, "; use method.name: how");
  return std::make_unique<Enumeration>(spec);
}

}  // namespace qdos::methods
