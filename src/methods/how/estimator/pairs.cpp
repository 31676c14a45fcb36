#include "methods/how/estimator/pairs.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "methods/how/estimator/ln_sum.hpp"
#include "methods/observables/observable.hpp"
#include "methods/observables/pair_pieces.hpp"

namespace qdos::methods::how {

namespace {

/// Makes the scatter of the replicas about their own mean a standard error.
const double scatter_scale = std::sqrt(replicas / (replicas - 1.0));

/// ln Z at each window's β, without lifts. Energies count from the design's origin.
std::vector<Sampled> ln_partition_functions(const Design& design, const Measurement& measurement) {
  std::vector<std::pair<int, double>> energies;
  for (int cell = 0; cell < measurement.estimate.size(); ++cell) {
    if (!measurement.estimate.measured(cell)) continue;
    energies.emplace_back(cell,
                          static_cast<double>(measurement.grid.lower_edge(cell) - design.origin) +
                              measurement.means.values(cell)[observable::height]);
  }
  std::vector<Sampled> all;
  for (const Window& window : design.windows) {
    const auto ln_weight = [&](const std::pair<int, double>& line) {
      return measurement.estimate.ln_omega[line.first] - window.beta * line.second;
    };
    LnSum sum;
    for (const auto& line : energies) sum.add(ln_weight(line));
    Sampled& ln_z = all.emplace_back(Sampled{sum.value()});
    for (const auto& line : energies) {
      const double share = std::exp(ln_weight(line) - ln_z.value);
      if (share > 1e-12) add_scaled(ln_z.deviations, share, measurement.deviations[line.first]);
    }
  }
  return all;
}

/// A piece as it is, and as each replica's deviation would have it.
struct Variants {
  double ln_omega = 0;
  levels::Part part;
  std::array<levels::Part, replicas> moved{};  ///< Their shares multiply its states.
};

class PairTabulator {
 public:
  PairTabulator(const model::Model& model, const Design& design, const Measurement& measurement,
                const std::vector<PairTally>& tallies)
      : model_(model),
        design_(design),
        tallies_(tallies),
        ln_z_(ln_partition_functions(design, measurement)) {
    for (const PairTally& tally : tallies) all_.add(tally);
    table_.deviations.resize(replicas);
  }

  levels::Observable take() {
    for_each_bin(model_, all_.pieces, [&](int bin, std::size_t first, std::size_t end) {
      std::vector<Variants> pieces;
      for (std::size_t k = first; k < end; ++k) pieces.push_back(variants_of(all_.pieces[k]));
      add_level(bin, pieces);
    });
    const double shift = 2 * model_.ln_states() - levels::ln_total(table_);
    for (levels::Level& level : table_.levels) level.ln_omega += shift;
    levels::set_errors_from_deviations(table_);
    return {overlap_name, levels::Form::overlap, std::move(table_.levels),
            std::move(table_.deviations)};
  }

 private:
  /// ln of the visits that one pair at this height should have had from a window.
  [[nodiscard]] double ln_visits(std::size_t window, double height) const {
    return std::log(all_.visits[window]) - design_.windows[window].beta * height -
           2 * ln_z_[window].value;
  }

  [[nodiscard]] Variants variants_of(const PieceSums& sums) const {
    const Energy origin = 2 * design_.origin;
    const auto edge =
        static_cast<double>(PairPieces(model_, design_.origin).lower_edge(sums.least) - origin);
    LnSum expected;
    for (std::size_t j = 0; j < all_.visits.size(); ++j) {
      if (all_.visits[j] > 0) expected.add(ln_visits(j, edge));
    }
    ByReplica due{};  // Each replica's expected share of the piece.
    ByReplica of_z{};
    for (std::size_t j = 0; j < all_.visits.size(); ++j) {
      const double share = std::exp(ln_visits(j, edge) - expected.value());
      if (share < 1e-12) continue;
      add_scaled(of_z, 2 * share, ln_z_[j].deviations);
      for (int r = 0; r < replicas; ++r) {
        if (j < tallies_[r].visits.size()) due[r] += share * tallies_[r].visits[j] / all_.visits[j];
      }
    }

    Variants result{std::log(sums.weight) - expected.value(), sums.part(model_, origin, 0)};
    for (int r = 0; r < replicas; ++r) {
      PieceSums moved = sums;
      const std::vector<PieceSums>& own = tallies_[r].pieces;
      const auto found = std::ranges::lower_bound(own, sums.piece, {}, &PieceSums::piece);
      // A replica that had all the visits due, and made none, still leaves a piece some.
      moved.add(sums, -std::min(scatter_scale * due[r], 0.9));
      if (found != own.end() && found->piece == sums.piece) moved.add(*found, scatter_scale);
      result.moved[r] = moved.part(model_, origin, 0);
      result.moved[r].share *= std::exp(of_z[r]) / sums.weight;
    }
    return result;
  }

  void add_level(int bin, const std::vector<Variants>& pieces) {
    LnSum states;
    for (const Variants& piece : pieces) states.add(piece.ln_omega);
    const auto level_of = [&](const auto& part_of) {
      std::vector<levels::Part> parts;
      double total = 0;
      for (const Variants& piece : pieces) {
        parts.push_back(part_of(piece));
        total += parts.back().share *= std::exp(piece.ln_omega - states.value());
      }
      levels::Level level = level_from_parts(bin, parts, true);
      level.ln_omega = states.value() + std::log(total);
      return level;
    };
    const levels::Level& level = table_.levels.emplace_back(level_of([](const Variants& piece) {
      levels::Part part = piece.part;
      part.share = 1;
      return part;
    }));
    for (int r = 0; r < replicas; ++r) {
      const levels::Level moved = level_of([r](const Variants& piece) { return piece.moved[r]; });
      auto change = levels::Reading::of(moved);
      change.add(levels::Reading::of(level), -1);
      levels::Deviation& to = table_.deviations[r];
      to.ln_omega.push_back(moved.ln_omega - level.ln_omega);
      to.abs_m.push_back(change.abs_m);
      to.moments.push_back(change.moments);
      for (std::size_t k = 0; k < level.parts.size(); ++k) {
        const levels::Part& own = pieces[k].moved[r];
        auto further = levels::Reading::of(own);
        further.add(levels::Reading::of(level.parts[k]), -1);
        further.add(change, -1);
        to.part_ln_share.push_back(std::log(own.share) - to.ln_omega.back());
        to.part_energy.push_back(own.energy - level.parts[k].energy);
        to.part_abs_m.push_back(further.abs_m);
        to.part_moments.push_back(further.moments);
      }
    }
  }

  const model::Model& model_;
  const Design& design_;
  const std::vector<PairTally>& tallies_;
  std::vector<Sampled> ln_z_;
  PairTally all_;
  levels::LevelTable table_;
};

}  // namespace

void PairTally::add(const PairTally& other) {
  add_pieces(pieces, other.pieces);
  visits.resize(std::max(visits.size(), other.visits.size()));
  for (std::size_t j = 0; j < other.visits.size(); ++j) visits[j] += other.visits[j];
}

levels::Observable tabulate_pairs(const model::Model& model, const Design& design,
                                  const Measurement& measurement,
                                  const std::vector<PairTally>& tallies) {
  return PairTabulator(model, design, measurement, tallies).take();
}

}  // namespace qdos::methods::how
