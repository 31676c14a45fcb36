#include "methods/how/windows.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "methods/how/traits.hpp"

namespace qdos::methods::how {

namespace {

Span seen_span(const Estimate& estimate, int size) {
  Span span{0, std::min(size, estimate.size()) - 1};
  while (!estimate.seen(span.first)) ++span.first;
  while (!estimate.seen(span.last)) --span.last;
  return span;
}

/// ln Ω of a cell. One that was never seen takes the lowest value among the nearest that were, so
/// that a walker who finds it is let in.
double ln_omega_or_guess(const Estimate& estimate, int cell) {
  if (cell < estimate.size() && estimate.seen(cell)) return estimate.ln_omega[cell];
  double lowest = std::numeric_limits<double>::infinity();
  for (int distance = 4; std::isinf(lowest); distance *= 2) {
    const int last = std::min(cell + distance, estimate.size() - 1);
    for (int other = std::max(0, cell - distance); other <= last; ++other) {
      if (estimate.seen(other)) lowest = std::min(lowest, estimate.ln_omega[other]);
    }
  }
  return lowest;
}

/// The root mean square jump, in cells, of the flips from the cells that start at `first`.
double typical_jump(const Counts& counts, int first) {
  double flips = 0;
  double squares = 0;
  for (int cell = first; cell < std::min(first + counts.reach(), counts.size()); ++cell) {
    for (int jump = -counts.reach(); jump <= counts.reach(); ++jump) {
      flips += counts.flips(cell, cell + jump);
      squares += counts.flips(cell, cell + jump) * jump * jump;
    }
  }
  return flips == 0 ? counts.reach() : std::max(1.0, std::sqrt(squares / flips));
}

/// A single walker's window is some flips wide, and overlaps its neighbours by two.
Window single_window(const model::Model& model, const Counts& counts, int first, Span range) {
  const int to_end = std::min(first - range.first, range.last - first) / counts.reach();
  const int flips = window_flips(model, to_end);
  const double jump = typical_jump(counts, first);
  const int last = first + static_cast<int>(flips * std::sqrt(jump * counts.reach())) - 1;
  const int overlap = static_cast<int>(std::ceil(2 * jump));
  return {{first, last}, {first - overlap, last + overlap}};
}

/// A lane changes level once in as many sweeps as Ω has factors between levels, so its window ends
/// where crossing it would take too long. It overlaps on the side with fewer states, which the lane
/// needs to pass through but will not linger in.
Window lane_window(const Counts& counts, const Estimate& estimate, int first) {
  constexpr double crossing_sweeps = 2000;
  constexpr int overlap = 12;
  const int limit = estimate.size() - 1;
  int last = first;
  double waits = 0;
  for (int previous = first; last < limit; ++last) {
    if (!estimate.seen(last + 1)) continue;
    waits +=
        std::exp(std::abs(estimate.ln_omega[last + 1] - ln_omega_or_guess(estimate, previous)));
    if (waits * (last + 1 - first) > crossing_sweeps) break;
    previous = last + 1;
  }
  const auto descends = [&](int edge, int direction) {
    const int beyond = std::clamp(edge + direction * 2 * counts.reach(), 0, limit);
    return ln_omega_or_guess(estimate, beyond) < ln_omega_or_guess(estimate, edge) + 1;
  };
  return {{first, last},
          {first - (descends(first, -1) ? overlap : 0), last + (descends(last, 1) ? overlap : 0)}};
}

}  // namespace

int cells_to_depth(const Cells& cells, const Estimate& estimate, double depth) {
  const Span seen = seen_span(estimate, estimate.size());
  double peak = estimate.ln_omega[seen.first];
  int last = seen.first;
  for (int cell = seen.first; cell <= seen.last; ++cell) {
    if (!estimate.seen(cell)) continue;
    peak = std::max(peak, estimate.ln_omega[cell]);
    if (estimate.ln_omega[cell] >= peak - depth) last = cell;
  }
  const int size = cells.first_of(cells.bin_of(last) + 2);
  return size > seen.last ? estimate.size() : size;
}

std::vector<Window> cut_windows(const model::Model& model, const Counts& counts,
                                const Estimate& estimate, int size, Span ends) {
  const Span seen = seen_span(estimate, size);
  std::vector<Window> windows;
  for (int first = seen.first; first <= seen.last; first = windows.back().core.last + 1) {
    Window window = uses_lanes(model) ? lane_window(counts, estimate, first)
                                      : single_window(model, counts, first, seen);
    const bool stub = !uses_lanes(model) && 3 * (seen.last - first) < window.core.size();
    if (!windows.empty() && (stub || windows.back().core.last < ends.first || first > ends.last)) {
      window.core.first = windows.back().core.first;
      window.walls.first = windows.back().walls.first;
      windows.pop_back();
    }
    window.core.last = std::min(window.core.last, seen.last);
    window.walls = {std::max(window.walls.first, 0), std::min(window.walls.last, size - 1)};
    windows.push_back(window);
  }
  open_ends(windows, Cells(model), estimate, size);
  return windows;
}

void open_ends(std::vector<Window>& windows, const Cells& cells, const Estimate& estimate,
               int size) {
  const Span seen = seen_span(estimate, size);
  Window& low = windows.front();
  low.core.first = seen.first;
  low.walls.first = std::clamp(seen.first - cells.reach(), 0, low.walls.first);
  Window& high = windows.back();
  high.core.last = seen.last;
  high.walls.last = std::clamp(seen.last + cells.reach(), high.walls.last, size - 1);
}

double negligible_below(const Cells& cells, const Estimate& estimate, int bin) {
  constexpr double margin = 3;
  const auto ln_omega = [&](int each) { return estimate.ln_sum(cells, each, Knowledge::guessed); };
  return std::min({ln_omega(bin - 1), ln_omega(bin), ln_omega(bin + 1)}) - margin;
}

std::vector<float> ln_weights(const model::Model& model, const Window& window,
                              const Estimate& estimate) {
  // Rounded, so that the last bits of the fit cannot steer a walk.
  constexpr double grain = 1.0 / 256;
  const double origin = ln_omega_or_guess(estimate, window.core.first);
  const Cells cells(model);
  std::vector<float> weights;
  double floor = 0;
  for (int cell = window.walls.first; cell <= window.walls.last; ++cell) {
    if (weights.empty() || cell % cells.per_bin() == 0) {
      floor = negligible_below(cells, estimate, cells.bin_of(cell));
    }
    const int nearest = std::clamp(cell, window.core.first, window.core.last);
    // A lane's overlap has the weight of the core's edge. A single walker's is flat as well, at
    // half the height, since rare cells at the edge are reached through other rare cells.
    const double ln_weight = uses_lanes(model)
                                 ? origin - ln_omega_or_guess(estimate, nearest)
                                 : origin - std::max(floor, ln_omega_or_guess(estimate, cell)) -
                                       (cell == nearest ? 0 : std::numbers::ln2);
    weights.push_back(static_cast<float>(std::round(ln_weight / grain) * grain));
  }
  return weights;
}

double acceptance(const model::Model& model, const Window& window, const Counts& counts,
                  const Estimate& estimate) {
  const std::vector<float> weights = ln_weights(model, window, estimate);
  const int first = window.walls.first;
  double accepted = 0;
  double cells = 0;
  for (int cell = window.core.first; cell <= window.core.last; ++cell) {
    if (counts.visits(cell) == 0) continue;
    cells += 1;
    const int last = std::min(cell + counts.reach(), window.walls.last);
    for (int to = std::max(cell - counts.reach(), first); to <= last; ++to) {
      if (counts.flips(cell, to) == 0) continue;
      const double odds = std::exp(std::min(0.0F, weights[to - first] - weights[cell - first]));
      accepted += odds * counts.flips(cell, to) / counts.visits(cell);
    }
  }
  return cells == 0 ? 1 : accepted / cells / model.spins();
}

}  // namespace qdos::methods::how
