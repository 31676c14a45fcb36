#include "methods/how/walkers/pass.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <utility>

#include "methods/how/estimator/ln_sum.hpp"

namespace qdos::methods::how {

namespace {

/// Makes so many copies, of each member in proportion to its weight, by systematic resampling.
/// Returns ln of the mean weight.
double resample(std::vector<Member>& members, const std::vector<double>& ln_weights,
                std::size_t count, task::Random& random) {
  LnSum total;
  for (const double ln_weight : ln_weights) total.add(ln_weight);
  const double ln_per_copy = total.value() - std::log(count);
  const double ln_mean = total.value() - std::log(members.size());
  std::vector<Member> copies;
  copies.reserve(count);
  double due = random.uniform();
  for (std::size_t k = 0; k < members.size(); ++k) {
    due += std::exp(ln_weights[k] - ln_per_copy);
    for (; (due >= 1 || k + 1 == members.size()) && copies.size() < count; due -= 1) {
      copies.push_back(members[k]);
    }
  }
  members = std::move(copies);
  return ln_mean;
}

double kinship_of(const std::vector<Member>& members) {
  std::vector<double> sizes(std::ranges::max(members, {}, &Member::family).family + 1);
  for (const Member& member : members) sizes[member.family] += 1;
  double squares = 0;
  for (const double size : sizes) squares += size * size;
  return squares / std::pow(members.size(), 2);
}

std::int64_t times_for(double ln_weight) {
  if (ln_weight == 0) return PackedTally::whole_visit;
  return std::lrint(PackedTally::whole_visit * std::exp(std::min(ln_weight, most_ln_weight)));
}

class PassWorker final : public task::Worker {
 public:
  PassWorker(const model::Model& model, const WalkerKind& kind, Pass pass)
      : kind_(kind), pass_(std::move(pass)), grid_(model, pass_.design.layout), tally_(blank()) {
    if (!pass_.trips.empty()) return;
    pass_.trips.emplace_back();
    const int population = pass_.stays.front().population;
    pass_.members = pass_.start.empty()
                        ? random_members(kind, population, pass_.random)
                        : std::vector(population, Member{pass_.start, kind.energy_of(pass_.start)});
    begin_stay();
  }

  bool advance() override {
    for (double budget = piece_cost; budget > 0 && !pass_.members.empty();) walk(budget);
    return !pass_.members.empty();
  }

  [[nodiscard]] double fraction() const override {
    if (pass_.members.empty()) return 1;
    double done = 0;
    for (const Record& record : pass_.trips[0].records) done += record.cost;
    return std::min(0.99, done / pass_.cost);
  }

  [[nodiscard]] task::Bytes save() const override {
    Pass pass = pass_;
    pass.tally = tally_.pack();
    return task::pack(pass);
  }

 private:
  [[nodiscard]] const PackedTally& blank() {
    pass_.tally.reach = grid_.reach();
    pass_.tally.whole_flip = kind_.traits().whole_flip;
    return pass_.tally;
  }

  /// The population passes from the weights of the last window to those of the next.
  void begin_stay() {
    std::vector<Record>& records = pass_.trips[0].records;
    const int window = pass_.stays[records.size()].window;
    const int population = pass_.stays[records.size()].population;
    const Weights next(grid_, pass_.design, window);
    const Weights last =
        records.empty() ? Weights() : Weights(grid_, pass_.design, records.back().window);
    std::vector<double> ln_weights;
    for (const Member& member : pass_.members) {
      ln_weights.push_back(next.ln_at(member.energy) - last.ln_at(member.energy));
    }
    pass_.ln_z += resample(pass_.members, ln_weights, population, pass_.random);
    records.push_back({window, population, 0, pass_.ln_z - pass_.design.windows[window].ln_z});
    pass_.first_walking = 0;
  }

  void end_stay() {
    if (pass_.trips[0].records.size() < pass_.stays.size()) return begin_stay();
    pass_.trips[0].kinship = kinship_of(pass_.members);
    pass_.members.clear();
  }

  Walkers& walkers_for(const Pace& pace) {
    std::unique_ptr<Walkers>& walkers = walkers_[pace.width > 1 ? 1 : 0];
    if (!walkers) walkers = kind_.walkers(grid_, pass_.design.layout, pace);
    return *walkers;
  }

  /// Stops at the end of the stay, or when the budget is spent.
  void walk(double& budget) {
    Record& record = pass_.trips[0].records.back();
    const Stay& stay = pass_.stays[pass_.trips[0].records.size() - 1];
    Walkers& walkers = walkers_for(stay.pace);
    walkers.prepare({grid_, pass_.design, stay.window}, stay.pace, pass_.random);
    const double step_cost = stay.pace.step_cost * stay.pace.width;
    while (budget > 0) {
      const auto walking = std::span(pass_.members).subspan(pass_.first_walking, stay.pace.width);
      walkers.load(walking);
      for (; budget > 0 && pass_.step < stay.burn_in + stay.steps; ++pass_.step) {
        budget -= step_cost;
        const std::int64_t every = stay.pace.redraw_every;
        if (every > 0 && pass_.step % every == 0) walkers.redraw(pass_.random);
        walkers.step(pass_.clock++, pass_.random, record.activity);
        if (pass_.step < stay.burn_in) continue;
        record.cost += step_cost;
        take_snapshots(walkers, walking, stay, record);
      }
      walkers.store(walking);
      if (pass_.step < stay.burn_in + stay.steps) return;
      pass_.step = 0;
      pass_.first_walking += stay.pace.width;
      if (pass_.first_walking == stay.population) return end_stay();
    }
  }

  void take_snapshots(Walkers& walkers, std::span<Member> walking, const Stay& stay,
                      Record& record) {
    const std::span<const Snapshot> snapshots = walkers.observe(record.activity);
    pass_.ends.notice(snapshots, walkers);
    const double beta = pass_.design.windows[stay.window].beta;
    const double ln_weight = pass_.weighted ? record.ln_weight : 0;
    const std::int64_t times_at_edge = times_for(ln_weight);
    // The replicas start from different portions, so that all have the same weight.
    const auto portion = static_cast<int>((pass_.clock + pass_.replica) % stay.pace.portions);
    for (int k = 0; k < std::ssize(snapshots); ++k) {
      const Energy energy = walking[k].energy = snapshots[k].energy;
      record.energy.add(static_cast<double>(energy - pass_.design.origin));
      record.order.add(std::abs(snapshots[k].magnetization));

      const int cell = grid_.of(energy);
      const Energy edge = grid_.lower_edge(cell);
      std::int64_t times = energy == edge
                               ? times_at_edge
                               : times_for(ln_weight + beta * static_cast<double>(energy - edge));
      // However light the pass has become, each window is to have a visit.
      if (record.exposure.visits == 0) times = std::max<std::int64_t>(times, 1);
      if (times == 0) continue;
      walkers.count(k, {tally_, cell, times, portion, stay.pace.portions});
      const double visit = static_cast<double>(times) / PackedTally::whole_visit;
      record.exposure.cells.include(cell);
      record.exposure.visits += visit;
      record.exposure.energy += visit * static_cast<double>(edge - pass_.design.origin);
    }
  }

  const WalkerKind& kind_;
  Pass pass_;
  Grid grid_;
  Tally tally_;
  std::array<std::unique_ptr<Walkers>, 2> walkers_;
};

}  // namespace

std::unique_ptr<task::Worker> open_pass(const model::Model& model, const WalkerKind& kind,
                                        Pass pass) {
  return std::make_unique<PassWorker>(model, kind, std::move(pass));
}

}  // namespace qdos::methods::how
