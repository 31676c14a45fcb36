#include "levels/pool_parts.hpp"

#include <algorithm>
#include <utility>

namespace qdos::levels {

namespace {

/// Keeps both means, and keeps them to the bit where the two parts agree.
Part joined(const Part& a, const Part& b) {
  const double share = a.share + b.share;
  const double pull = b.share / share;
  return {a.energy + pull * (b.energy - a.energy), share, a.abs_m + pull * (b.abs_m - a.abs_m)};
}

/// Joins neighbours until `limit` are left, each time the pair whose joining loses least variance.
void coarsen(std::vector<Part>& parts, std::size_t limit) {
  std::ranges::stable_sort(parts, {}, &Part::energy);
  const auto loss = [&parts](std::size_t i) {
    const Part& a = parts[i];
    const Part& b = parts[i + 1];
    return a.share * b.share / (a.share + b.share) * (b.energy - a.energy) * (b.energy - a.energy);
  };
  while (parts.size() > 1) {
    std::size_t best = 0;
    for (std::size_t i = 1; i + 1 < parts.size(); ++i) {
      if (loss(i) < loss(best)) best = i;
    }
    if (parts.size() <= limit && loss(best) > 0) return;
    parts[best] = joined(parts[best], parts[best + 1]);
    parts.erase(parts.begin() + static_cast<std::ptrdiff_t>(best) + 1);
  }
}

}  // namespace

Level pool_parts(const std::vector<WeightedLevel>& estimates) {
  std::size_t limit = 1;
  bool abs_m_known = true;
  for (const WeightedLevel& estimate : estimates) {
    limit = std::max(limit, estimate.level->parts.size());
    abs_m_known = abs_m_known && estimate.level->abs_m.has_value();
  }

  Part whole;
  std::vector<Part> parts;
  for (const auto& [level, weight] : estimates) {
    const Part mean{level->energy, weight, level->abs_m.value_or(0)};
    whole = joined(whole, mean);
    if (level->parts.empty()) parts.push_back(mean);
    for (const Part& part : level->parts) {
      parts.push_back({part.energy, part.share * weight, part.abs_m});
    }
    coarsen(parts, limit);
  }

  Level pooled{.bin = estimates.front().level->bin, .energy = whole.energy};
  if (abs_m_known) pooled.abs_m = whole.abs_m;
  if (parts.size() > 1) pooled.parts = std::move(parts);
  return pooled;
}

}  // namespace qdos::levels
