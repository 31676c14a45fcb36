#include "qdos/thermo/critical.hpp"

#include <algorithm>
#include <deque>
#include <numbers>
#include <stdexcept>

#include "thermo/critical/crossing.hpp"
#include "thermo/critical/peak.hpp"
#include "thermo/observable.hpp"

namespace qdos::thermo {
namespace {

using levels::LevelTable;

/// N, or what the sum of Ω makes of it.
double size_of(const LevelTable& table) {
  return table.system.spins ? *table.system.spins : levels::ln_total(table) / std::numbers::ln2;
}

bool is_larger_sibling(const LevelTable& large, const LevelTable& small) {
  const levels::System& a = large.system;
  const levels::System& b = small.system;
  const bool differ =
      a.dimension && b.dimension && (a.dimension != b.dimension || a.alpha != b.alpha);
  return !differ && size_of(large) > size_of(small) + 0.5;
}

std::optional<Wide> read_susceptibility(const State& state) {
  return susceptibility().value(state.values, Wide::exp(state.ln_t));
}

/// For the request's parameter of this index. The tables are by rising size.
void add_points(const std::vector<const LevelTable*>& tables, const Request& request,
                std::size_t parameter, std::deque<CriticalPoint>& points) {
  std::deque<Subject> subjects;
  for (const LevelTable* table : tables) {
    subjects.emplace_back(*table, empty_curves(*table, request)[parameter], request.errors);
  }
  std::deque<Crossing> crossings;
  for (std::size_t i = 0; i < tables.size(); ++i) {
    const auto add = [&](const char* quantity) -> CriticalPoint& {
      return points.emplace_back(CriticalPoint{subjects[i].curve(), quantity});
    };
    find_heat_capacity_peak(subjects[i], add("C_peak"));

    const KnownMeans known = KnownMeans::of(*tables[i]);
    if (CriticalPoint& peak = add("chi_peak"); known.abs_m && known.moments) {
      find_peak(subjects[i], read_susceptibility, peak);
    } else {
      peak.remark = "unknown, since the table lacks the moments of M";
    }

    const auto next = std::ranges::find_if(
        tables, [&](const LevelTable* other) { return is_larger_sibling(*other, *tables[i]); });
    if (next == tables.end()) continue;
    CriticalPoint& crossing = add("binder_crossing");
    Subject& large = subjects[next - tables.begin()];
    crossing.next_spins = large.curve().system.spins;
    crossing.curve.finished = crossing.curve.finished && large.curve().finished;
    if (known.moments && KnownMeans::of(**next).moments) {
      crossings.emplace_back(subjects[i], large, crossing);
    } else {
      crossing.remark = "unknown, since a table lacks the moments of M";
    }
  }
  for (const Subject& subject : subjects) subject.vary();
  for (const Crossing& crossing : crossings) crossing.confirm();
}

}  // namespace

std::vector<CriticalPoint> find_critical_points(const std::vector<LevelTable>& tables,
                                                const Request& request) {
  if (request.ensemble != Ensemble::canonical) {
    throw std::invalid_argument("ensemble: critical points need the canonical ensemble");
  }
  std::vector<const LevelTable*> sorted;
  std::size_t parameters = 0;
  for (const LevelTable& table : tables) {
    parameters = empty_curves(table, request).size();
    sorted.push_back(&table);
  }
  std::ranges::stable_sort(sorted, {}, [](const LevelTable* table) { return size_of(*table); });
  std::deque<CriticalPoint> points;
  for (std::size_t k = 0; k < parameters; ++k) add_points(sorted, request, k, points);
  return {points.begin(), points.end()};
}

}  // namespace qdos::thermo
