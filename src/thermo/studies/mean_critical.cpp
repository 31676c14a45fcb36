// Peaks and crossings of curves that are known only at their points.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "thermo/critical/gaps.hpp"
#include "thermo/critical/subject.hpp"
#include "thermo/derived/derived.hpp"
#include "thermo/studies/interpolation.hpp"

namespace qdos::thermo {
namespace {

void for_each_variant_of(const Estimate& estimate, const auto& visit) {
  if (estimate.variants) std::ranges::for_each(*estimate.variants, visit);
}

void start_errors(CriticalPoint& point) {
  point.ln_t_error = 0;
  point.value_error = 0;
}

/// `value` may be absent.
void find_mean_peak(const Estimate& estimate, const std::string& name, const auto& value,
                    CriticalPoint& point) {
  const std::vector<Point>& points = *points_of(estimate.curve, name);
  if (!value(points.front())) {
    point.remark = "unknown, since a table lacks the mean of |M| or its moments";
    return;
  }
  const auto top = std::ranges::max_element(
      points, {}, [&](const Point& own) { return value(own).value_or(0); });
  if (top == points.begin() || top + 1 == points.end()) {
    point.remark = "none, since the curve is highest at an end of its temperatures";
    return;
  }
  const Wide unit = value(*top).value();
  const Pick pick = [&](const Point& own) { return (value(own).value_or(0) / unit).to_double(); };
  const Local curve(points, pick, top->ln_t);
  double ln_t =
      refine_root([&](double x) { return std::pair(curve.slope(x), curve.bend(x)); }, top->ln_t);
  const bool smooth = ln_t > top[-1].ln_t && ln_t < top[1].ln_t;
  if (!smooth) ln_t = top->ln_t;
  point.ln_t = ln_t;
  point.value = unit * curve(ln_t);
  if (estimate.variants && smooth) start_errors(point);
  for_each_variant_of(estimate, [&](const Curve& variant) {
    const Local moved(*points_of(variant, name), pick, top->ln_t);
    add_spread(point, moved.slope(ln_t) / curve.bend(ln_t), unit * (moved(ln_t) - curve(ln_t)), 1);
  });
}

void find_mean_crossing(const std::array<const Estimate*, 2>& sizes, const std::string& name,
                        levels::Form form, CriticalPoint& point) {
  const auto has_moments = [&](const Estimate* own) {
    const std::vector<Point>* points = points_of(own->curve, name);
    return points != nullptr && points->front().values.moments;
  };
  if (!std::ranges::all_of(sizes, has_moments)) {
    point.remark = "unknown, since a table lacks its moments";
    return;
  }
  const std::optional<Meeting> meeting = find_meeting(sizes[0]->curve, sizes[1]->curve, name, form);
  if (!meeting) {
    point.remark = no_crossing_remark;
    return;
  }
  const auto local = [&](const Curve& curve, double ln_t) {
    return Local(*points_of(curve, name), cumulant_of(curve, form), ln_t);
  };
  const double ln_t = meeting->ln_t;
  const std::array curves{local(sizes[0]->curve, ln_t), local(sizes[1]->curve, ln_t)};
  const double stretch = form == levels::Form::length ? 1 / (1 - curves[0](ln_t)) : 1;
  point.ln_t = ln_t;
  point.value = stretch * curves[0](ln_t);
  if (!sizes[0]->variants || !sizes[1]->variants) return;
  start_errors(point);
  std::array<double, 2> variances{};
  for (const int k : {0, 1}) {
    for (const Curve& variant : *sizes[k]->variants) {
      const auto change = [&](double x) {
        return local(variant, x)(x) - local(sizes[k]->curve, x)(x);
      };
      const double move = change(ln_t) / (curves[1 - k].slope(ln_t) - curves[k].slope(ln_t));
      add_spread(point, move, stretch * stretch * curves[1 - k].slope(ln_t) * move, 1);
      for (const int side : {0, 1}) variances[side] += std::pow(change(meeting->sides[side]), 2);
    }
  }
  const auto significance = [&](int side) {
    const double x = meeting->sides[side];
    return std::abs(local(sizes[1]->curve, x)(x) - local(sizes[0]->curve, x)(x)) /
           std::sqrt(variances[side]);
  };
  // A glass's curves part but little below T_c, and only more samples can show that.
  if (significance(1) < least_significance) {
    point = {point.curve, point.quantity, point.table, point.next_spins};
    point.remark = insignificance_remark("hot");
  } else if (significance(0) < least_significance) {
    point.remark = fmt::format(
        "below it the curves differ by only {:.1f} standard errors, so they may merge rather than "
        "cross",
        significance(0));
  }
}

}  // namespace

std::vector<CriticalPoint> find_critical_points(const std::vector<Estimate>& estimates) {
  std::vector<std::size_t> order(estimates.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {},
                           [&](std::size_t i) { return estimates[i].curve.system.spins; });
  std::vector<CriticalPoint> points;
  for (const std::size_t i : order) {
    const Curve& curve = estimates[i].curve;
    const auto add = [&](std::string quantity) -> CriticalPoint& {
      Curve bare = curve;
      bare.points.clear();
      bare.observed.clear();
      return points.emplace_back(CriticalPoint{std::move(bare), std::move(quantity), i});
    };
    const auto next = std::ranges::find_if(order, [&](std::size_t j) {
      const Curve& other = estimates[j].curve;
      return other.parameter == curve.parameter && other.system.spins > curve.system.spins &&
             levels::share_model(other.system, curve.system);
    });
    find_mean_peak(
        estimates[i], "", [](const Point& own) { return own.values.heat_capacity; }, add("C_peak"));
    std::vector<std::pair<std::string, levels::Form>> views{{"", levels::Form::order}};
    for (const Observed& observed : curve.observed) {
      if (!observed.points.empty()) views.emplace_back(observed.name, observed.form);
    }
    for (const auto& [name, form] : views) {
      const std::string prefix = name.empty() ? "" : name + "_";
      if (form == levels::Form::order) {
        find_mean_peak(
            estimates[i], name,
            [](const Point& own) { return own.values.derived.at(index_of(susceptibility())); },
            add(prefix + "chi_peak"));
      }
      if (next == order.end()) continue;
      CriticalPoint& crossing =
          add(prefix + (form == levels::Form::length ? "crossing" : "binder_crossing"));
      crossing.next_spins = estimates[*next].curve.system.spins;
      crossing.curve.finished &= estimates[*next].curve.finished;
      find_mean_crossing({&estimates[i], &estimates[*next]}, name, form, crossing);
      if (name.empty()) remark_on_field(crossing);
    }
  }
  return points;
}

}  // namespace qdos::thermo
