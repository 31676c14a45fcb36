#include "methods/how/estimator/refinement.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace qdos::methods::how {

namespace {

/// The most that β × width should be. Lumping a cell's states then costs about 0.01 in S.
constexpr double finest_coarseness = 0.5;
/// A cell counts at a temperature if it weighs at least e^-3 of all lower cells together.
constexpr double ln_least_share = -3;
/// Each cut lengthens every row of the counts by two. So there are at most this many...
constexpr int most_cuts = 384;
/// ...and on a large model as many as add this many numbers, but enough to find the lowest level.
constexpr int most_added_numbers = 40'000'000;
constexpr int least_cuts = 32;
/// A cell is cut into this many pieces at a time, unless two will do.
constexpr int most_pieces = 4;

/// The states of a cell, or of what is to become one.
struct Group {
  Extent extent;
  double ln_omega = 0;
  bool visited = false;
  Knowledge knowledge = Knowledge::guessed;
};

/// Whether the group is too wide, given the first `lower` of the groups below it.
bool too_wide(const Group& group, const std::vector<Group>& groups, std::size_t lower,
              double coarseness) {
  if (!group.visited || group.extent.width() == 0) return false;
  const double beta = coarseness / static_cast<double>(group.extent.width());
  double below = ln_zero;
  for (std::size_t k = 0; k < lower; ++k) {
    const auto gap = static_cast<double>(group.extent.low - groups[k].extent.high);
    below = ln_add(below, groups[k].ln_omega + beta * gap);
    if (group.ln_omega - below < ln_least_share) return false;
  }
  return true;
}

/// Even pieces; or, where the group spans several octaves above the lowest energy, ones that
/// shrink toward it.
void split(const Group& group, int pieces, Energy lowest, std::vector<Group>& out) {
  const auto [low, high] = group.extent;
  std::vector<Energy> starts{low};
  if (low == lowest) starts.push_back(low + 1);
  const bool geometric = high - lowest > pieces * (low - lowest);
  for (int k = 1; k < pieces; ++k) {
    const Energy start =
        low + (geometric ? (high - low + 1) >> 2 * (pieces - k) : (high - low + 1) * k / pieces);
    if (start > starts.back()) starts.push_back(start);
  }
  starts.push_back(high + 1);
  for (std::size_t k = 0; k + 1 < starts.size(); ++k) {
    out.push_back({{starts[k], starts[k + 1] - 1},
                   group.ln_omega - std::log(pieces),
                   false,
                   k == 0 ? Knowledge::guessed : Knowledge::supposed});
  }
}

/// Where the lowest energy lies far below all that is measured, the cells between may hold too wide
/// a range of states for any walker to get down. This puts narrow ones in their place, as far as
/// the slope above can be trusted, and tells whether it did.
bool add_stairs(const Cells& even, std::vector<Group>& groups, std::size_t first_measured) {
  constexpr int stairs = 24;
  constexpr double rise = 1.5;       // Of ln Ω, from stair to stair.
  constexpr double least_drop = 10;  // Less than this, flips can bridge.
  const Group top = groups[first_measured];
  const auto next_above = [&groups](std::size_t from) {
    std::size_t above = from;
    while (above + 1 < groups.size() &&
           !(groups[above].visited && groups[above].ln_omega > groups[from].ln_omega + 2))
      ++above;
    return above;
  };
  const auto slope_from = [&](std::size_t from) {
    const Group& above = groups[next_above(from)];
    return (above.ln_omega - groups[from].ln_omega) /
           static_cast<double>(above.extent.high - groups[from].extent.high);
  };
  const Energy lowest = groups[0].extent.low;
  const std::size_t second = next_above(first_measured);
  if (first_measured == 0 || second == first_measured) return false;
  // A cell in a gap of the spectrum would give far too steep a slope.
  double slope = slope_from(first_measured);
  for (std::size_t from = second, k = 0; k < 3 && next_above(next_above(from)) != next_above(from);
       ++k, from = next_above(from)) {
    slope = std::min(slope, 1.5 * slope_from(from));
  }
  if (slope * static_cast<double>(top.extent.low - lowest) < least_drop) return false;

  const auto guess_at = [&](Energy energy) {
    return top.ln_omega - slope * static_cast<double>(top.extent.high - energy);
  };
  const Energy run = std::max<Energy>(1, std::llround(rise / slope));
  if (run >= even.lower_edge(1) - even.lower_edge(0)) return false;
  const Energy count = std::min<Energy>(stairs, (top.extent.low - lowest - 1) / run);
  const Energy foot = top.extent.low - count * run;
  std::vector<Group> lower;
  for (std::size_t k = 0; k < first_measured && groups[k].extent.low < foot; ++k) {
    Group& group = lower.emplace_back(groups[k]);
    if (group.extent.high >= foot) group.knowledge = Knowledge::supposed;
    group.extent.high = std::min(group.extent.high, foot - 1);
    group.ln_omega = guess_at(foot - 1);
    group.visited = false;
  }
  for (Energy low = foot; low < top.extent.low; low += run) {
    lower.push_back({{low, low + run - 1}, guess_at(low + run - 1), false, Knowledge::supposed});
  }
  lower.insert(lower.end(), groups.begin() + static_cast<std::ptrdiff_t>(first_measured),
               groups.end());
  groups = std::move(lower);
  return count > 0;
}

struct Regrouped {
  std::vector<Group> groups;
  std::vector<Energy> cuts;
  bool any_split = false;
};

/// Splits the groups that are too wide, and joins neighbours that are finer than they need be.
Regrouped regroup(const Cells& even, const std::vector<Group>& groups, double coarseness,
                  double slack) {
  Regrouped result;
  std::vector<Group>& out = result.groups;
  const auto same_cell = [&even](const Group& a, const Group& b) {
    return even.of(a.extent.low) == even.of(b.extent.low);
  };
  for (std::size_t k = 0; k < groups.size(); ++k) {
    const Group& group = groups[k];
    if (too_wide(group, groups, k, coarseness)) {
      result.any_split |= too_wide(group, groups, k, coarseness * slack);
      const int pieces = too_wide(group, groups, k, 2 * coarseness) ? most_pieces : 2;
      split(group, pieces, groups[0].extent.low, out);
      continue;
    }
    if (!out.empty() && same_cell(out.back(), group) && out.back().visited && group.visited) {
      const Group both{{out.back().extent.low, group.extent.high},
                       ln_add(out.back().ln_omega, group.ln_omega),
                       true};
      if (!too_wide(both, out, out.size() - 1, coarseness / 2)) {
        out.back() = both;
        continue;
      }
    }
    out.push_back(group);
  }
  // Energies that are found later then stay out of the lowest one's cell.
  const Energy past_lowest = out[0].extent.high + 1;
  if (even.of(past_lowest) == even.of(past_lowest - 1)) result.cuts.push_back(past_lowest);
  for (std::size_t k = 1; k < out.size(); ++k) {
    const Energy low = out[k].extent.low;
    if (same_cell(out[k - 1], out[k]) && low != past_lowest) result.cuts.push_back(low);
  }
  return result;
}

}  // namespace

std::optional<Refinement> refine(const model::Model& model, const Layout& layout,
                                 const Counts& counts, const Estimate& estimate, Energy lowest,
                                 double slack) {
  if (model.exact_levels()) return std::nullopt;
  const Grid grid(model, layout);
  std::vector<Group> groups;
  std::optional<std::size_t> first_measured;
  for (int cell = 0; cell < estimate.size(); ++cell) {
    if (!estimate.seen(cell)) continue;
    if (!first_measured && estimate.measured(cell)) first_measured = groups.size();
    Group& group = groups.emplace_back(
        Group{counts.extent(grid, cell), estimate.ln_omega[cell], counts.visits(cell) > 0});
    if (cell == grid.of(lowest)) group.extent.low = std::min(group.extent.low, lowest);
  }
  const bool stairs = add_stairs(grid.even(), groups, first_measured.value_or(0));

  const auto room = static_cast<std::size_t>(
      std::clamp(most_added_numbers / 2 / grid.even().size(), least_cuts, most_cuts));
  for (double coarseness = finest_coarseness; coarseness < 1e3; coarseness *= 1.5) {
    Regrouped next = regroup(grid.even(), groups, coarseness, slack);
    if (!next.any_split && !stairs) break;
    if (next.cuts.size() > room) continue;
    Layout with_cuts{layout.cells_per_flip, std::move(next.cuts)};
    const Grid finer(model, with_cuts);
    const int size = finer.of(grid.lower_edge(estimate.size()) - 1) + 1;
    Estimate guess{std::vector<double>(size), std::vector<Knowledge>(size)};
    for (const Group& group : next.groups) {
      const int cell = finer.of(group.extent.low);
      guess.ln_omega[cell] = group.ln_omega;
      guess.knowledge[cell] = group.knowledge;
    }
    return Refinement{std::move(with_cuts), std::move(guess)};
  }
  return std::nullopt;
}

}  // namespace qdos::methods::how
