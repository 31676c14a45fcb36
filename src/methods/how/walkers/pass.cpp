#include "methods/how/walkers/pass.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <unordered_map>
#include <utility>

#include "methods/how/estimator/ln_sum.hpp"
#include "methods/observables/pair_pieces.hpp"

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

void shuffle(std::vector<Member>& members, task::Random& random) {
  for (auto k = static_cast<int>(members.size()); k > 1; --k) {
    std::swap(members[k - 1], members[random.below(k)]);
  }
}

class PassWorker final : public task::Worker {
 public:
  PassWorker(const model::Model& model, const WalkerKind& kind, const Probe& probe, Pass pass)
      : kind_(kind),
        probe_(probe),
        pass_(std::move(pass)),
        grid_(model, pass_.design.layout),
        pieces_(model, pass_.design.origin),
        walkers_(pass_.populations.size()) {
    if (pass_.trips.empty()) set_out();
    for (const PackedTally& tally : pass_.tallies) tallies_.emplace_back(tally);
    for (const PieceSums& sums : pass_.trips[0].pairs.pieces) pairs_[sums.piece] = sums;
  }

  bool advance() override {
    for (double budget = piece_cost; budget > 0 && !finished();) walk(budget);
    return !finished();
  }

  [[nodiscard]] double fraction() const override {
    if (finished()) return 1;
    double done = 0;
    for (const Trip& trip : pass_.trips) {
      for (const Record& record : trip.records) done += record.cost;
    }
    return std::min(0.99, done / pass_.cost);
  }

  [[nodiscard]] task::Bytes save() const override {
    Pass pass = pass_;
    std::ranges::transform(tallies_, pass.tallies.begin(), &Tally::pack);
    std::vector<PieceSums>& pieces = pass.trips[0].pairs.pieces;
    pieces.clear();
    for (const auto& [piece, sums] : pairs_) pieces.push_back(sums);
    std::ranges::sort(pieces, {}, &PieceSums::piece);
    return task::pack(pass);
  }

 private:
  [[nodiscard]] bool finished() const { return pass_.populations.empty(); }
  [[nodiscard]] const Stay& stay() const { return pass_.stays[pass_.trips[0].records.size() - 1]; }
  Record& record_of(std::size_t population) { return pass_.trips[population].records.back(); }
  std::span<Member> walking_of(std::size_t population) {
    return std::span(pass_.populations[population].members)
        .subspan(pass_.first_walking, stay().pace.width);
  }
  Walkers& walkers_of(std::size_t population) {
    std::unique_ptr<Walkers>& walkers = walkers_[population][stay().pace.width > 1 ? 1 : 0];
    if (!walkers) walkers = kind_.walkers(grid_, pass_.design.layout, stay().pace);
    return *walkers;
  }

  void set_out() {
    pass_.tallies = {{{}, grid_.reach(), kind_.traits().whole_flip}};
    pass_.tallies.resize(1 + probe_.observables().of_states.size());
    const int count = pass_.stays.front().population;
    for (Population& population : pass_.populations) {
      pass_.trips.emplace_back();
      population.members =
          pass_.start.empty()
              ? random_members(kind_, count, pass_.random)
              : std::vector(count, Member{pass_.start, kind_.energy_of(pass_.start)});
    }
    begin_stay();
  }

  /// Each population passes from the weights of the last window to those of the next.
  void begin_stay() {
    const Stay& stay = pass_.stays[pass_.trips[0].records.size()];
    const Weights next(grid_, pass_.design, stay.window);
    const Weights last = pass_.trips[0].records.empty()
                             ? Weights()
                             : Weights(grid_, pass_.design, record_of(0).window);
    for (std::size_t k = 0; auto& [members, ln_z] : pass_.populations) {
      std::vector<double> ln_weights;
      ln_weights.reserve(members.size());
      for (const Member& member : members) {
        ln_weights.push_back(next.ln_at(member.energy) - last.ln_at(member.energy));
      }
      ln_z += resample(members, ln_weights, stay.population, pass_.random);
      // Kin lie together, and any member is to be as likely a partner as any other.
      if (k > 0) shuffle(members, pass_.random);
      pass_.trips[k++].records.push_back(
          {.window = stay.window,
           .population = stay.population,
           .ln_weight = ln_z - pass_.design.windows[stay.window].ln_z,
           .series = std::vector<Series>(pass_.tallies.size() + pass_.populations.size())});
    }
    pass_.first_walking = 0;
  }

  void end_stay() {
    if (pass_.trips[0].records.size() < pass_.stays.size()) return begin_stay();
    for (std::size_t k = 0; const Population& population : pass_.populations) {
      pass_.trips[k++].kinship = kinship_of(population.members);
    }
    pass_.populations.clear();
  }

  /// Stops at the end of the stay, or when the budget is spent.
  void walk(double& budget) {
    const Stay& now = stay();
    const std::size_t populations = pass_.populations.size();
    for (std::size_t k = 0; k < populations; ++k) {
      walkers_of(k).prepare({grid_, pass_.design, now.window}, now.pace, pass_.random);
    }
    while (budget > 0) {
      for (std::size_t k = 0; k < populations; ++k) walkers_of(k).load(walking_of(k));
      for (; budget > 0 && pass_.step < now.burn_in + now.steps; ++pass_.step) budget -= step();
      for (std::size_t k = 0; k < populations; ++k) walkers_of(k).store(walking_of(k));
      if (pass_.step < now.burn_in + now.steps) return;
      pass_.step = 0;
      pass_.first_walking += now.pace.width;
      if (pass_.first_walking == now.population) return end_stay();
    }
  }

  /// Returns its cost.
  double step() {
    const Stay& now = stay();
    const double cost = now.pace.step_cost * now.pace.width;
    const std::int64_t clock = pass_.clock++;
    const bool counts = pass_.step >= now.burn_in;
    const bool probes = counts && (pass_.step - now.burn_in) % now.probe_every == 0;
    for (std::size_t k = 0; k < pass_.populations.size(); ++k) {
      Walkers& walkers = walkers_of(k);
      const std::int64_t every = now.pace.redraw_every;
      if (every > 0 && pass_.step % every == 0) walkers.redraw(pass_.random);
      walkers.step(clock, pass_.random, record_of(k).activity);
      if (!counts) continue;
      record_of(k).cost += cost;
      take_snapshots(k, probes);
    }
    if (probes && pass_.populations.size() > 1) take_pairs();
    return cost * static_cast<double>(pass_.populations.size());
  }

  void take_snapshots(std::size_t population, bool probes) {
    Walkers& walkers = walkers_of(population);
    Record& record = record_of(population);
    const std::span<Member> walking = walking_of(population);
    const Pace& pace = stay().pace;
    const std::span<const Snapshot> snapshots = walkers.observe(record.activity);
    pass_.ends.notice(snapshots, walkers);
    const std::size_t observables = probes ? tallies_.size() - 1 : 0;
    if (observables > 0) probe_.read(walkers, readings_);
    const double beta = pass_.design.windows[record.window].beta;
    const double ln_weight = pass_.weighted ? record.ln_weight : 0;
    const std::int64_t times_at_edge = times_for(ln_weight);
    // The replicas start from different portions, so that all have the same weight.
    const auto portion = static_cast<int>((pass_.clock + pass_.replica) % pace.portions);
    for (int k = 0; k < std::ssize(snapshots); ++k) {
      const Energy energy = walking[k].energy = snapshots[k].energy;
      record.series[0].add(static_cast<double>(energy - pass_.design.origin));
      record.series[1].add(std::abs(snapshots[k].magnetization));
      const auto readings = std::span(readings_).subspan(k * observables, observables);
      for (std::size_t j = 0; j < observables; ++j) record.series[2 + j].add(readings[j].abs_m);

      const int cell = grid_.of(energy);
      const Energy edge = grid_.lower_edge(cell);
      std::int64_t times = energy == edge
                               ? times_at_edge
                               : times_for(ln_weight + beta * static_cast<double>(energy - edge));
      // However light the pass has become, each window is to have a visit.
      if (record.exposure.visits == 0) times = std::max<std::int64_t>(times, 1);
      if (times == 0) continue;
      walkers.count(k, {tallies_[0], cell, times, portion, pace.portions});
      for (std::size_t j = 0; j < observables; ++j) {
        add_visit({tallies_[1 + j], cell, times}, grid_, energy,
                  [&](Observed& sums) { add_reading(sums, readings[j], times); });
      }
      const double visit = static_cast<double>(times) / PackedTally::whole_visit;
      record.exposure.cells.include(cell);
      record.exposure.visits += visit;
      record.exposure.energy += visit * static_cast<double>(edge - pass_.design.origin);
    }
  }

  /// The lifts are taken out, since they do not go by the sum of the energies.
  void take_pairs() {
    const Weights weights(grid_, pass_.design, stay().window);
    const double ln_weight =
        pass_.weighted
            ? std::min(record_of(0).ln_weight + record_of(1).ln_weight, 2 * most_ln_weight)
            : 0;
    std::vector<double>& visits = pass_.trips[0].pairs.visits;
    visits.resize(pass_.design.windows.size());
    const std::span<const Member> first = walking_of(0);
    const std::span<const Member> second = walking_of(1);
    for (int k = 0; const double overlap : probe_.overlaps(walkers_of(0), walkers_of(1))) {
      for (const int population : {0, 1})
        record_of(population).series.back().add(std::abs(overlap));
      const Energy sum = first[k].energy + second[k].energy;
      double weight = std::exp(ln_weight - weights.lift_at(first[k].energy) -
                               weights.lift_at(second[k].energy));
      ++k;
      if (weight == 0) continue;
      visits[stay().window] += weight;
      const Energy height = sum - pieces_.lower_edge(sum);
      if (height > 0) weight *= std::exp(weights.beta() * static_cast<double>(height));
      const auto [entry, is_new] = pairs_.try_emplace(pieces_.of(sum));
      PieceSums& sums = entry->second;
      if (is_new) sums = {.piece = entry->first, .readings = {levels::Reading()}};
      sums.add(sum, 2 * pass_.design.origin, weight);
      sums.readings[0].add(levels::Reading::of(overlap), weight);
    }
  }

  const WalkerKind& kind_;
  const Probe& probe_;
  Pass pass_;
  Grid grid_;
  PairPieces pieces_;
  std::vector<Tally> tallies_;
  std::unordered_map<std::int64_t, PieceSums> pairs_;  // By piece.
  std::vector<levels::Reading> readings_;
  // By population: for one state at a time, and for lanes.
  std::vector<std::array<std::unique_ptr<Walkers>, 2>> walkers_;
};

}  // namespace

std::unique_ptr<task::Worker> open_pass(const model::Model& model, const WalkerKind& kind,
                                        const Probe& probe, Pass pass) {
  return std::make_unique<PassWorker>(model, kind, probe, std::move(pass));
}

}  // namespace qdos::methods::how
