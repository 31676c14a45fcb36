#include "methods/how/estimator/joining.hpp"

#include <algorithm>
#include <iterator>
#include <limits>
#include <map>
#include <optional>
#include <utility>

namespace qdos::methods::how {

namespace {

/// The last estimate is compared with the new one on this many cells, as single ones may have been
/// wild guesses.
constexpr std::size_t guides_to_median = 9;
/// In ln Ω, below the best bound. With none, rare cells are found late; with no limit, the pits of
/// an antiferromagnet hold its walkers for whole rounds.
constexpr double deepest_pit = 3;

double median(std::vector<double> values) {
  std::ranges::nth_element(values, values.begin() + std::ssize(values) / 2);
  return values[values.size() / 2];
}

class Joiner {
 public:
  Joiner(const Counts& counts, const Estimate& before, Pieces pieces, Span banded)
      : counts_(counts),
        before_(before),
        pieces_(std::move(pieces)),
        banded_(banded),
        shifts_(counts.size()) {
    for (int cell = 0; cell < counts.size(); ++cell) {
      if (counts.visits(cell) == 0) continue;
      visited_.push_back(cell);
      if (remembered(cell)) guides_.push_back(cell);
    }
  }

  Estimate join() {
    std::vector<int> sizes(counts_.size());
    for (const int cell : visited_) ++sizes[pieces_.of[cell]];
    const auto start =
        std::ranges::max_element(visited_, {}, [&](int cell) { return sizes[pieces_.of[cell]]; });
    std::vector<Knowledge> knowledge = what_is_known(pieces_.of[*start]);
    tie_bulk(counts_, pieces_);
    spread_from(pieces_.of[*start], 0);
    for (auto next = start; next != visited_.end(); ++next) {
      if (!placed(*next)) spread_from(pieces_.of[*next], bridge(next[-1], *next));
    }
    for (auto last = start; last != visited_.begin(); --last) {
      if (!placed(last[-1])) spread_from(pieces_.of[last[-1]], bridge(*last, last[-1]));
    }

    Estimate estimate{std::vector<double>(counts_.size()), std::move(knowledge)};
    for (int cell = 0; cell < counts_.size(); ++cell) {
      if (!placed(cell) && !remembered(cell)) continue;
      estimate.ln_omega[cell] =
          placed(cell) ? value(cell) : std::min(before_.ln_omega[cell] + drift(cell), rim(cell));
      estimate.knowledge[cell] = std::max(estimate.knowledge[cell], Knowledge::supposed);
    }
    cap_beyond(estimate, 0, 1);
    cap_beyond(estimate, counts_.size() - 1, -1);
    return estimate;
  }

 private:
  [[nodiscard]] std::vector<Knowledge> what_is_known(int main) const {
    std::vector<Knowledge> knowledge(counts_.size());
    for (const Link link : pieces_.between) {
      knowledge[link.low] = knowledge[link.high] = Knowledge::guessed;
    }
    for (int cell = 0; cell < counts_.size(); ++cell) {
      if (remembered(cell) || counts_.visits(cell) > 0) knowledge[cell] = Knowledge::guessed;
      if (pieces_.of[cell] == main) knowledge[cell] = Knowledge::measured;
    }
    return knowledge;
  }

  [[nodiscard]] bool placed(int cell) const { return shifts_[pieces_.of[cell]].has_value(); }
  [[nodiscard]] double value(int cell) const {
    return pieces_.ln_omega[cell] + shifts_[pieces_.of[cell]].value_or(0);
  }
  [[nodiscard]] bool remembered(int cell) const {
    return cell < before_.size() && before_.knowledge[cell] >= Knowledge::guessed;
  }

  /// A cell that no flip reaches, though some lead to either side of it, is rarer than those.
  [[nodiscard]] double rim(int cell) const {
    constexpr double none = std::numeric_limits<double>::infinity();
    double lower = none;
    for (const int direction : {-1, 1}) {
      int other = cell + direction;
      while (other >= 0 && other < counts_.size() && !placed(other) &&
             std::abs(other - cell) < counts_.reach()) {
        other += direction;
      }
      if (other < 0 || other == counts_.size() || !placed(other)) return none;
      lower = std::min(lower, value(other));
    }
    return lower;
  }

  /// No flip leads to the cells beyond all that were reached, so they are rarer than the last.
  void cap_beyond(Estimate& estimate, int end, int inward) const {
    int reached = end;
    while (!placed(reached)) reached += inward;
    const double most = value(reached) - std::log1p(counts_.visits(reached));
    for (int cell = end; cell != reached; cell += inward) {
      estimate.ln_omega[cell] = std::min(estimate.ln_omega[cell], most);
    }
  }

  /// How far ln Ω has moved since the last estimate, on the first few of the cells that are like
  /// `edge`: placed, or else of its piece.
  [[nodiscard]] std::optional<double> drift_on(auto from, auto to, int edge,
                                               std::size_t most) const {
    std::vector<double> drifts;
    for (; from != to; ++from) {
      const int cell = *from;
      if (!alike(cell, edge)) continue;
      drifts.push_back(value(cell) - before_.ln_omega[cell]);
      if (drifts.size() == most) break;
    }
    return drifts.empty() ? std::nullopt : std::optional(median(std::move(drifts)));
  }
  [[nodiscard]] std::optional<double> drift_from(int edge, int direction, std::size_t most) const {
    if (direction > 0) {
      return drift_on(std::ranges::lower_bound(guides_, edge), guides_.end(), edge, most);
    }
    return drift_on(std::reverse_iterator(std::ranges::upper_bound(guides_, edge)), guides_.rend(),
                    edge, most);
  }
  [[nodiscard]] bool alike(int cell, int edge) const {
    return placed(edge) ? placed(cell) : pieces_.of[cell] == pieces_.of[edge];
  }

  /// For a cell that no flip was seen to reach. Between visited ones it changes evenly.
  [[nodiscard]] double drift(int cell) const {
    if (guides_.empty()) return 0;
    const auto above = std::ranges::lower_bound(guides_, cell);
    if (above == guides_.begin()) return *drift_from(guides_.front(), 1, 1);
    if (above == guides_.end()) return *drift_from(guides_.back(), -1, 1);
    return std::lerp(*drift_from(above[-1], -1, guides_to_median),
                     *drift_from(*above, 1, guides_to_median),
                     static_cast<double>(cell - above[-1]) / (*above - above[-1]));
  }

  /// The shift of a piece that no link places, from the edges of the gap before it. That lies near
  /// an end of the spectrum, where the last estimate has to serve.
  [[nodiscard]] double bridge(int from, int to) const {
    const int onward = to > from ? 1 : -1;
    const std::optional<double> old = drift_from(from, -onward, guides_to_median);
    const std::optional<double> own = drift_from(to, onward, guides_to_median);
    return old && own ? *old - *own : value(from) - value(to);
  }

  /// ln Ω_to - ln Ω_from by a link between pieces. A direction in which no flip was seen counts as
  /// half a flip.
  [[nodiscard]] double rise(int from, int to) {
    const auto rate = [&](int source, int target) {
      if (counts_.visits(source) == 0) return assumed_rate(target, target - source);
      return std::max(counts_.flips(source, target), 0.5) / counts_.visits(source);
    };
    return std::log(rate(from, to) / rate(to, from));
  }

  /// Of the flips by `jump` that lead to a visited cell from one that was not. In the bulk they are
  /// those of its own states. But a state in a trough has a way out that those of the bands lack.
  /// Elsewhere an eighth of all flips is more than there are, as a rule.
  [[nodiscard]] double assumed_rate(int visited, int jump) {
    const int reach = counts_.reach();
    const int block = visited / reach;
    const PooledFlips& flips =
        blocks_.try_emplace(block, counts_, Span{block * reach, (block + 1) * reach - 1})
            .first->second;
    if (!flips.in_bulk()) return std::max(1.0, flips.mean(-reach, reach) / 8);
    return std::max(flips.mean(jump, jump),
                    banded_.meets({visited, visited}) ? 1 : 1 / counts_.visits(visited));
  }

  /// Places a piece, and all that links tie to it. Of several values a low one is taken: too low a
  /// guess draws walkers, who correct it, and too high a one bars them. But each flip seen into a
  /// piece is a rough bound from below, and a guess far under the best of those would be a pit.
  void spread_from(int piece, double shift) {
    struct Offers {
      double lowest = -ln_zero;
      double bound = ln_zero;
    };
    shifts_[piece] = shift;
    std::vector<Link>& links = pieces_.between;
    for (std::size_t count = 0; count != links.size();) {
      count = links.size();
      std::map<int, Offers> reached;
      std::erase_if(links, [&](Link link) {
        if (placed(link.low) == placed(link.high)) return placed(link.low);
        const int known = placed(link.low) ? link.low : link.high;
        const int open = link.low + link.high - known;
        const double offer = value(known) + rise(known, open) - value(open);
        auto& [lowest, bound] = reached[pieces_.of[open]];
        lowest = std::min(lowest, offer);
        if (counts_.flips(known, open) > 0) bound = std::max(bound, offer);
        return true;
      });
      for (const auto& [other, offers] : reached) {
        shifts_[other] = std::max(offers.lowest, offers.bound - deepest_pit);
      }
    }
  }

  const Counts& counts_;
  const Estimate& before_;
  Pieces pieces_;  // Its links are those with no end placed yet.
  Span banded_;
  std::vector<int> visited_;
  std::vector<int> guides_;                    // The visited cells that the last estimate had.
  std::vector<std::optional<double>> shifts_;  // By piece.
  std::map<int, PooledFlips> blocks_;  // Of the cells in blocks a flip wide, as they are needed.
};

}  // namespace

Estimate join_pieces(const Counts& counts, const Estimate& before, Pieces pieces, Span banded) {
  return Joiner(counts, before, std::move(pieces), banded).join();
}

}  // namespace qdos::methods::how
