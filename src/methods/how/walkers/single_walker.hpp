// A walker that moves by itself, under any weights.
#pragma once

#include <boost/random/exponential_distribution.hpp>
#include <optional>
#include <utility>

#include "methods/how/walkers/walkers.hpp"

namespace qdos::methods::how {

/// A Random as Boost's distributions take it. Unlike the standard library's, they are the same
/// everywhere.
struct Engine {
  using result_type = std::uint64_t;
  static constexpr result_type min() { return 0; }
  static constexpr result_type max() { return ~result_type{0}; }
  result_type operator()() { return random.next(); }

  task::Random random;
};

/// Tries to flip one random spin after another, under the Metropolis rule.
void try_flips(auto& state, const Weights& weights, std::int64_t attempts, int spins,
               task::Random& random, Activity& activity) {
  Engine engine{random};  // A copy can stay in registers.
  // An allowance that is drawn every time leaves a single branch that cannot be foreseen.
  const boost::random::exponential_distribution<double> allowance;
  double ln_weight = weights.ln_at(state.energy());
  // Where every flip is accepted, a fixed number of them would keep the parity of the down spins.
  attempts += engine.random.below(2);
  activity.attempts += static_cast<double>(attempts);
  int flips = 0;
  for (; attempts > 0; --attempts) {
    const int site = engine.random.below(spins);
    const double least = ln_weight - allowance(engine);
    const double next = weights.ln_at(state.energy() + state.flip_change(site));
    if (next < least) continue;
    state.flip(site);
    ln_weight = next;
    ++flips;
  }
  activity.flips += flips;
  random = engine.random;
}

/// `Moves` has a type State, and the functions state_of, flips, clusters and count. If it
/// `redraws`, it has redraw and drop_draws too.
template <class Moves>
class SingleWalker final : public Walkers {
 public:
  SingleWalker(const model::Model& model, Moves moves)
      : moves_(std::move(moves)), field_(!model.symmetries().inversion) {}

  void prepare(const Weights& weights, const Pace& pace, task::Random& /*random*/) override {
    if constexpr (Moves::redraws) moves_.drop_draws();
    weights_ = weights;
    pace_ = pace;
  }
  void load(std::span<const Member> members) override {
    state_ = moves_.state_of(members[0].spins);
  }
  void store(std::span<Member> members) const override { members[0].spins = state_->pack(); }
  [[nodiscard]] model::PackedSpins spins(int /*walker*/) const override { return state_->pack(); }

  void step(std::int64_t clock, task::Random& random, Activity& activity) override {
    typename Moves::State& state = *state_;
    if (pace_.cluster_every > 0 && clock % pace_.cluster_every == 0) {
      moves_.clusters(state, weights_, random, activity);
    }
    moves_.flips(state, weights_, pace_, random, activity);
    // In a weak field, single flips join the two signs of M only by way of far higher cells.
    if (field_ && random.below(2) == 0 &&
        random.accept(
            weights_.ln_ratio(state.energy(), state.energy() + state.inversion_change()))) {
      state.invert();
    }
  }

  void redraw(task::Random& random) override {
    if constexpr (Moves::redraws) moves_.redraw(*state_, weights_, random);
  }

  std::span<const Snapshot> observe(Activity& /*activity*/) override {
    snapshot_ = {state_->energy(), state_->magnetization()};
    return {&snapshot_, 1};
  }
  void count(int /*walker*/, const Entry& entry) const override { moves_.count(*state_, entry); }

 private:
  Moves moves_;
  bool field_;
  Weights weights_;
  Pace pace_;
  std::optional<typename Moves::State> state_;
  Snapshot snapshot_;
};

}  // namespace qdos::methods::how
