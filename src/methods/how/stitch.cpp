#include "methods/how/stitch.hpp"

#include <algorithm>
#include <boost/pending/disjoint_sets.hpp>
#include <limits>
#include <numeric>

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

/// The ratio Ω_high / Ω_low that one link gives, as a logarithm. A direction in which no flip was
/// seen counts as half a flip, or as one flip a state if its cell was never visited.
double ln_ratio(const Counts& counts, Link link) {
  const auto rate = [&counts](int from, int to) {
    if (counts.visits(from) == 0) return 1.0;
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
    const auto [weight, pull] = term(link);
    normal.link(link.low, link.high - link.low) = weight;
    step[link.high] += pull;
    step[link.low] -= pull;
  }
  normal.factor();
  normal.solve(step);
  return step;
}

/// A link's weight and pull in a Newton step toward the most likely fit.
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

/// The constant of each piece that one-way links tie to `main`, or infinity. Of several values the
/// lowest is taken: too low a guess draws walkers, who correct it, and too high a one bars them.
std::vector<double> place_pieces(const Counts& counts, std::vector<Link> links,
                                 const std::vector<int>& pieces, int main,
                                 const std::vector<double>& ln_omega) {
  std::vector<double> shifts(counts.size(), std::numeric_limits<double>::infinity());
  shifts[main] = 0;
  for (std::size_t before = 0; before != links.size();) {
    before = links.size();
    std::vector<std::pair<int, double>> offers;
    std::erase_if(links, [&](Link link) {
      const double low = shifts[pieces[link.low]];
      const double high = shifts[pieces[link.high]];
      if (std::isinf(low) == std::isinf(high)) return !std::isinf(low);
      const double gap = ln_ratio(counts, link) + ln_omega[link.low] - ln_omega[link.high];
      if (std::isinf(high)) offers.emplace_back(pieces[link.high], low + gap);
      if (std::isinf(low)) offers.emplace_back(pieces[link.low], high - gap);
      return true;
    });
    for (const auto& [piece, shift] : offers) shifts[piece] = std::min(shifts[piece], shift);
  }
  return shifts;
}

/// Guesses for the cells that no link places: each keeps its distance, as known before, from the
/// last cell that has a place, or else takes that cell's value.
void carry_over(const Estimate& before, const Counts& counts, Estimate& estimate) {
  const auto known = [&before](int cell) { return cell < before.size() && before.seen(cell); };
  int guide = static_cast<int>(std::ranges::find(estimate.knowledge, Knowledge::measured) -
                               estimate.knowledge.begin());
  for (int cell = 0; cell < estimate.size(); ++cell) {
    if (estimate.measured(cell) && (known(cell) || !known(guide))) guide = cell;
    if (estimate.measured(cell) || (!known(cell) && counts.visits(cell) == 0)) continue;
    if (estimate.seen(cell) && counts.visits(cell) > 0) continue;
    double guess = estimate.ln_omega[guide];
    if (known(cell) && known(guide)) guess += before.ln_omega[cell] - before.ln_omega[guide];
    estimate.ln_omega[cell] =
        estimate.seen(cell) ? std::min(guess, estimate.ln_omega[cell]) : guess;
    estimate.knowledge[cell] = Knowledge::guessed;
  }
}

}  // namespace

double Estimate::ln_sum(const Cells& cells, int bin, Knowledge least) const {
  double sum = -std::numeric_limits<double>::infinity();
  const int end = std::min(cells.first_of(bin + 1), size());
  for (int cell = std::max(cells.first_of(bin), 0); cell < end; ++cell) {
    if (knowledge[cell] < least) continue;
    const auto [low, high] = std::minmax({sum, ln_omega[cell]});
    sum = high + std::log1p(std::exp(low - high));
  }
  return sum;
}

Estimate stitch(const Counts& counts, const Estimate& before, Fit kind) {
  const std::vector<int> pieces = find_pieces(counts);
  std::vector<Link> inner;
  std::vector<Link> outer;
  counts.for_each_link([&](int low, int high) {
    (pieces[low] == pieces[high] ? inner : outer).push_back({low, high});
  });
  std::vector<int> sizes(counts.size());
  for (int cell = 0; cell < counts.size(); ++cell)
    sizes[pieces[cell]] += counts.visits(cell) > 0 ? 1 : 0;
  const auto main = static_cast<int>(std::ranges::max_element(sizes) - sizes.begin());

  Estimate estimate{fit_pieces(counts, inner, kind), std::vector<Knowledge>(counts.size())};
  const std::vector<double> shifts = place_pieces(counts, outer, pieces, main, estimate.ln_omega);
  for (int cell = 0; cell < counts.size(); ++cell) {
    if (std::isinf(shifts[pieces[cell]])) continue;
    estimate.ln_omega[cell] += shifts[pieces[cell]];
    estimate.knowledge[cell] = pieces[cell] == main ? Knowledge::measured : Knowledge::guessed;
  }
  carry_over(before, counts, estimate);
  return estimate;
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
