#include "model/fixed_point.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <optional>
#include <stdexcept>
#include <utility>

#include "model/decimal.hpp"
#include "model/lattice.hpp"

namespace qdos::model {

namespace {

// Levels are exact while Σ|J| + |h| at each site is at most this many common factors.
constexpr Energy max_exact_strength = 64;

// What reading two couplings as doubles, and dividing one by the other, can do to their ratio.
constexpr double ratio_noise = 2 * std::numeric_limits<double>::epsilon();

// The same for a coupling that was computed as a long double.
constexpr double power_noise = 2 * std::numeric_limits<long double>::epsilon();

/// The most units that an energy of 1 may have, given Σ|J| + |h| at the strongest site and over all
/// terms. A thousandth is left for rounding.
double largest_unit(Precision precision, double site_sum, double term_sum) {
  return 0.999 * (precision == Precision::sampling ? 0x1p30 / site_sum : 0x1p55 / term_sum);
}

/// No coupling is rounded to zero: that would put states on a bin edge that lie just below it.
Energy to_units(long double coupling, double unit) {
  const Energy size = std::max<Energy>(1, std::llround(std::abs(coupling) * unit));
  return coupling < 0 ? -size : size;
}

/// How far a coupling in units lies from the real one, in units. A miss of up to `noise` times the
/// coupling does not count.
double miss(long double coupling, double unit, Energy units, double noise) {
  const auto distance = static_cast<double>(std::abs(coupling * unit - units));
  return distance <= noise * static_cast<double>(std::abs(units)) ? 0 : distance;
}

/// The size of a lattice's field over that of its strongest coupling, as a fraction.
struct FieldRatio {
  long double value = 0;
  Energy numerator = 0;
  Energy denominator = 1;

  [[nodiscard]] bool exact() const {
    return miss(value, static_cast<double>(denominator), numerator, ratio_noise) == 0;
  }
  /// Where that coupling has `unit` units: a multiple of the denominator, or else under 1.
  [[nodiscard]] Energy units(double unit) const {
    if (value == 0) return 0;
    if (unit < 1 || numerator == 0) return to_units(value, unit);
    return numerator * (static_cast<Energy>(unit) / denominator);
  }
};

/// The first convergent of the continued fraction that is exact, or the last whose denominator is
/// within `largest`. So even a field of a few units is rounded by a small part of one.
FieldRatio field_ratio(long double value, double largest) {
  if (largest < 1) return {value};
  FieldRatio ratio{value, static_cast<Energy>(value), 1};
  FieldRatio before{value, 1, 0};
  for (long double rest = value - std::floor(value); !ratio.exact() && rest > 0;) {
    const long double whole = std::floor(1 / rest);
    if (whole * ratio.denominator + before.denominator > largest) break;
    rest = 1 / rest - whole;
    before.numerator += static_cast<Energy>(whole) * ratio.numerator;
    before.denominator += static_cast<Energy>(whole) * ratio.denominator;
    std::swap(before, ratio);
  }
  return ratio;
}

/// A multiple of `multiple` in which as many of the couplings 1/n as fit are whole, so that a state
/// which lies on a bin edge through an identity such as 1/2 + 1/3 + 1/6 = 1 stays on it.
double unit_for_fractions(std::vector<long double> couplings, Energy multiple, double largest) {
  if (largest < 1) return largest;
  std::ranges::sort(couplings, std::greater<>());
  for (const long double coupling : couplings) {
    if (coupling * largest < 1) break;
    const Energy denominator = std::llround(1 / coupling);
    if (std::abs(denominator * coupling - 1) > 1e-15L) continue;
    const Energy factor = denominator / std::gcd(multiple, denominator);
    if (static_cast<double>(multiple) * static_cast<double>(factor) <= largest) multiple *= factor;
  }
  return std::floor(largest / static_cast<double>(multiple)) * static_cast<double>(multiple);
}

/// The unit in which all terms are small whole numbers, if there is one.
std::optional<double> whole_unit(const std::vector<Term>& terms, double site_sum) {
  double weakest = site_sum;
  for (const Term& term : terms) weakest = std::min(weakest, std::abs(term.coupling));
  for (int parts = 1; parts * site_sum / weakest < max_exact_strength + 0.5; ++parts) {
    const double unit = parts / weakest;
    const auto whole = [unit](const Term& term) {
      return std::abs(std::remainder(term.coupling * unit, 1.0)) < 1e-12;
    };
    if (std::ranges::all_of(terms, whole)) return unit;
  }
  return std::nullopt;
}

FixedPoint rounded(const std::vector<Term>& terms, double unit, double noise) {
  FixedPoint fixed{unit};
  for (const Term& term : terms) {
    fixed.values.push_back(to_units(term.coupling, unit));
    const double error = 2 * miss(term.coupling, unit, fixed.values.back(), noise) / unit;
    fixed.rounding += error;
    if (is_field(term)) fixed.field_rounding += error;
  }
  return fixed;
}

/// In the least power of ten that makes every term whole, if that is no more than `largest`.
std::optional<FixedPoint> in_decimals(const std::vector<Term>& terms, double largest) {
  std::vector<Decimal> decimals;
  decimals.reserve(terms.size());
  for (const Term& term : terms) decimals.push_back(shortest_decimal(term.coupling));
  int places = -std::ranges::min(decimals, {}, &Decimal::exponent).exponent;
  // No double holds 0.1, so a unit below 1 is taken only where 1 is too large.
  if (largest >= 1) places = std::max(places, 0);
  FixedPoint fixed{static_cast<double>(std::pow(10.0L, places))};
  if (fixed.unit > largest) return std::nullopt;
  for (Decimal decimal : decimals) {
    for (; decimal.exponent > -places; --decimal.exponent) decimal.digits *= 10;
    fixed.values.push_back(decimal.digits);
  }
  return fixed;
}

/// Failing that, in a power of two, which keeps whole numbers and binary fractions that fit.
FixedPoint in_finest_unit(const std::vector<Term>& terms, double largest) {
  if (auto fixed = in_decimals(terms, largest)) return *std::move(fixed);
  return rounded(terms, std::ldexp(1.0, std::ilogb(largest)), 0);
}

/// A lattice's field, where its strongest coupling has `unit` units. Adds its rounding to `fixed`.
Energy fix_field(const Spec& spec, const FieldRatio& ratio, double unit, FixedPoint& fixed) {
  const Energy size = ratio.units(unit);
  fixed.field_rounding = 2 * spec.spins() * miss(ratio.value, unit, size, ratio_noise) / fixed.unit;
  fixed.rounding += fixed.field_rounding;
  return spec.field < 0 ? -size : size;
}

/// A short-range lattice has two values only, so their ratio sets the unit.
FixedPoint in_field_ratio(const Spec& spec, const std::vector<Term>& terms, double largest) {
  const double coupling = terms.front().coupling;
  largest *= std::abs(coupling);
  const FieldRatio ratio =
      field_ratio(std::abs(spec.field / static_cast<long double>(coupling)), largest);
  const double unit = ratio.exact() ? static_cast<double>(ratio.denominator)
                                    : unit_for_fractions({}, ratio.denominator, largest);
  FixedPoint fixed{unit / std::abs(coupling)};
  const Energy bond = to_units(std::copysign(1.0, coupling), unit);
  const Energy field = fix_field(spec, ratio, unit, fixed);
  for (const Term& term : terms) {
    fixed.values.push_back(is_field(term) ? field : bond);
    if (!is_field(term)) fixed.rounding += 2 * miss(1, unit, std::abs(bond), 0) / fixed.unit;
  }
  return fixed;
}

}  // namespace

FixedPoint fix_terms(const Spec& spec, const std::vector<Term>& terms, Precision precision) {
  if (terms.empty()) throw std::invalid_argument("model.couplings: every J and h is zero");
  std::vector<double> site_sums(spec.spins());
  double field_sum = 0;
  for (const Term& term : terms) {
    site_sums[term.i] += std::abs(term.coupling);
    (is_field(term) ? field_sum : site_sums[term.j]) += std::abs(term.coupling);
  }
  const double site_sum = std::ranges::max(site_sums);
  if (const std::optional<double> whole = whole_unit(terms, site_sum)) {
    FixedPoint fixed = rounded(terms, *whole, ratio_noise);
    fixed.exact_levels = true;
    return fixed;
  }
  const double term_sum = (std::reduce(site_sums.begin(), site_sums.end()) + field_sum) / 2;
  const double largest = largest_unit(precision, site_sum, term_sum);
  return spec.interaction == Interaction::edge_list ? in_finest_unit(terms, largest)
                                                    : in_field_ratio(spec, terms, largest);
}

FixedPoint fix_values(const std::vector<double>& values, double flip, double total) {
  std::vector<Term> terms;
  for (const double value : values) {
    if (value != 0) terms.push_back({0, 1, value});
  }
  const std::optional<double> whole = whole_unit(terms, flip / 2);
  FixedPoint fixed = whole ? rounded(terms, *whole, ratio_noise)
                           : in_finest_unit(terms, largest_unit(Precision::counting, 0, total));
  fixed.exact_levels = whole.has_value();
  const std::vector<Energy> nonzero = std::exchange(fixed.values, {});
  for (auto next = nonzero.begin(); const double value : values) {
    fixed.values.push_back(value == 0 ? 0 : *next++);
  }
  return fixed;
}

FixedPoint fix_long_range(const Spec& spec, Precision precision) {
  const Lattice lattice(spec);
  const int spins = lattice.sites();
  const auto [relative, scale] = profile_of(spec);
  const auto site_sum = static_cast<double>(spec.periodic_axes() == spec.dimension()
                                                ? std::reduce(relative.begin() + 1, relative.end())
                                                : std::ranges::max(lattice.site_sums(relative)));
  const long double field = std::abs(spec.field / scale);
  const double largest = largest_unit(precision, site_sum + static_cast<double>(field),
                                      site_sum * spins / 2 + static_cast<double>(field) * spins);
  const FieldRatio ratio = field_ratio(field, largest);
  const double unit = unit_for_fractions(relative, ratio.denominator, largest);

  FixedPoint fixed{static_cast<double>(unit / std::abs(scale)), {0}};
  for (int site = 1; site < spins; ++site) {
    const Energy size = to_units(relative[site], unit);
    fixed.values.push_back(scale < 0 ? -size : size);
    fixed.rounding += spins * lattice.directions(site) *
                      miss(relative[site], unit, size, power_noise) / fixed.unit;
  }
  fixed.values.push_back(fix_field(spec, ratio, unit, fixed));
  return fixed;
}

}  // namespace qdos::model
