#include "methods/how/estimator/stitch.hpp"

#include <algorithm>
#include <boost/pending/disjoint_sets.hpp>
#include <functional>
#include <limits>
#include <optional>
#include <utility>

namespace qdos::methods::how {

namespace {

struct Link {
  int low;
  int high;
};

/// For each cell, a cell that names the piece in which flips seen both ways put it.
std::vector<int> find_pieces(const Counts& counts) {
  boost::disjoint_sets_with_storage<> sets(counts.size());
  counts.for_each_link([&](int low, int high) {
    if (counts.flips(low, high) > 0 && counts.flips(high, low) > 0) sets.union_set(low, high);
  });
  std::vector<int> pieces(counts.size());
  for (int cell = 0; cell < counts.size(); ++cell) {
    pieces[cell] = static_cast<int>(sets.find_set(cell));
  }
  return pieces;
}

/// The flips of a state that are taken to lead back along a link, if its cell was never visited:
/// an eighth of them all. Too few would put that cell so high that no walker is let in.
double assumed_rate(const Counts& counts, int visited) {
  double flips = 0;
  for (int jump = 0; jump <= 2 * counts.reach(); ++jump)
    flips += counts.sum(visited, column::jumps + jump);
  return std::max(1.0, flips / counts.visits(visited) / 8);
}

/// The ratio Ω_high / Ω_low that one link gives, as a logarithm. A direction in which no flip was
/// seen counts as half a flip, or at `unvisited_rate` if its cell was never visited.
double ln_ratio(const Counts& counts, Link link, double unvisited_rate = 1) {
  const auto rate = [&](int from, int to) {
    if (counts.visits(from) == 0) return unvisited_rate;
    return std::max(counts.flips(from, to), 0.5) / counts.visits(from);
  };
  return std::log(rate(link.low, link.high) / rate(link.high, link.low));
}

/// One least-squares step. term(link) gives a weight, and that weight times the amount by which
/// ln Ω_high - ln Ω_low should rise. `normal` is working space.
std::vector<double> fit(const Counts& counts, const std::vector<Link>& links, Laplacian& normal,
                        const auto& term) {
  normal.clear();
  std::vector<double> step(counts.size());
  for (const Link link : links) {
    const auto [weight, imbalance] = term(link);
    normal.link(link.low, link.high - link.low) = weight;
    step[link.high] += imbalance;
    step[link.low] -= imbalance;
  }
  normal.factor();
  normal.solve(step);
  return step;
}

/// A link's weight and imbalance in a Newton step toward the most likely fit.
std::pair<double, double> likelihood_term(const Counts& counts, const std::vector<double>& ln_omega,
                                          Link link) {
  const double up = counts.flips(link.low, link.high);
  const double down = counts.flips(link.high, link.low);
  const double back =
      std::clamp(share_of_reverse(counts, ln_omega, link.low, link.high), 1e-13, 1 - 1e-13);
  return {(up + down) * back * (1 - back), up * back - down * (1 - back)};
}

/// ln Ω within each piece, up to a constant for each.
std::vector<double> fit_pieces(const Counts& counts, const std::vector<Link>& links, Fit kind) {
  Laplacian normal(counts.size(), counts.reach());
  std::vector<double> ln_omega = fit(counts, links, normal, [&counts](Link link) {
    const double up = counts.flips(link.low, link.high);
    const double down = counts.flips(link.high, link.low);
    const double weight = up * down / (up + down);
    return std::pair(weight, weight == 0 ? 0 : weight * ln_ratio(counts, link));
  });
  // The steps shrink quadratically: one of 0.03 leaves under 1e-3, on the link with fewest counts.
  for (int iteration = 0; iteration < (kind == Fit::rough ? 1 : 50); ++iteration) {
    const std::vector<double> step = fit(
        counts, links, normal, [&](Link link) { return likelihood_term(counts, ln_omega, link); });
    double largest = 0;
    for (const Link link : links) {
      largest = std::max(largest, std::abs(step[link.high] - step[link.low]));
    }
    for (int cell = 0; cell < counts.size(); ++cell) {
      ln_omega[cell] += step[cell] / std::max(1.0, largest / 2);
    }
    if (largest < 0.03) break;
  }
  return ln_omega;
}

/// Fixes the constants of the pieces, and so makes one estimate of them.
class Placer {
 public:
  /// `links` are the one-way links between pieces, and `ln_omega` is right within each.
  Placer(const Counts& counts, const Estimate& before, std::vector<Link> links,
         const std::vector<int>& pieces, std::vector<double> ln_omega)
      : counts_(counts),
        before_(before),
        links_(std::move(links)),
        pieces_(pieces),
        ln_omega_(std::move(ln_omega)),
        shifts_(counts.size()) {}

  Estimate place() {
    std::vector<std::vector<int>> visited(counts_.size());
    for (int cell = 0; cell < counts_.size(); ++cell) {
      if (counts_.visits(cell) > 0) visited[pieces_[cell]].push_back(cell);
    }
    std::erase_if(visited, [](const std::vector<int>& cells) { return cells.empty(); });
    std::ranges::stable_sort(visited, std::greater<>(), &std::vector<int>::size);
    const int main = pieces_[visited.at(0)[0]];
    unvisited_rate_ = assumed_rate(counts_, visited[0][0]);
    for (const std::vector<int>& cells : visited) {
      const int piece = pieces_[cells[0]];
      if (!shifts_[piece]) spread_from(piece, piece == main ? 0 : shift_by_memory(cells));
    }

    Estimate estimate{std::vector<double>(counts_.size()), std::vector<Knowledge>(counts_.size())};
    for (int cell = 0; cell < counts_.size(); ++cell) {
      if (!placed(cell) && !remembered(cell)) continue;
      estimate.ln_omega[cell] = placed(cell) ? value(cell) : before_.ln_omega[cell] + drift(cell);
      estimate.knowledge[cell] = pieces_[cell] == main ? Knowledge::measured : Knowledge::guessed;
    }
    // No flip leads to the cells beyond all that were reached, so they are rarer than the last.
    for (const int end : {0, counts_.size() - 1}) {
      const int reached = *nearest(end, [this](int cell) { return placed(cell); });
      const double most = value(reached) - std::log1p(counts_.visits(reached));
      for (int cell = end; cell != reached; cell += end == 0 ? 1 : -1) {
        estimate.ln_omega[cell] = std::min(estimate.ln_omega[cell], most);
      }
    }
    return estimate;
  }

 private:
  [[nodiscard]] bool placed(int cell) const { return shifts_[pieces_[cell]].has_value(); }
  [[nodiscard]] double value(int cell) const { return ln_omega_[cell] + *shifts_[pieces_[cell]]; }
  [[nodiscard]] bool remembered(int cell) const {
    return cell < before_.size() && before_.knowledge[cell] >= Knowledge::guessed;
  }
  [[nodiscard]] std::optional<int> nearest(int cell, const auto& wanted) const {
    for (int distance = 0; distance < counts_.size(); ++distance) {
      for (const int other : {cell - distance, cell + distance}) {
        if (other >= 0 && other < counts_.size() && wanted(other)) return other;
      }
    }
    return std::nullopt;
  }
  /// How far ln Ω has moved since the last estimate, at the nearest cell that tells.
  [[nodiscard]] double drift(int cell) const {
    const auto guide = nearest(cell, [this](int other) {
      return placed(other) && remembered(other) && counts_.visits(other) > 0;
    });
    return guide ? value(*guide) - before_.ln_omega[*guide] : 0;
  }

  /// For a piece that no link places: where the last estimate had most of it, or else level with
  /// its nearest neighbour.
  [[nodiscard]] double shift_by_memory(const std::vector<int>& cells) const {
    const int middle = cells[cells.size() / 2];
    if (before_.size() == 0) {
      return value(*nearest(middle, [this](int cell) { return placed(cell); })) - ln_omega_[middle];
    }
    std::vector<double> shifts;
    shifts.reserve(cells.size());
    for (const int cell : cells)
      shifts.push_back(before_.ln_omega_or_guess(cell) - ln_omega_[cell]);
    std::ranges::sort(shifts);
    return shifts[shifts.size() / 2] + drift(middle);
  }

  /// Places a piece, and all that links tie to it. Of several values the lowest is taken: too low a
  /// guess draws walkers, who correct it, and too high a one bars them.
  void spread_from(int piece, double shift) {
    shifts_[piece] = shift;
    for (std::size_t count = 0; count != links_.size();) {
      count = links_.size();
      std::vector<std::pair<int, double>> offers;
      std::erase_if(links_, [&](Link link) {
        if (placed(link.low) == placed(link.high)) return placed(link.low);
        const double rise = ln_ratio(counts_, link, unvisited_rate_);
        const int open = placed(link.low) ? link.high : link.low;
        const double wanted = placed(link.low) ? value(link.low) + rise : value(link.high) - rise;
        offers.emplace_back(pieces_[open], wanted - ln_omega_[open]);
        return true;
      });
      for (const auto& [other, offer] : offers) {
        shifts_[other] = std::min(shifts_[other].value_or(offer), offer);
      }
    }
  }

  const Counts& counts_;
  const Estimate& before_;
  std::vector<Link> links_;  // Those with no end placed yet.
  const std::vector<int>& pieces_;
  std::vector<double> ln_omega_;
  double unvisited_rate_ = 1;
  std::vector<std::optional<double>> shifts_;  // By piece.
};

}  // namespace

double Estimate::ln_sum(const Grid& grid, int bin, Knowledge least) const {
  double sum = ln_zero;
  const int end = std::min(grid.first_of(bin + 1), size());
  for (int cell = std::max(grid.first_of(bin), 0); cell < end; ++cell) {
    if (knowledge[cell] >= least) sum = ln_add(sum, ln_omega[cell]);
  }
  return sum;
}

Span Estimate::seen_span(int end) const {
  Span span{0, std::min(end, size()) - 1};
  while (!seen(span.first)) ++span.first;
  while (!seen(span.last)) --span.last;
  return span;
}

double Estimate::ln_omega_or_guess(int cell) const {
  if (cell < size() && seen(cell)) return ln_omega[cell];
  double lowest = std::numeric_limits<double>::infinity();
  for (int distance = 4; std::isinf(lowest); distance *= 2) {
    const int last = std::min(cell + distance, size() - 1);
    for (int other = std::max(0, cell - distance); other <= last; ++other) {
      if (seen(other)) lowest = std::min(lowest, ln_omega[other]);
    }
  }
  return lowest;
}

void Estimate::include(int cell) {
  if (cell >= size() || seen(cell)) return;
  ln_omega[cell] = ln_omega_or_guess(cell);
  knowledge[cell] = Knowledge::guessed;
}

Estimate stitch(const Counts& counts, const Estimate& before, Fit kind) {
  const std::vector<int> pieces = find_pieces(counts);
  std::vector<Link> inner;
  std::vector<Link> outer;
  counts.for_each_link([&](int low, int high) {
    (pieces[low] == pieces[high] ? inner : outer).push_back({low, high});
  });
  return Placer(counts, before, std::move(outer), pieces, fit_pieces(counts, inner, kind)).place();
}

Laplacian response(const Counts& counts, const Estimate& estimate) {
  Laplacian normal(counts.size(), counts.reach());
  counts.for_each_link([&](int low, int high) {
    if (!estimate.measured(low) || !estimate.measured(high)) return;
    normal.link(low, high - low) = likelihood_term(counts, estimate.ln_omega, {low, high}).first;
  });
  normal.factor();
  return normal;
}

}  // namespace qdos::methods::how
