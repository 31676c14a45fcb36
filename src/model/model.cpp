#include "qdos/model/model.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <optional>
#include <utility>

#include "model/decimal.hpp"
#include "model/lattice.hpp"

namespace qdos::model {

namespace {

// An edge list has exact levels while Σ|J| at each site is at most this many common factors.
constexpr Energy max_exact_strength = 64;

// What reading two couplings as doubles, and dividing one by the other, can do to their ratio.
constexpr double ratio_noise = 2 * std::numeric_limits<double>::epsilon();

/// The most units that an energy of 1 may have, given Σ|J| at the strongest site and over all
/// bonds. A thousandth is left for rounding.
double largest_unit(Precision precision, double site_sum, double bond_sum) {
  return 0.999 * (precision == Precision::sampling ? 0x1p30 / site_sum : 0x1p55 / bond_sum);
}

/// No coupling is rounded to zero: that would put states on a bin edge that lie just below it.
Energy to_units(long double coupling, double unit) {
  const Energy size = std::max<Energy>(1, std::llround(std::abs(coupling) * unit));
  return coupling < 0 ? -size : size;
}

/// A unit in which as many of the couplings 1/n as fit are whole, so that a state which lies on a
/// bin edge through an identity such as 1/2 + 1/3 + 1/6 = 1 stays on it.
double unit_for_fractions(std::vector<long double> couplings, double largest) {
  std::ranges::sort(couplings, std::greater<>());
  Energy multiple = 1;
  for (const long double coupling : couplings) {
    if (coupling * largest < 1) break;
    const Energy denominator = std::llround(1 / coupling);
    if (std::abs(denominator * coupling - 1) > 1e-15L) continue;
    const Energy factor = denominator / std::gcd(multiple, denominator);
    if (static_cast<double>(multiple) * static_cast<double>(factor) <= largest) multiple *= factor;
  }
  return std::floor(largest / static_cast<double>(multiple)) * static_cast<double>(multiple);
}

/// The unit in which all couplings are small whole numbers, if there is one.
std::optional<double> whole_unit(const std::vector<Bond>& bonds, double site_sum) {
  double weakest = site_sum;
  for (const Bond& bond : bonds) weakest = std::min(weakest, std::abs(bond.coupling));
  for (int parts = 1; parts * site_sum / weakest < max_exact_strength + 0.5; ++parts) {
    const double unit = parts / weakest;
    const auto whole = [unit](const Bond& bond) {
      return std::abs(std::remainder(bond.coupling * unit, 1.0)) < 1e-12;
    };
    if (std::ranges::all_of(bonds, whole)) return unit;
  }
  return std::nullopt;
}

/// How far a coupling in units lies from the real one, in units. A miss of up to `noise` times the
/// coupling does not count.
double miss(long double coupling, double unit, Energy units, double noise) {
  const auto distance = static_cast<double>(std::abs(coupling * unit - units));
  return distance <= noise * static_cast<double>(std::abs(units)) ? 0 : distance;
}

/// The couplings of a list of bonds as whole numbers.
struct FixedPoint {
  double unit = 1;
  std::vector<Energy> couplings{};
  double rounding = 0;  ///< As Model::rounding().
};

FixedPoint rounded(const std::vector<Bond>& bonds, double unit, double noise) {
  FixedPoint fixed{unit};
  for (const Bond& bond : bonds) {
    fixed.couplings.push_back(to_units(bond.coupling, unit));
    fixed.rounding += 2 * miss(bond.coupling, unit, fixed.couplings.back(), noise) / unit;
  }
  return fixed;
}

/// In the least power of ten that makes every coupling whole, if that is no more than `largest`.
std::optional<FixedPoint> in_decimals(const std::vector<Bond>& bonds, double largest) {
  std::vector<Decimal> decimals;
  decimals.reserve(bonds.size());
  for (const Bond& bond : bonds) decimals.push_back(shortest_decimal(bond.coupling));
  int places = -std::ranges::min(decimals, {}, &Decimal::exponent).exponent;
  // No double holds 0.1, so a unit below 1 is taken only where 1 is too large.
  if (largest >= 1) places = std::max(places, 0);
  FixedPoint fixed{static_cast<double>(std::pow(10.0L, places))};
  if (fixed.unit > largest) return std::nullopt;
  for (Decimal decimal : decimals) {
    for (; decimal.exponent > -places; --decimal.exponent) decimal.digits *= 10;
    fixed.couplings.push_back(decimal.digits);
  }
  return fixed;
}

/// Failing that, in a power of two, which keeps whole numbers and binary fractions that fit.
FixedPoint in_finest_unit(const std::vector<Bond>& bonds, double largest) {
  if (auto fixed = in_decimals(bonds, largest)) return *std::move(fixed);
  return rounded(bonds, std::ldexp(1.0, std::ilogb(largest)), 0);
}

bool connected(const Model& model) {
  std::vector<bool> seen(model.spins());
  std::vector<int> found{0};
  seen[0] = true;
  for (std::size_t next = 0; next < found.size(); ++next) {
    for (const Neighbour& neighbour : model.neighbours(found[next])) {
      if (!seen[neighbour.site]) found.push_back(neighbour.site);
      seen[neighbour.site] = true;
    }
  }
  return found.size() == seen.size();
}

}  // namespace

Model::Model(Spec spec, Precision precision) : spec_(std::move(spec)), spins_(spec_.spins()) {
  if (dense()) {
    build_long_range(precision);
  } else if (spec_.interaction == Interaction::short_range) {
    build_sparse(Lattice(spec_).nearest_neighbours(), precision);
  } else {
    std::vector<Bond> bonds = spec_.bonds;
    std::erase_if(bonds, [](const Bond& bond) { return bond.coupling == 0; });
    build_sparse(bonds, precision);
  }
}

void Model::build_long_range(Precision precision) {
  const Lattice lattice(spec_);
  std::vector<long double> couplings;
  for (int site = 1; site < spins_; ++site) {
    const auto distance_squared = static_cast<long double>(lattice.distance_squared(site));
    couplings.push_back(std::pow(distance_squared, -0.5L * spec_.alpha));
  }
  const auto site_sum = static_cast<double>(std::reduce(couplings.begin(), couplings.end()));
  unit_ = unit_for_fractions(couplings, largest_unit(precision, site_sum, site_sum * spins_ / 2));
  row_.push_back(0);
  for (const long double coupling : couplings) {
    row_.push_back(to_units(coupling, unit_));
    rounding_ +=
        spins_ *
        miss(coupling, unit_, row_.back(), 2 * std::numeric_limits<long double>::epsilon()) / unit_;
  }
  const Energy strength = std::reduce(row_.begin(), row_.end());
  flip_energy_ = 2 * strength;
  positive_sum_ = strength * spins_ / 2;
  bins_ = {flip_energy_, spec_.bins_per_flip};
}

void Model::build_sparse(const std::vector<Bond>& bonds, Precision precision) {
  std::vector<double> site_sums(spins_);
  first_neighbour_.assign(spins_ + 1, 0);
  for (const Bond& bond : bonds) {
    for (const int site : {bond.i, bond.j}) {
      site_sums[site] += std::abs(bond.coupling);
      ++first_neighbour_[site];
    }
  }
  const double site_sum = std::ranges::max(site_sums);
  const double bond_sum = std::reduce(site_sums.begin(), site_sums.end()) / 2;
  const std::optional<double> whole = whole_unit(bonds, site_sum);
  exact_levels_ = whole.has_value();
  const FixedPoint fixed = whole
                               ? rounded(bonds, *whole, ratio_noise)
                               : in_finest_unit(bonds, largest_unit(precision, site_sum, bond_sum));
  unit_ = fixed.unit;
  rounding_ = fixed.rounding;

  // Each entry starts at the end of its site's list, and counts down to the start as that fills.
  std::partial_sum(first_neighbour_.begin(), first_neighbour_.end(), first_neighbour_.begin());
  neighbours_.resize(2 * bonds.size());
  std::vector<Energy> strengths(spins_);
  for (std::size_t k = 0; k < bonds.size(); ++k) {
    const Bond& bond = bonds[k];
    const Energy coupling = fixed.couplings[k];
    neighbours_[--first_neighbour_[bond.i]] = {bond.j, coupling};
    neighbours_[--first_neighbour_[bond.j]] = {bond.i, coupling};
    (coupling > 0 ? positive_sum_ : negative_sum_) += coupling;
    for (const int site : {bond.i, bond.j}) strengths[site] += std::abs(coupling);
  }
  flip_energy_ = 2 * std::ranges::max(strengths);

  // A flip changes E by 2Σ±J: a multiple of 4 if Σ|J| is even at every site.
  const bool even = std::ranges::all_of(strengths, [](Energy sum) { return sum % 2 == 0; });
  bins_ =
      exact_levels_ ? EnergyBins(even ? 4 : 2, 1) : EnergyBins(flip_energy_, spec_.bins_per_flip);
  ground_known_ = exact_levels_ && negative_sum_ == 0 && connected(*this);
}

int Model::reach() const { return -bins_.of(-flip_energy_); }

Energy Model::coupling(int i, int j) const {
  if (dense()) return row_[Lattice(spec_).displacement(i, j)];
  const auto list = neighbours(i);
  const auto found = std::ranges::find(list, j, &Neighbour::site);
  return found == list.end() ? 0 : found->coupling;
}

std::span<const Neighbour> Model::neighbours(int site) const {
  if (dense()) return {};
  return std::span(neighbours_)
      .subspan(first_neighbour_[site], first_neighbour_[site + 1] - first_neighbour_[site]);
}

}  // namespace qdos::model
