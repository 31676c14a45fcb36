#include "thermo/spectrum/power_sums.hpp"

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include "thermo/spectrum/pivot_sums.hpp"

namespace qdos::thermo {
namespace {

/// The sums over some lines, in the unit and about the pivots of the heaviest.
struct Pool {
  // The unit's logarithm is kept in two parts, since their sum would round away digits.
  double ln_omega = 0;
  double ln_weight = -infinity;
  double energy = 0;
  double abs_m = 0;
  PivotSums plain{};
  PivotSums over_base{};
  PivotSums magnetic{};
  levels::Moments moments{};

  [[nodiscard]] double ln_unit() const { return ln_omega + ln_weight; }

  void add(Pool other) {
    const double excess = (other.ln_omega - ln_omega) + (other.ln_weight - ln_weight);
    if (excess > 0) std::swap(*this, other);
    if (other.plain.sum == 0) return;
    const double scale = std::exp(-std::abs(excess));
    plain.add(other.plain, scale, other.energy - energy);
    over_base.add(other.over_base, scale, other.energy - energy);
    magnetic.add(other.magnetic, scale, other.abs_m - abs_m);
    levels::add_scaled(moments, scale, other.moments);
  }

  [[nodiscard]] PowerSums result() const {
    if (plain.sum == 0) return {};
    const Wide unit = Wide::exp(ln_unit());
    const auto of_energy = [&](const PivotSums& sums) {
      return Moments{unit * sums.sum, energy + sums.mean(), std::max(0.0, sums.variance())};
    };
    PowerSums sums{of_energy(plain), of_energy(over_base)};
    Magnetization means{abs_m + magnetic.mean()};
    levels::add_scaled(means.moments, 1 / plain.sum, moments);
    sums.plain.magnetic = MagneticMeans::of(means, magnetic.variance());
    return sums;
  }
};

Pool pool_of(const Line& line, double ln_weight, double base) {
  const Magnetization& means = line.magnetization;
  return {
      line.ln_omega, ln_weight, line.energy, means.abs_m, {1}, {1 / base}, {1, 0, means.variance()},
      means.moments};
}

/// Across a block the weight goes as (1 + bend x)^(fall / bend), for x from -1 to 1.
struct Shape {
  double base;  ///< At the centre.
  double bend;
  double fall;

  Shape(const Block& block, const PowerWeight& weight)
      : base(weight.base(block.centre)),
        bend(weight.slope * block.reach / base),
        fall(weight.rate * block.reach / base) {}

  /// Whether the binomial series reaches 1e-17 within the orders that a block has.
  [[nodiscard]] bool smooth() const { return std::abs(fall) + 13.5 * std::abs(bend) < 5; }
};

/// By the binomial series. `heaviest` is the logarithm of a sum that this one will be added to.
Pool pool_of(const Block& block, const BlockMoments& moments, const Shape& shape, double ln_weight,
             double heaviest) {
  Pool pool{block.ln_peak, ln_weight, block.centre, block.peak_abs_m};
  const double enough =
      1e-17 * moments.plain[2] * std::exp(std::clamp(heaviest - pool.ln_unit(), 0.0, 20.0));
  BlockMoments::Magnetic magnetic{};
  std::array<double, 4> powers{};  // Of x, under weight / base.
  double plain = 1;                // The coefficients of x^k in the weight, and in weight / base.
  double over_base = 1;
  for (std::size_t k = 0; k + powers.size() <= BlockMoments::orders; ++k) {
    // An even moment bounds all higher ones.
    if (k % 2 == 0 && (std::abs(plain) + std::abs(over_base)) * moments.plain[k] < enough) break;
    for (std::size_t j = 0; j < powers.size(); ++j) powers[j] += over_base * moments.plain[k + j];
    for (std::size_t j = 0; j < magnetic.size(); ++j) magnetic[j] += plain * moments.magnetic[k][j];
    const double step = shape.fall / static_cast<double>(k + 1);
    plain = over_base * step;
    over_base *= step - shape.bend;
  }
  // Under weight / base, times constant + linear × x.
  const auto distances = [&](double constant, double linear) {
    const auto of_power = [&](std::size_t j) {
      return constant * powers[j] + linear * powers[j + 1];
    };
    return PivotSums{of_power(0), of_power(1) * block.reach,
                     of_power(2) * block.reach * block.reach};
  };
  pool.plain = distances(1, shape.bend);
  pool.over_base = distances(1 / shape.base, 0);
  pool.magnetic = {pool.plain.sum, magnetic[0], magnetic[1]};
  std::copy(magnetic.begin() + 2, magnetic.end(), pool.moments.begin());
  return pool;
}

}  // namespace

PowerSums power_sums(const Spectrum& spectrum, std::size_t end, const PowerWeight& weight) {
  struct Pending {
    double ceiling;    // No line of the block has a larger ln(Ω × weight).
    double ln_weight;  // At its first line.
    std::size_t index;
  };
  const std::vector<Line>& lines = spectrum.lines();
  const std::vector<Block>& blocks = spectrum.blocks().all();
  Pool pool;
  std::vector<Pending> heap;
  heap.reserve(64);
  const auto matters = [&](double ln_term) { return ln_term > pool.ln_unit() - negligible_ln; };
  const auto offer = [&](std::size_t index, double ln_weight) {
    const double ceiling = blocks[index].ln_peak + ln_weight;
    if (!matters(ceiling)) return;
    heap.push_back({ceiling, ln_weight, index});
    std::ranges::push_heap(heap, {}, &Pending::ceiling);
  };

  if (end > 1) offer(0, weight.ln(lines[1].energy));
  while (!heap.empty() && matters(heap.front().ceiling)) {
    std::ranges::pop_heap(heap, {}, &Pending::ceiling);
    const Pending next = heap.back();
    heap.pop_back();
    const Block& block = blocks[next.index];
    if (const Shape shape(block, weight); block.end <= end && block.reach > 0 && shape.smooth()) {
      pool.add(pool_of(block, spectrum.blocks().moments(next.index, lines), shape,
                       weight.ln(block.centre), pool.ln_unit()));
    } else if (block.halves != 0) {
      offer(block.halves, next.ln_weight);
      const std::size_t middle = blocks[block.halves].end;
      if (middle < end) offer(block.halves + 1, weight.ln(lines[middle].energy));
    } else {
      for (std::size_t i = block.first; i < std::min(end, block.end); ++i) {
        const double ln_weight = weight.ln(lines[i].energy);
        if (!matters(lines[i].ln_omega + ln_weight)) continue;
        pool.add(pool_of(lines[i], ln_weight, weight.base(lines[i].energy)));
      }
    }
  }
  return pool.result();
}

}  // namespace qdos::thermo
