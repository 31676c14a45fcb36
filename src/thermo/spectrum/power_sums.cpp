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
    Reading means{abs_m + magnetic.mean()};
    levels::add_scaled(means.moments, 1 / plain.sum, moments);
    sums.plain.magnetic = MagneticMeans::of(means, magnetic.variance());
    return sums;
  }
};

Pool pool_of(const Line& line, double ln_weight, double base) {
  const Reading& means = line.magnetization;
  return {
      line.ln_omega, ln_weight, line.energy, means.abs_m, {1}, {1 / base}, {1, 0, means.variance()},
      means.moments};
}

/// The Taylor coefficients of the weight across a block, and of weight / base, for x from -1 to 1.
/// At the centre, the base rises by the share `bend` and the weight by `fall`.
struct Series {
  double base;
  double bend;
  double fall;
  double plain = 1;
  double over_base = 1;

  /// Whether it reaches 1e-17 within the orders that a block has.
  [[nodiscard]] bool smooth() const { return std::abs(fall) + 13.5 * std::abs(bend) < 5; }
};

/// That of (1 + bend x)^(fall / bend).
struct BinomialSeries : Series {
  BinomialSeries(const Block& block, const PowerWeight& weight)
      : Series{weight.base(block.centre), weight.slope, weight.rate} {
    bend *= block.reach / base;
    fall *= block.reach / base;
  }

  void leave(double order) {
    const double step = fall / (order + 1);
    plain = over_base * step;
    over_base *= step - bend;
  }
};

/// With v = weight / base and c = y / base at the centre, the weight has the slope fall × v, and
/// (1 + 2 c bend x + bend² x²) v' + bend (c + bend x) v = fall × weight.
struct AsinhSeries : Series {
  AsinhSeries(const Block& block, const AsinhWeight& weight)
      : Series{weight.base(block.centre), 0, 0}, cosine(weight.y(block.centre) / base) {
    bend = weight.slope * block.reach / base;
    fall = weight.power * bend;
  }

  void leave(double order) {
    const double next =
        fall * plain - bend * (cosine * (2 * order + 1) * over_base + bend * order * before);
    plain = fall * over_base / (order + 1);
    before = std::exchange(over_base, next / (order + 1));
  }

  double cosine;
  double before = 0;
};

/// `heaviest` is the logarithm of a sum that this one will be added to.
Pool pool_of(const Block& block, const BlockMoments& moments, auto series, double ln_weight,
             double heaviest) {
  Pool pool{block.ln_peak, ln_weight, block.centre, block.peak_abs_m};
  const double enough =
      1e-17 * moments.plain[2] * std::exp(std::clamp(heaviest - pool.ln_unit(), 0.0, 20.0));
  BlockMoments::Magnetic magnetic{};
  std::array<double, 3> plain{};  // Of the powers of x.
  std::array<double, 3> over_base{};
  for (std::size_t k = 0; k + plain.size() <= BlockMoments::orders; ++k) {
    // An even moment bounds all higher ones.
    const double size = std::abs(series.plain) + std::abs(series.over_base);
    if (k % 2 == 0 && size * moments.plain[k] < enough) break;
    for (std::size_t j = 0; j < plain.size(); ++j) {
      plain[j] += series.plain * moments.plain[k + j];
      over_base[j] += series.over_base * moments.plain[k + j];
    }
    for (std::size_t j = 0; j < magnetic.size(); ++j)
      magnetic[j] += series.plain * moments.magnetic[k][j];
    series.leave(static_cast<double>(k));
  }
  const auto distances = [&](const std::array<double, 3>& powers, double factor) {
    return PivotSums{factor * powers[0], factor * powers[1] * block.reach,
                     factor * powers[2] * block.reach * block.reach};
  };
  pool.plain = distances(plain, 1);
  pool.over_base = distances(over_base, 1 / series.base);
  pool.magnetic = {pool.plain.sum, magnetic[0], magnetic[1]};
  std::copy(magnetic.begin() + 2, magnetic.end(), pool.moments.begin());
  return pool;
}

template <class ItsSeries>
PowerSums sums_under(const Spectrum& spectrum, std::size_t end, const auto& weight) {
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
    if (const ItsSeries series(block, weight);
        block.end <= end && block.reach > 0 && series.smooth()) {
      pool.add(pool_of(block, spectrum.blocks().moments(next.index, lines), series,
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

}  // namespace

PowerSums power_sums(const Spectrum& spectrum, std::size_t end, const PowerWeight& weight) {
  return sums_under<BinomialSeries>(spectrum, end, weight);
}

PowerSums power_sums(const Spectrum& spectrum, const AsinhWeight& weight) {
  return sums_under<AsinhSeries>(spectrum, spectrum.lines().size(), weight);
}

PowerSums tail_sums(const Spectrum& spectrum, double power, const Wide& steepness) {
  const std::size_t end = spectrum.lines().size();
  if (steepness < 1e150) {
    const double v = steepness.to_double();
    return power_sums(spectrum, end, {power, v, power * v});
  }
  // The 1 is nothing beside any excitation.
  PowerSums sums = power_sums(spectrum, end, {power, 1, power, 0});
  sums.scale(Wide::exp(power * steepness.ln()), steepness);
  return sums;
}

}  // namespace qdos::thermo
