#include "qdos/thermo/critical.hpp"

#include <algorithm>
#include <deque>
#include <numbers>
#include <numeric>
#include <stdexcept>
#include <utility>

#include "thermo/critical/crossing.hpp"
#include "thermo/critical/peak.hpp"
#include "thermo/curves/columns.hpp"
#include "thermo/derived/derived.hpp"
#include "thermo/histogram.hpp"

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

bool is_antiferromagnet(const LevelTable& table) {
  return (table.system.dimension && table.system.family.strength < 0) ||
         (!table.system.dimension && levels::find_observable(table, "staggered") != nullptr);
}

std::optional<Wide> read_susceptibility(const State& state) {
  return susceptibility().value(state.values, Wide::exp(state.ln_t));
}

/// M, which has no name, or an observable.
struct View {
  View(const LevelTable& table, const levels::Observable* observable, Curve curve, bool errors)
      : name(observable != nullptr ? observable->name : ""),
        form(observable != nullptr ? observable->form : levels::Form::order),
        own(observable != nullptr ? levels::table_of(table, *observable) : LevelTable()),
        subject(observable != nullptr ? own : table, std::move(curve), errors) {}

  [[nodiscard]] std::string quantity(const std::string& what) const {
    return name.empty() ? what : name + "_" + what;
  }
  [[nodiscard]] bool misleads() const {
    return name.empty() && is_antiferromagnet(subject.table());
  }

  std::string name;
  levels::Form form;
  LevelTable own;
  Subject subject;
};

void find_susceptibility_peak(View& view, CriticalPoint& point) {
  const KnownMeans known = KnownMeans::of(view.subject.table());
  if (!known.abs_m || !known.moments) {
    point.remark = known.moments ? "unknown, since the table lacks the mean of |M|"
                                 : "unknown, since the table lacks the moments of M";
    return;
  }
  find_peak(view.subject, read_susceptibility, point);
  if (point.ln_t && view.misleads()) {
    add_remark(point, "it marks no transition, since M is not an antiferromagnet's order");
  }
}

/// Why the crossing of two sizes of one model is not sought; empty if it is.
std::string obstacle(const View& small, const View* large) {
  if (large == nullptr) return "unknown, since the larger table lacks " + small.name;
  if (!KnownMeans::of(small.subject.table()).moments ||
      !KnownMeans::of(large->subject.table()).moments) {
    return "unknown, since a table lacks the moments of M";
  }
  return small.misleads() ? "none, since M is not an antiferromagnet's order" : "";
}

/// The points for one parameter of the request.
class Search {
 public:
  /// `order` lists the tables by rising size.
  Search(const std::vector<LevelTable>& tables, const std::vector<std::size_t>& order,
         const Request& request, std::size_t parameter, std::deque<CriticalPoint>& points)
      : tables_(tables), order_(order), points_(points), views_(tables.size()) {
    for (std::size_t i = 0; i < tables.size(); ++i) {
      const Curve curve = empty_curves(tables[i], request)[parameter];
      views_[i].emplace_back(tables[i], nullptr, curve, request.errors);
      for (const levels::Observable& observable : tables[i].observables) {
        if (observable.form == levels::Form::overlap && !is_boltzmann(curve)) continue;
        views_[i].emplace_back(tables[i], &observable, curve, request.errors);
      }
    }
  }

  void run() {
    for (const std::size_t i : order_) {
      find_heat_capacity_peak(views_[i][0].subject, add(i, "C_peak"));
      for (View& view : views_[i]) {
        if (view.form == levels::Form::order)
          find_susceptibility_peak(view, add(i, view.quantity("chi_peak")));
        if (view.name.empty()) add_first_order(i);
        if (is_larger(tables_[order_.back()], tables_[i])) add_crossing(i, view);
      }
    }
    for (const std::deque<View>& views : views_) {
      for (const View& view : views) view.subject.vary();
    }
    for (const Crossing& crossing : crossings_) crossing.confirm();
  }

 private:
  CriticalPoint& add(std::size_t i, std::string quantity) {
    return points_.emplace_back(
        CriticalPoint{views_[i][0].subject.curve(), std::move(quantity), i});
  }

  void add_first_order(std::size_t i) {
    const Subject& subject = views_[i][0].subject;
    if (!is_boltzmann(subject.curve())) return;
    const std::optional<FirstOrder> found = find_first_order(subject.table());
    if (!found) return;
    for (const auto& [quantity, member] : {std::pair("latent_heat", &Coexistence::latent_heat),
                                           std::pair("barrier", &Coexistence::barrier)}) {
      CriticalPoint& point = add(i, quantity);
      point.ln_t = found->value.ln_t;
      point.value = found->value.*member;
      if (!subject.has_errors() || !found->error) continue;
      point.ln_t_error = found->error->ln_t;
      point.value_error = (*found->error).*member;
    }
  }

  void add_crossing(std::size_t i, View& view) {
    const bool of_lengths = view.form == levels::Form::length;
    CriticalPoint& point = add(i, view.quantity(of_lengths ? "crossing" : "binder_crossing"));
    const auto next = std::ranges::find_if(order_, [&](std::size_t j) {
      return share_model(tables_[j].system, tables_[i].system) && is_larger(tables_[j], tables_[i]);
    });
    if (next == order_.end()) {
      point.remark = "none, since no larger table is known to be of the same model";
      return;
    }
    point.next_spins = tables_[*next].system.spins;
    point.curve.finished = point.curve.finished && tables_[*next].finished;
    const auto large = std::ranges::find(views_[*next], view.name, &View::name);
    point.remark = obstacle(view, large == views_[*next].end() ? nullptr : &*large);
    if (!point.remark.empty()) return;
    crossings_.emplace_back(view.subject, large->subject, point, of_lengths);
    if (view.name.empty()) remark_on_field(point);
  }

  const std::vector<LevelTable>& tables_;
  const std::vector<std::size_t>& order_;
  std::deque<CriticalPoint>& points_;
  std::vector<std::deque<View>> views_;  // By table.
  std::deque<Crossing> crossings_;
};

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
  for (std::size_t k = 0; k < parameters; ++k) Search(tables, order, request, k, points).run();
  return {points.begin(), points.end()};
}

}  // namespace qdos::thermo
