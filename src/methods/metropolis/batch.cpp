#include "methods/metropolis/batch.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <optional>
#include <utility>

#include "methods/cells.hpp"

namespace qdos::methods::metropolis {
namespace {

/// Accepts a move when a uniform u lies below the ratio of the weights, that is when ΔE/b is below
/// reach(ln u). A table of that function decides nearly all moves without a power.
class Acceptance {
 public:
  Acceptance(const Problem& problem, double t_prime, double unit)
      : problem_(&problem), t_prime_(t_prime * unit) {
    for (std::size_t i = 0; i < reaches_.size(); ++i) {
      reaches_[i] = problem.reach(std::log(std::max(1e-300, static_cast<double>(i) / slices)));
    }
  }

  /// b, in the model's units.
  [[nodiscard]] double base(model::Energy energy) const {
    return t_prime_ - problem_->entropy.law.s * static_cast<double>(energy);
  }

  [[nodiscard]] bool accepts(model::Energy energy, model::Energy change, double u) const {
    const auto slice = static_cast<std::size_t>(u * slices);
    const double b = base(energy);
    const auto rise = static_cast<double>(change);
    if (rise > b * reaches_[slice]) return false;
    if (rise > b * reaches_[slice + 1] && rise > b * problem_->reach(std::log(u + 1e-300))) {
      return false;
    }
    return base(energy + change) > 0;
  }

 private:
  static constexpr int slices = 1024;
  const Problem* problem_;
  double t_prime_;
  std::array<double, slices + 1> reaches_{};
};

/// Of the ground state, in one step, if its flips are alike. Negative, however slightly.
double ln_chance_to_stay(const Problem& problem, double t_prime) {
  const double leave = problem.weight(problem.flip_energy, t_prime);
  return std::log1p(-std::max(leave, 1e-300));
}

double disagreement(const Batch& batch) {
  const Sums pooled = batch.rung.pooled();
  const double mean = pooled.energy / pooled.count;
  const double variance = pooled.energy_squared / pooled.count - mean * mean;
  if (variance <= 1e-9 * mean * mean) return 0;  // One level holds all the weight.
  double between = 0;
  for (int chain = 0; chain < replicas; ++chain) {
    const Sums& sums = batch.rung.sums[chain];
    const double first = batch.first_half_energy[chain];
    for (const double half : {first, sums.energy - first}) {
      between += std::pow(2 * half / sums.count - mean, 2) / (2 * replicas);
    }
  }
  return between / variance;
}

class Chains final : public task::Worker {
 public:
  Chains(const model::Model& model, const Problem& problem, std::uint64_t seed, Batch batch)
      : model_(&model),
        problem_(&problem),
        seed_(seed),
        ground_(model.ground().value()),
        cells_(model),
        acceptance_(problem, batch.rung.t_prime, model.unit()),
        ln_stay_(ln_chance_to_stay(problem, batch.rung.t_prime)),
        stride_(sampling_stride(model.spins())),
        trial_(!batch.rung.mixed()),
        burn_in_(batch.rung.batches == 0 ? batch.steps / 2 : 0),
        batch_(std::move(batch)) {}

  bool advance() override {
    if (batch_.chain == replicas) return false;
    if (!state_) open_chain();
    const std::int64_t length = burn_in_ + batch_.steps;
    const std::int64_t slice = (1 << 22) / (model_->dense() ? 1 + model_->spins() / 64 : 1);
    for (const std::int64_t stop = std::min(length, batch_.done + slice); batch_.done < stop;) {
      walk();
      if (!model_->symmetries().inversion) try_inversion();
      batch_.done += stride_;
      if (batch_.done > burn_in_) sample();
      if (batch_.done == burn_in_ + batch_.steps / 2) {
        batch_.first_half_energy[batch_.chain] = batch_.rung.sums[batch_.chain].energy;
      }
    }
    batch_.rung.spins[batch_.chain] = state_->pack();
    if (batch_.done < length) return true;
    state_.reset();
    batch_.done = 0;
    if (++batch_.chain < replicas) return true;
    finish();
    return false;
  }

  [[nodiscard]] double fraction() const override {
    const auto length = static_cast<double>(burn_in_ + batch_.steps);
    return (batch_.chain + static_cast<double>(batch_.done) / length) / replicas;
  }
  [[nodiscard]] task::Bytes save() const override { return task::pack(batch_); }

 private:
  void open_chain() {
    Rung& rung = batch_.rung;
    if (batch_.done == 0) {
      batch_.random = task::Random(seed_, {std::bit_cast<std::uint64_t>(problem_->q),
                                           std::bit_cast<std::uint64_t>(rung.t_prime),
                                           rung.batches * replicas + batch_.chain});
      if (trial_) rung.sums[batch_.chain] = {};
    }
    if (!rung.spins[batch_.chain].empty()) {
      state_.emplace(*model_, rung.spins[batch_.chain]);
      return;
    }
    // Half the chains start in disorder and half in order, so two separate peaks cannot pass
    // unseen.
    state_.emplace(*model_, ground_.state);
    if (batch_.chain % 2 == 0 || !problem_->disorder_matters(rung.t_prime)) return;
    for (int site = 0; site < model_->spins(); ++site) {
      if (batch_.random.below(2) == 0) state_->flip(site);
    }
    if (acceptance_.base(height()) <= 0) state_.emplace(*model_, ground_.state);
  }

  [[nodiscard]] model::Energy height() const { return state_->energy() - ground_.energy; }

  void walk() {
    model::SpinState& state = *state_;
    task::Random random = batch_.random;
    const int spins = model_->spins();
    const model::Energy ground = ground_.energy;
    const bool flips_alike = problem_->flips_alike;
    // The odd step keeps the parity of the flips from repeating where all are accepted.
    for (std::int64_t step = random.below(2); step < stride_; ++step) {
      const int site = random.below(spins);
      if (state.energy() == ground && flips_alike) {
        // All flips out of the ground state are alike, so the wait for the next is drawn at once.
        const double wait = std::log(1 - random.uniform()) / ln_stay_;
        if (wait >= static_cast<double>(stride_ - step)) break;
        step += static_cast<std::int64_t>(wait);
        state.flip(site);
      } else if (acceptance_.accepts(state.energy() - ground, state.flip_change(site),
                                     random.uniform())) {
        state.flip(site);
      }
    }
    batch_.random = random;
  }

  /// In a field, single flips would hardly ever carry an ordered state over to its inverse.
  void try_inversion() {
    // Were it tried every time, a weak field would have it undone at the next.
    if (batch_.random.below(2) == 0) return;
    if (acceptance_.accepts(height(), state_->inversion_change(), batch_.random.uniform())) {
      state_->invert();
    }
  }

  void sample() {
    const double energy = model_->to_real(height());
    const levels::Reading m = magnetization_of(*model_, state_->magnetization());
    const double inverse = model_->unit() / acceptance_.base(height());
    batch_.rung.sums[batch_.chain].add(
        {1, energy, energy * energy, m, {inverse, energy * inverse, energy * energy * inverse}});
    batch_.histograms[batch_.chain].at(cells_.of(state_->energy())).add({1, energy, m});
  }

  void finish() {
    Rung& rung = batch_.rung;
    ++rung.batches;
    if (trial_) {
      rung.trial_steps = batch_.steps;
      rung.steps = 0;
      rung.disagreement = disagreement(batch_);
      rung.lowest_cell = cells_.size();
      rung.highest_cell = 0;
    }
    rung.steps += batch_.steps;
    for (const Histogram& histogram : batch_.histograms) {
      rung.lowest_cell = std::min(rung.lowest_cell, histogram.first);
      rung.highest_cell = std::max(rung.highest_cell, histogram.end() - 1);
    }
  }

  const model::Model* model_;
  const Problem* problem_;
  std::uint64_t seed_;
  const model::GroundStates& ground_;
  Cells cells_;
  Acceptance acceptance_;
  double ln_stay_;
  std::int64_t stride_;
  bool trial_;
  std::int64_t burn_in_;
  Batch batch_;
  std::optional<model::SpinState> state_;
};

}  // namespace

std::int64_t sampling_stride(int spins) {
  return std::max(16U, std::bit_floor(static_cast<unsigned>(spins) / 4));
}

double batch_cost(const model::Model& model, const Batch& batch) {
  const double step = 1e-8 + (model.dense() ? 2e-11 * model.spins() : 0);
  return replicas * step * static_cast<double>(batch.steps) * (batch.rung.batches == 0 ? 1.5 : 1);
}

std::unique_ptr<task::Worker> open_batch(const model::Model& model, const Problem& problem,
                                         std::uint64_t seed, Batch batch) {
  return std::make_unique<Chains>(model, problem, seed, std::move(batch));
}

}  // namespace qdos::methods::metropolis
