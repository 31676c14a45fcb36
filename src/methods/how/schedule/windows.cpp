#include "methods/how/schedule/windows.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace qdos::methods::how {

namespace {

/// A core is about as wide as the canonical distribution, so that a cluster move mostly stays
/// inside the walls. Across k standard deviations, the change of β times that of E is k².
constexpr double core_deviations = 1.5;
/// A cluster move that is accepted as a whole jumps by about one, so it needs more room.
constexpr double wide_core_deviations = 4;
constexpr double overlap_deviations = 0.5;
/// A window that is narrower than this has structure of its own, and needs its own effort.
constexpr int least_flips_to_widen = 8;
constexpr double most_spread_to_poisson = 2;
/// Where β hardly changes, as across a first-order jump, this many windows still span the range.
constexpr int fewest_windows = 8;

bool glassy(const Habits& habits, double beta) {
  return habits.ladder_copies[beta >= 0 ? 0 : 1] > 0 && std::abs(beta) > habits.ladder_beta;
}

Window flip_window(const Habits& habits, const Grid& grid, const Hull& hull, int first, Span range,
                   bool wide) {
  const Energy low = grid.lower_edge(first);
  const double widest =
      static_cast<double>(grid.lower_edge(range.last) - grid.lower_edge(range.first)) /
      fewest_windows;
  int last = grid.of(low + habits.core_flips * grid.flip()) - 1;
  // At n flips above the end, the energy spreads over about √n flips. That holds a window in check
  // where a rough ln Ω is too straight.
  const auto flip = static_cast<double>(grid.flip());
  const double most_spread =
      most_spread_to_poisson *
      std::sqrt(flip * (flip + static_cast<double>(low - grid.lower_edge(range.first))));
  const double most_width =
      habits.critical ? std::min(widest, static_cast<double>(habits.critical->high - low) / 2)
                      : widest;
  const auto grow = [&](double deviations) {
    for (; last < range.last; ++last) {
      const auto width = static_cast<double>(grid.lower_edge(last + 1) - low);
      const double spread = (hull.beta(first) - hull.beta(last)) * width;
      if (width >= most_width || spread >= deviations * deviations) break;
      if (habits.whole_sweeps && width >= deviations * most_spread) break;
    }
    return deviations;
  };
  double deviations = grow(core_deviations);
  const Energy narrow = grid.lower_edge(last + 1) - low;
  if (wide && narrow > least_flips_to_widen * grid.flip() &&
      static_cast<double>(narrow) < most_width && !glassy(habits, hull.beta(first)) &&
      !glassy(habits, hull.beta(last))) {
    deviations = grow(wide_core_deviations);
  }
  const Energy end = grid.lower_edge(last + 1);
  const Energy overlap = std::max<Energy>(
      habits.overlap_flips * grid.flip(),
      std::llround(static_cast<double>(end - low) * overlap_deviations / deviations));
  return {{first, last}, {grid.of(low - overlap), grid.of(end + overlap - 1)}};
}

/// A lane changes level once in as many turns as Ω has factors between levels, so its window ends
/// where crossing it would take too long. It overlaps on the side with fewer states, which the lane
/// needs to pass through but will not linger in.
Window lane_window(const Habits& habits, const Grid& grid, const Estimate& estimate, int first) {
  constexpr double crossing_sweeps = 2000;
  constexpr int overlap = 12;
  const int limit = estimate.size() - 1;
  int last = first;
  double waits = 0;
  for (int previous = first; last < limit; ++last) {
    if (!estimate.seen(last + 1)) continue;
    waits += std::exp(std::abs(estimate.ln_omega[last + 1] - estimate.ln_omega_or_guess(previous)));
    if (waits * (last + 1 - first) > crossing_sweeps * habits.lane_turns) break;
    previous = last + 1;
  }
  const auto descends = [&](int edge, int direction) {
    const int beyond = std::clamp(edge + direction * 2 * grid.reach(), 0, limit);
    return estimate.ln_omega_or_guess(beyond) < estimate.ln_omega_or_guess(edge) + 1;
  };
  return {{first, last},
          {first - (descends(first, -1) ? overlap : 0), last + (descends(last, 1) ? overlap : 0)}};
}

}  // namespace

void Window::gauge_from(const Grid& grid, const Hull& hull) {
  gauge = core;
  beta = hull.beta(grid.of(std::midpoint(grid.lower_edge(core.first), grid.lower_edge(core.last))));
  const double low = hull.beta(core.first);
  const double high = hull.beta(core.last);
  steepest_beta = low > -high ? low : high;
}

int cells_to_depth(const Grid& grid, const Estimate& estimate, double depth) {
  const Span seen = estimate.seen_span(estimate.size());
  double peak = estimate.ln_omega[seen.first];
  int last = seen.first;
  for (int cell = seen.first; cell <= seen.last; ++cell) {
    if (!estimate.seen(cell)) continue;
    peak = std::max(peak, estimate.ln_omega[cell]);
    if (estimate.ln_omega[cell] >= peak - depth) last = cell;
  }
  const int size = grid.first_of(grid.bin_of(last) + 2);
  return size > seen.last ? estimate.size() : size;
}

std::vector<Window> cut_windows(const Habits& habits, const Grid& grid, const Estimate& estimate,
                                int size, Span ends, bool final) {
  const Span seen = estimate.seen_span(size);
  const Hull hull(grid, estimate);
  std::vector<Window> windows;
  for (int first = seen.first; first <= seen.last; first = windows.back().core.last + 1) {
    Window window = habits.lanes > 0 ? lane_window(habits, grid, estimate, first)
                                     : flip_window(habits, grid, hull, first, seen,
                                                   final && habits.whole_sweeps);
    // Near a mean field the whole frustrated side is a stub, and needs other moves than the rest.
    const bool apart = !windows.empty() && habits.whole_sweeps &&
                       hull.beta(windows.back().core.first) > 0 && hull.beta(seen.last) < 0 &&
                       glassy(habits, hull.beta(seen.last));
    const bool stub = habits.lanes == 0 && 3 * (seen.last - first) < window.core.size() && !apart;
    if (!windows.empty() && (stub || windows.back().core.last < ends.first || first > ends.last)) {
      window.core.first = windows.back().core.first;
      window.walls.first = windows.back().walls.first;
      windows.pop_back();
    }
    window.core.last = std::min(window.core.last, seen.last);
    window.walls = {std::max(window.walls.first, 0), std::min(window.walls.last, size - 1)};
    window.gauge_from(grid, hull);
    windows.push_back(window);
  }
  open_ends(windows, grid, estimate, size);
  return windows;
}

void open_ends(std::vector<Window>& windows, const Grid& grid, const Estimate& estimate, int size) {
  const Span seen = estimate.seen_span(size);
  Window& low = windows.front();
  low.core.first = seen.first;
  low.walls.first = std::clamp(seen.first - grid.even().reach(), 0, low.walls.first);
  Window& high = windows.back();
  high.core.last = seen.last;
  high.walls.last = std::clamp(seen.last + grid.even().reach(), high.walls.last, size - 1);
}

std::vector<Team> form_teams(const Habits& habits, const std::vector<Window>& windows) {
  const auto count = static_cast<int>(windows.size());
  const auto side = [&](int j) { return windows[j].steepest_beta >= 0 ? 0 : 1; };
  const auto on_ladder = [&](int j) { return glassy(habits, windows[j].steepest_beta); };
  std::vector<Team> teams;
  for (int j = 0; j < count; ++j) {
    // A glassy window holds on to its neighbour on the way to the peak.
    const bool joins =
        j > 0 && ((side(j - 1) == 0 && on_ladder(j - 1)) || (side(j) == 1 && on_ladder(j)));
    if (!joins) teams.push_back({{j, j}});
    Team& team = teams.back();
    team.windows.last = j;
    if (on_ladder(j))
      team = {team.windows, std::max(team.copies, habits.ladder_copies[side(j)]), true};
  }
  return teams;
}

}  // namespace qdos::methods::how
