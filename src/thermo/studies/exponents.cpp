// Finite-size scaling at a fixed value of Binder's cumulant U. Each size is read at the T where it
// has that value, which spares the exponents the error of T_c:
// dU/dT ~ L^(1/ν), <O²>/N ~ L^(γ/ν), and <O>/N ~ L^(-β/ν).
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>
#include <utility>

#include "thermo/studies/interpolation.hpp"

namespace qdos::thermo {
namespace {

constexpr std::array quantity_names{"T_c", "nu", "gamma_over_nu", "beta_over_nu"};
constexpr std::size_t quantity_count = quantity_names.size();
using ByQuantity = std::array<double, quantity_count>;

double slope_of(std::span<const double> x, std::span<const double> y) {
  const double mean = std::reduce(x.begin(), x.end()) / static_cast<double>(x.size());
  double products = 0;
  double squares = 0;
  for (std::size_t k = 0; k < x.size(); ++k) {
    products += (x[k] - mean) * y[k];
    squares += (x[k] - mean) * (x[k] - mean);
  }
  return products / squares;
}

/// Of the best line through points with these variances; of the best constant if not `sloped`.
double chi2_of(std::span<const double> x, std::span<const double> y,
               std::span<const double> variances, bool sloped) {
  const auto mean = [&](const auto& value) {
    double sum = 0;
    for (std::size_t k = 0; k < x.size(); ++k) sum += value(k) / variances[k];
    return sum;
  };
  const double weight = mean([](std::size_t /*k*/) { return 1.0; });
  const double x0 = mean([&](std::size_t k) { return x[k]; }) / weight;
  const double y0 = mean([&](std::size_t k) { return y[k]; }) / weight;
  const double slope = sloped ? mean([&](std::size_t k) { return (x[k] - x0) * (y[k] - y0); }) /
                                    mean([&](std::size_t k) { return std::pow(x[k] - x0, 2); })
                              : 0;
  return mean([&](std::size_t k) { return std::pow(y[k] - y0 - slope * (x[k] - x0), 2); });
}

/// The fit of some sizes, from the smallest up.
class Scaling {
 public:
  /// Unless `by_abs_m`, the root of <O²> stands for <O>.
  Scaling(std::span<const Estimate* const> sizes, std::string order, bool by_abs_m, double ln_t)
      : order_(std::move(order)), by_abs_m_(by_abs_m), centre_(ln_t) {
    std::vector<const Curve*> curves;
    for (const Estimate* size : sizes) {
      curves.push_back(&size->curve);
      ln_sides_.push_back(std::log(size->curve.system.side.value()));
    }
    const Fitted own = fit(curves);
    values = own.values;
    std::array<std::vector<double>, quantity_count> variances;
    variances.fill(std::vector<double>(sizes.size()));
    for (std::size_t k = 0; k < sizes.size(); ++k) {
      if (!sizes[k]->variants) continue;
      for (const Curve& variant : *sizes[k]->variants) {
        curves[k] = &variant;
        const ByQuantity moved = fit(curves).values;
        const ByQuantity read = reading(variant, own.ln_t, own.cumulant);
        for (std::size_t j = 0; j < quantity_count; ++j) {
          errors[j] = std::hypot(errors[j], moved[j] - values[j]);
          variances[j][k] += std::pow(read[j] - own.readings[j][k], 2);
        }
      }
      curves[k] = &sizes[k]->curve;
    }
    for (std::size_t j = 0; j < quantity_count; ++j) {
      if (sizes.size() > 2 && std::ranges::min(variances[j]) > 0) {
        chi2[j] = chi2_of(ln_sides_, own.readings[j], variances[j], j > 0);
      }
    }
  }

  /// In some unit, what a correction to scaling does to a quantity. It falls as 1/L, or if `slow`
  /// as 1/ln L.
  [[nodiscard]] double bias(std::size_t quantity, bool slow) const {
    std::vector<double> corrections(ln_sides_.size());
    std::ranges::transform(ln_sides_, corrections.begin(),
                           [slow](double x) { return slow ? 1 / x : std::exp(-x); });
    if (quantity > 0) return slope_of(ln_sides_, corrections);
    return (corrections.front() - corrections.back()) /
           (std::exp(ln_sides_.back() / values[1]) - std::exp(ln_sides_.front() / values[1]));
  }

  ByQuantity values{};
  ByQuantity errors{};
  std::array<std::optional<double>, quantity_count> chi2{};

 private:
  struct Fitted {
    double ln_t = 0;
    double cumulant = 0;
    std::array<std::vector<double>, quantity_count> readings{};  ///< By size.
    ByQuantity values{};
  };

  [[nodiscard]] Local local(const Curve& curve, const Pick& pick) const {
    return {*points_of(curve, order_), pick, centre_};
  }
  [[nodiscard]] Local cumulant(const Curve& curve) const {
    return local(curve, cumulant_of(curve, levels::Form::order));
  }

  /// Its cumulant at T_c, and the logarithms of what scales.
  [[nodiscard]] ByQuantity reading(const Curve& curve, double ln_t_c, double fixed) const {
    const Local own = cumulant(curve);
    const double ln_t =
        refine_root([&](double x) { return std::pair(own(x) - fixed, own.slope(x)); }, ln_t_c);
    const double ln_spins = std::log(curve.system.spins.value());
    const Local square =
        local(curve, [](const Point& point) { return point.values.moment<2>().ln(); });
    const Local size = local(curve, [this](const Point& point) {
      return (by_abs_m_ ? point.values.abs_m.value() : sqrt(point.values.moment<2>())).ln();
    });
    return {own(ln_t_c), std::log(-own.slope(ln_t)), square(ln_t) - ln_spins,
            size(ln_t) - ln_spins};
  }

  [[nodiscard]] Fitted fit(const std::vector<const Curve*>& curves) const {
    const Local small = cumulant(*curves.front());
    const Local large = cumulant(*curves.back());
    Fitted result{refine_root(
        [&](double x) { return std::pair(large(x) - small(x), large.slope(x) - small.slope(x)); },
        centre_)};
    result.cumulant = large(result.ln_t);
    for (const Curve* curve : curves) {
      for (std::size_t j = 0; const double value : reading(*curve, result.ln_t, result.cumulant)) {
        result.readings[j++].push_back(value);
      }
    }
    result.values = {std::exp(result.ln_t), 1 / slope_of(ln_sides_, result.readings[1]),
                     slope_of(ln_sides_, result.readings[2]),
                     -slope_of(ln_sides_, result.readings[3])};
    return result;
  }

  std::string order_;
  bool by_abs_m_;
  double centre_;
  std::vector<double> ln_sides_;
};

/// Empty for M.
std::string usual_order(const Curve& curve) {
  for (const levels::Form form : {levels::Form::order, levels::Form::overlap}) {
    const auto found = std::ranges::find(curve.observed, form, &Observed::form);
    if (found != curve.observed.end() && (form == levels::Form::order || curve.samples))
      return found->name;
  }
  return "";
}

/// Of the fits that drop one size or more, that with the smallest error. The drift tells how much
/// is left of the correction. Under long-range couplings that can be so slow that a large one
/// hides in the noise of the drift.
Fit best_fit(const std::vector<Scaling>& fits, const std::vector<const Estimate*>& sizes,
             std::size_t j) {
  const bool slow = sizes.front()->curve.system.alpha.has_value();
  std::optional<Fit> best;
  for (std::size_t k = 1; k < fits.size(); ++k) {
    const double drift = fits[k].values[j] - fits[k - 1].values[j];
    const double hidden =
        slow ? std::abs(std::pow(fits[k].errors[j], 2) - std::pow(fits[k - 1].errors[j], 2)) : 0;
    const double left = std::sqrt(drift * drift + hidden) * fits[k].bias(j, slow) /
                        (fits[k - 1].bias(j, slow) - fits[k].bias(j, slow));
    const Fit own{quantity_names.at(j),
                  fits[k].values[j],
                  std::hypot(fits[k].errors[j], left),
                  fits[k].errors[j],
                  drift,
                  fits[k].chi2[j],
                  static_cast<int>(sizes.size() - k) - 2,
                  sizes[k]->curve.system.side.value()};
    if (!best || own.error < best->error) best = own;
  }
  if (std::ranges::any_of(sizes, [](const Estimate* size) { return !size->variants; })) {
    best->error = best->statistical_error = std::nullopt;
  }
  return best.value();
}

Exponents exponents_of(std::vector<const Estimate*> sizes,
                       const std::optional<std::string>& wanted) {
  const auto side = [](const Estimate* own) { return own->curve.system.side.value(); };
  std::ranges::sort(sizes, {}, side);
  const Curve& largest = sizes.back()->curve;
  const std::string order = !wanted ? usual_order(largest) : *wanted == "M" ? "" : *wanted;
  Exponents result{largest.system, order.empty() ? "M" : order};
  const auto give_up = [&](const std::string& remark) {
    result.remark = remark;
    return result;
  };
  if (std::ranges::adjacent_find(sizes, {}, side) != sizes.end())
    return give_up("a size comes twice; merge its runs");
  if (sizes.size() < 3)
    return give_up(
        fmt::format("exponents need three sizes of a model, and this has {}", sizes.size()));
  for (const Estimate* size : sizes) {
    const std::vector<Point>* points = points_of(size->curve, order);
    if (points != nullptr && points->front().values.moments && order != "xi") continue;
    return give_up(
        fmt::format("the table of L = {} has no Binder cumulant of {}", side(size), result.order));
  }
  if (order.empty() && largest.system.family.field != 0)
    return give_up("M has no transition in a field");
  // <O> and the root of <O²> differ by a factor, so every size must be read by the same one.
  const bool by_abs_m = std::ranges::all_of(sizes, [&](const Estimate* size) {
    return points_of(size->curve, order)->front().values.abs_m.has_value();
  });
  std::vector<Scaling> fits;
  for (std::size_t k = 0; k + 1 < sizes.size(); ++k) {
    const std::optional<Meeting> meeting =
        find_meeting(sizes[k]->curve, largest, order, levels::Form::order);
    if (meeting) fits.emplace_back(std::span(sizes).subspan(k), order, by_abs_m, meeting->ln_t);
    const auto is_finite = [](double value) { return std::isfinite(value); };
    if (meeting && std::ranges::all_of(fits.back().values, is_finite) &&
        std::ranges::all_of(fits.back().errors, is_finite))
      continue;
    return give_up(fmt::format(
        "the Binder cumulants of {} at L = {} and {} do not cross as they do at a transition",
        result.order, side(sizes[k]), side(sizes.back())));
  }
  for (std::size_t j = 0; j < quantity_count; ++j) result.fits.push_back(best_fit(fits, sizes, j));
  return result;
}

}  // namespace

std::vector<Exponents> find_exponents(const std::vector<Estimate>& estimates,
                                      const std::optional<std::string>& order) {
  std::vector<std::vector<const Estimate*>> models;
  for (const Estimate& estimate : estimates) {
    const auto own = std::ranges::find_if(models, [&](const std::vector<const Estimate*>& sizes) {
      return levels::share_model(sizes.front()->curve.system, estimate.curve.system);
    });
    (own == models.end() ? models.emplace_back() : *own).push_back(&estimate);
  }
  std::vector<Exponents> sets;
  sets.reserve(models.size());
  for (const auto& sizes : models) sets.push_back(exponents_of(sizes, order));
  return sets;
}

}  // namespace qdos::thermo
