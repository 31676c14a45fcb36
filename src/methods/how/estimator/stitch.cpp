#include "methods/how/estimator/stitch.hpp"

#include <algorithm>
#include <boost/pending/disjoint_sets.hpp>
#include <limits>
#include <numeric>
#include <utility>

#include "methods/how/estimator/balance.hpp"
#include "methods/how/estimator/joining.hpp"

namespace qdos::methods::how {

namespace {

/// A link's weight in a least-squares step, and that weight times the amount by which
/// ln Ω_high - ln Ω_low should rise.
struct Term {
  double weight = 0;
  double imbalance = 0;
};

using Imbalances = std::vector<std::array<double, 1>>;

/// By cell, the sum of imbalance(link) over the links into it, less that over those out of it.
Imbalances imbalances_of(const Counts& counts, const std::vector<Link>& links,
                         const auto& imbalance) {
  Imbalances sums(counts.size());
  for (const Link link : links) {
    const double amount = imbalance(link);
    sums[link.high][0] += amount;
    sums[link.low][0] -= amount;
  }
  return sums;
}

/// The change of ln Ω that evens them out, under a factored `normal`.
std::vector<double> step_for(const Laplacian& normal, Imbalances sums) {
  normal.solve(sums);
  std::vector<double> step(sums.size());
  std::ranges::transform(sums, step.begin(), [](auto sum) { return sum[0]; });
  return step;
}

/// One least-squares step with the terms that term(link) gives. It leaves `normal` factored.
std::vector<double> fit(const Counts& counts, const std::vector<Link>& links, Laplacian& normal,
                        const auto& term) {
  normal.clear();
  Imbalances sums = imbalances_of(counts, links, [&](Link link) {
    const Term its = term(link);
    normal.link(link.low, link.high - link.low) = its.weight;
    return its.imbalance;
  });
  normal.factor();
  return step_for(normal, std::move(sums));
}

/// In a Newton step toward the most likely fit.
inline Term likelihood_term(const Balance& balance, const Odds& odds, Link link) {
  const double up = balance.flips(link.low, link.high);
  const double down = balance.flips(link.high, link.low);
  const double back = std::clamp(odds.share_of_reverse(link.low, link.high), 1e-13, 1 - 1e-13);
  return {(up + down) * back * (1 - back), up * back - down * (1 - back)};
}

/// The fit is not linear in the counts, so their noise biases it by an amount that falls as one
/// over their number. That is small for each cell, but has one sign all along the spectrum. Tilting
/// the halves of the counts both ways shows the curvature behind it, as a jackknife would.
void remove_bias(const Counts& counts, const Balance& balance, const std::vector<Link>& links,
                 const Laplacian& normal, std::vector<double>& ln_omega) {
  // Leaving a half out altogether would bring in higher orders, which overshoot.
  constexpr double tilt = 0.25;
  const Balance toward_first(counts, tilt);
  const Balance toward_second(counts, -tilt);
  Odds first_odds(toward_first, ln_omega);
  Odds second_odds(toward_second, ln_omega);
  const auto contrast = [&](Link link) {
    const double of_first = likelihood_term(toward_first, first_odds, link).imbalance;
    return (of_first - likelihood_term(toward_second, second_odds, link).imbalance) / 2;
  };
  const std::vector<double> shift = step_for(normal, imbalances_of(counts, links, contrast));
  std::vector<double> first = ln_omega;
  std::vector<double> second = ln_omega;
  for (int cell = 0; cell < counts.size(); ++cell) {
    first[cell] += shift[cell];
    second[cell] -= shift[cell];
  }
  first_odds = Odds(toward_first, first);
  second_odds = Odds(toward_second, second);
  const Odds odds(balance, ln_omega);
  const auto corrected = [&](Link link) {
    const double own = likelihood_term(balance, odds, link).imbalance;
    const double curvature = likelihood_term(toward_first, first_odds, link).imbalance +
                             likelihood_term(toward_second, second_odds, link).imbalance - 2 * own;
    return own - curvature / (2 * tilt * tilt);
  };
  const std::vector<double> step = step_for(normal, imbalances_of(counts, links, corrected));
  for (int cell = 0; cell < counts.size(); ++cell) ln_omega[cell] += step[cell];
}

/// ln Ω within each piece, up to a constant for each.
std::vector<double> fit_pieces(const Counts& counts, const std::vector<Link>& links, Fit kind) {
  Laplacian normal(counts.size(), counts.reach());
  const Balance balance(counts);
  std::vector<double> ln_omega = fit(counts, links, normal, [&balance](Link link) {
    const double up = balance.flips(link.low, link.high);
    const double down = balance.flips(link.high, link.low);
    const double weight = up * down / (up + down);
    const double ratio = up * balance.visits(link.high) / (down * balance.visits(link.low));
    return Term{weight, weight == 0 ? 0 : weight * std::log(ratio)};
  });
  // The steps shrink quadratically: one of 0.03 leaves under 1e-3, on the link with fewest counts.
  for (int iteration = 0; iteration < (kind == Fit::rough ? 1 : 50); ++iteration) {
    const Odds odds(balance, ln_omega);
    const std::vector<double> step =
        fit(counts, links, normal, [&](Link link) { return likelihood_term(balance, odds, link); });
    double largest = 0;
    for (const Link link : links) {
      largest = std::max(largest, std::abs(step[link.high] - step[link.low]));
    }
    for (int cell = 0; cell < counts.size(); ++cell) {
      ln_omega[cell] += step[cell] / std::max(1.0, largest / 2);
    }
    if (largest < 0.03) break;
  }
  if (kind == Fit::final && counts.has_halves())
    remove_bias(counts, balance, links, normal, ln_omega);
  return ln_omega;
}

}  // namespace

double Estimate::ln_sum(const Grid& grid, int bin, Knowledge least) const {
  LnSum sum;
  const int end = std::min(grid.first_of(bin + 1), size());
  for (int cell = std::max(grid.first_of(bin), 0); cell < end; ++cell) {
    if (knowledge[cell] >= least) sum.add(ln_omega[cell]);
  }
  return sum.value();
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

std::vector<int> find_pieces(const Counts& counts) {
  std::vector<int> ranks(counts.size());
  std::vector<int> pieces(counts.size());
  std::iota(pieces.begin(), pieces.end(), 0);
  boost::disjoint_sets sets(ranks.data(), pieces.data());
  for (int low = 0; low < counts.size(); ++low) {
    for (int high = low + 1; high <= std::min(low + counts.reach(), counts.size() - 1); ++high) {
      if (pieces[low] != pieces[high] && counts.flips(low, high) > 0 && counts.flips(high, low) > 0)
        sets.union_set(low, high);
    }
  }
  for (int cell = 0; cell < counts.size(); ++cell) pieces[cell] = sets.find_set(cell);
  return pieces;
}

Estimate stitch(const Counts& counts, const Estimate& before, Fit kind, Span banded) {
  Pieces pieces{find_pieces(counts), {}, {}};
  std::vector<Link> inner;
  inner.reserve(static_cast<std::size_t>(counts.size()) * counts.reach());
  counts.for_each_link([&](int low, int high) {
    (pieces.of[low] == pieces.of[high] ? inner : pieces.between).push_back({low, high});
  });
  pieces.ln_omega = fit_pieces(counts, inner, kind);
  return join_pieces(counts, before, std::move(pieces), banded);
}

Laplacian response(const Counts& counts, const Estimate& estimate) {
  Laplacian normal(counts.size(), counts.reach());
  const Balance balance(counts);
  const Odds odds(balance, estimate.ln_omega);
  counts.for_each_link([&](int low, int high) {
    if (!estimate.measured(low) || !estimate.measured(high)) return;
    normal.link(low, high - low) = likelihood_term(balance, odds, {low, high}).weight;
  });
  normal.factor();
  return normal;
}

}  // namespace qdos::methods::how
