#include "levels/pool_parts.hpp"

#include <algorithm>
#include <utility>

namespace qdos::levels {

namespace {

// Runs see slightly different extremes of one slice. Two slices side by side are twice as wide.
constexpr double most_widening = 1.5;

/// Keeps all means, and keeps them to the bit where the two parts agree.
Part joined(const Part& a, const Part& b) {
  const double share = a.share + b.share;
  const double share_of_b = b.share / share;
  const auto mean = [share_of_b](double of_a, double of_b) {
    return of_a + share_of_b * (of_b - of_a);
  };
  Part both{mean(a.energy, b.energy), share, mean(a.abs_m, b.abs_m)};
  std::ranges::transform(a.moments, b.moments, both.moments.begin(), mean);
  return both;
}

Part as_part(const Level& level, double share) {
  return {.energy = level.energy,
          .share = share,
          .abs_m = level.abs_m.value_or(0),
          .moments = level.moments.value_or(Moments{})};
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

/// An estimate's parts, or the level itself as one, with their shares of the mixture.
std::vector<Part> weighted_parts(const WeightedLevel& estimate) {
  const Level& level = *estimate.level;
  std::vector<Part> parts = level.parts;
  if (parts.empty()) parts.push_back(as_part(level, 1));
  for (Part& part : parts) part.share *= estimate.weight;
  return parts;
}

std::vector<Part> coarsened(const std::vector<WeightedLevel>& estimates) {
  std::size_t limit = 1;
  for (const WeightedLevel& estimate : estimates) {
    limit = std::max(limit, estimate.level->parts.size());
  }
  std::vector<Part> parts;
  for (const WeightedLevel& estimate : estimates) {
    for (const Part& part : weighted_parts(estimate)) parts.push_back(part);
    coarsen(parts, limit);
  }
  return parts;
}

/// Parts that cover nearly the same energies. A single energy joins only its like.
struct Group {
  struct Member {
    std::size_t estimate;
    std::size_t part;
    double share;
  };
  Part sum;
  double least = 0;
  double greatest = 0;
  double narrowest = 0;  ///< Of the members' widths.
  std::vector<Member> members;

  static Group of(const Part& part, std::size_t estimate, std::size_t index) {
    return {part,
            part.energy - part.below,
            part.energy + part.above,
            part.below + part.above,
            {{estimate, index, part.share}}};
  }
  [[nodiscard]] bool fits(const Group& other) const {
    return std::max(greatest, other.greatest) - std::min(least, other.least) <=
           most_widening * std::min(narrowest, other.narrowest);
  }
  void add(const Group& other) {
    least = std::min(least, other.least);
    greatest = std::max(greatest, other.greatest);
    narrowest = std::min(narrowest, other.narrowest);
    sum = joined(sum, other.sum);
    sum.below = std::max(0.0, sum.energy - least);
    sum.above = std::max(0.0, greatest - sum.energy);
    members.insert(members.end(), other.members.begin(), other.members.end());
  }
};

/// By rising energy.
std::vector<Group> grouped(const std::vector<WeightedLevel>& estimates) {
  std::vector<Group> groups;
  for (std::size_t e = 0; e < estimates.size(); ++e) {
    const std::vector<Part> parts = weighted_parts(estimates[e]);
    for (std::size_t i = 0; i < parts.size(); ++i) {
      Group own = Group::of(parts[i], e, i);
      const auto home =
          std::ranges::find_if(groups, [&](const Group& group) { return group.fits(own); });
      if (home == groups.end()) {
        groups.push_back(std::move(own));
      } else {
        home->add(own);
      }
    }
  }
  std::ranges::stable_sort(groups, {}, [](const Group& group) { return group.sum.energy; });
  return groups;
}

}  // namespace

PooledLevel pool_parts(const std::vector<WeightedLevel>& estimates, bool widths_known) {
  Part whole;
  bool abs_m_known = true;
  bool moments_known = true;
  for (const auto& [level, weight] : estimates) {
    whole = joined(whole, as_part(*level, weight));
    moments_known = moments_known && level->moments.has_value();
    abs_m_known = abs_m_known && level->abs_m.has_value();
  }
  PooledLevel pooled{{.bin = estimates.front().level->bin, .energy = whole.energy}};
  if (abs_m_known) pooled.level.abs_m = whole.abs_m;
  if (moments_known) pooled.level.moments = whole.moments;

  std::vector<Part>& parts = pooled.level.parts;
  if (widths_known) {
    for (const WeightedLevel& estimate : estimates) {
      pooled.destinations.emplace_back(estimate.level->parts.size());
    }
    for (const Group& group : grouped(estimates)) {
      for (const auto& [estimate, part, share] : group.members) {
        std::vector<Destination>& own = pooled.destinations[estimate];
        if (part < own.size()) own[part] = {parts.size(), share / group.sum.share};
      }
      parts.push_back(group.sum);
    }
  } else {
    parts = coarsened(estimates);
  }
  if (parts.size() == 1 && parts.front().below == 0 && parts.front().above == 0) {
    parts.clear();
    pooled.destinations.clear();
  }
  return pooled;
}

}  // namespace qdos::levels
