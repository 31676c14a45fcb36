#include "qdos/thermo/critical.hpp"

#include <algorithm>
#include <deque>
#include <numbers>
#include <numeric>
#include <stdexcept>
#include <utility>

#include "qdos/thermo/histogram.hpp"
#include "thermo/critical/crossing.hpp"
#include "thermo/critical/peak.hpp"
#include "thermo/observables/observable.hpp"

namespace qdos::thermo {
namespace {

using levels::LevelTable;

/// N, or what the sum of Ω makes of it.
double size_of(const LevelTable& table) {
  return table.system.spins ? *table.system.spins : levels::ln_total(table) / std::numbers::ln2;
}

bool is_larger(const LevelTable& large, const LevelTable& small) {
  return size_of(large) > size_of(small) + 0.5;
}

bool share_model(const levels::System& a, const levels::System& b) {
  return a.dimension == b.dimension && a.alpha == b.alpha && a.family == b.family;
}

bool is_antiferromagnet(const levels::System& system) {
  return system.dimension && system.family.strength < 0;
}

std::optional<Wide> read_susceptibility(const State& state) {
  return susceptibility().value(state.values, Wide::exp(state.ln_t));
}

void find_susceptibility_peak(Subject& subject, CriticalPoint& point) {
  const KnownMeans known = KnownMeans::of(subject.table());
  if (!known.abs_m || !known.moments) {
    point.remark = known.moments ? "unknown, since the table lacks the mean of |M|"
                                 : "unknown, since the table lacks the moments of M";
    return;
  }
  find_peak(subject, read_susceptibility, point);
  if (point.ln_t && is_antiferromagnet(subject.table().system)) {
    add_remark(point, "it marks no transition, since M is not an antiferromagnet's order");
  }
}

/// Why the crossing of two sizes of one model is not sought; empty if it is.
std::string obstacle(const LevelTable& small, const LevelTable& large) {
  if (!KnownMeans::of(small).moments || !KnownMeans::of(large).moments) {
    return "unknown, since a table lacks the moments of M";
  }
  return is_antiferromagnet(small.system) ? "none, since M is not an antiferromagnet's order" : "";
}

/// Only Boltzmann's weights make P(E) of ln Ω and a straight line.
void add_first_order(const Subject& subject, std::size_t table, std::deque<CriticalPoint>& points) {
  const Curve& curve = subject.curve();
  if (curve.parameter != (parameter_name(curve.entropy) == "q" ? 1 : 0)) return;
  const std::optional<FirstOrder> found = find_first_order(subject.table());
  if (!found) return;
  for (const auto& [quantity, member] : {std::pair("latent_heat", &Coexistence::latent_heat),
                                         std::pair("barrier", &Coexistence::barrier)}) {
    CriticalPoint& point = points.emplace_back(CriticalPoint{curve, quantity, table});
    point.ln_t = found->value.ln_t;
    point.value = found->value.*member;
    if (!subject.has_errors() || !found->error) continue;
    point.ln_t_error = found->error->ln_t;
    point.value_error = (*found->error).*member;
  }
}

/// For the request's parameter of this index. `order` lists the tables by rising size.
void add_points(const std::vector<LevelTable>& tables, const std::vector<std::size_t>& order,
                const Request& request, std::size_t parameter, std::deque<CriticalPoint>& points) {
  std::deque<Subject> subjects;
  for (const LevelTable& table : tables) {
    subjects.emplace_back(table, empty_curves(table, request)[parameter], request.errors);
  }
  std::deque<Crossing> crossings;
  for (const std::size_t i : order) {
    const auto add = [&](const char* quantity) -> CriticalPoint& {
      return points.emplace_back(CriticalPoint{subjects[i].curve(), quantity, i});
    };
    find_heat_capacity_peak(subjects[i], add("C_peak"));
    find_susceptibility_peak(subjects[i], add("chi_peak"));
    add_first_order(subjects[i], i, points);
    if (!is_larger(tables[order.back()], tables[i])) continue;

    CriticalPoint& crossing = add("binder_crossing");
    const auto next = std::ranges::find_if(order, [&](std::size_t j) {
      return share_model(tables[j].system, tables[i].system) && is_larger(tables[j], tables[i]);
    });
    if (next == order.end()) {
      crossing.remark = "none, since no larger table is known to be of the same model";
      continue;
    }
    crossing.next_spins = tables[*next].system.spins;
    crossing.curve.finished = crossing.curve.finished && tables[*next].finished;
    crossing.remark = obstacle(tables[i], tables[*next]);
    if (crossing.remark.empty()) crossings.emplace_back(subjects[i], subjects[*next], crossing);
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
  std::size_t parameters = 0;
  for (const LevelTable& table : tables) parameters = empty_curves(table, request).size();
  std::vector<std::size_t> order(tables.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t i) { return size_of(tables[i]); });
  std::deque<CriticalPoint> points;
  for (std::size_t k = 0; k < parameters; ++k) add_points(tables, order, request, k, points);
  return {points.begin(), points.end()};
}

}  // namespace qdos::thermo
