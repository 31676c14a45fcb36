#include "thermo/nearby/sum_plan.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <queue>
#include <utility>

#include "thermo/spectrum/pivot_sums.hpp"

namespace qdos::thermo {
namespace {

/// A line this far below the heaviest, as a logarithm, changes a value by 1e-11 even after the
/// largest gain.
constexpr double unseen_ln = 25 + MovedBlocks::largest_gain;

/// Beside this slope of the base, its 1 is nothing at any excitation.
constexpr double steepest = 1e150;

/// Closer to the cut-off than this, a line's base has too few digits.
constexpr double least_usable_base = 1e-8;
/// A series stops at a coefficient below this. It cuts a spectrum and its variants alike, so their
/// difference keeps about as many digits.
constexpr double least_coefficient = 1e-5;

/// In a light block it stops sooner: at a term this small beside the heaviest line.
constexpr double least_term = 1e-11;

/// Spreading a line acts on the second order, which must not be the last.
constexpr std::size_t fewest_orders = 5;

constexpr auto reciprocals = [] {
  std::array<double, ShortMoments::orders> of_next{};
  for (std::size_t k = 0; k < of_next.size(); ++k) of_next[k] = 1 / static_cast<double>(k + 1);
  return of_next;
}();

/// Whether the coefficients of the weight across a block fall below the least by the last order.
bool smooth(const Frame& frame, const PowerWeight& weight) {
  const double spread = (std::abs(weight.rate) + 13.5 * std::abs(weight.slope)) * frame.reach;
  return spread < 4 * weight.base(frame.centre);
}

std::size_t orders_for(double fall, double bend, double weight) {
  const double least = std::max(least_coefficient, least_term / weight);
  std::size_t orders = 0;
  for (double coefficient = 1; orders < ShortMoments::orders; ++orders) {
    if (orders >= fewest_orders && coefficient < least) break;
    const double step = fall * reciprocals[orders];
    coefficient *= std::max(std::abs(step), std::abs(step - bend));
  }
  return orders;
}

Excited::Spread spread_of(const PivotSums& sums, double pivot) {
  return {sums.sum, pivot + sums.mean(), sums.variance()};
}

}  // namespace

struct SumPlan::Totals {
  PivotSums plain;
  PivotSums over_base;
  PivotSums abs_m;
  levels::Moments moments{};
};

SumPlan::SumPlan(PowerLaw law, double ln_t_prime) {
  if (law.s == 0) {
    weight_.rate = -std::exp(-ln_t_prime);
    return;
  }
  const double ln_slope = std::log(std::abs(law.s)) - ln_t_prime;
  const double capped = std::min(ln_slope, std::log(steepest));
  const double slope = std::copysign(std::exp(capped), -law.s);
  const double power = law.r / law.s;
  weight_ = {power, slope, power * slope};
  if (law.s < 0) excess_ = ln_slope - capped;
}

double SumPlan::ln_weight(double energy) const {
  return weight_.base(energy) > 0 ? weight_.ln(energy) : -infinity;
}

double SumPlan::reshaping() const {
  if (least_base_ == infinity) return 0;
  if (touches_cut_off()) return infinity;
  const double bases = weight_.base(energies_.low) * weight_.base(energies_.high);
  return -weight_.rate * energies_.width() / bases +
         1 / std::min(weight_.base(energies_.low), weight_.base(energies_.high));
}

bool SumPlan::choose(const MovedBlocks& own, const SumPlan& hottest) {
  const std::vector<Line>& lines = own.plain().lines();
  const std::vector<Block>& blocks = own.plain().blocks().all();
  // The most that a state of this line, or of a higher one, can come to weigh.
  const auto ln_most = [&](std::size_t line) {
    return hottest.ln_weight(std::max(0.0, lines[line].energy - own.slack())) +
           weight_.power * (hottest.excess_ - excess_);
  };
  ln_unit_ = -infinity;
  const auto matters = [&](double ceiling) { return ceiling > ln_unit_ - unseen_ln; };
  const auto note = [&](double ln_omega, double energy, double abs_m, std::size_t first,
                        std::size_t last) {
    energies_.low = std::clamp(lines[first].energy - own.slack(), 0.0, energies_.low);
    energies_.high = std::max(energies_.high, lines[last].energy + own.slack());
    const double base =
        std::min(weight_.base(lines[first].energy), weight_.base(lines[last].energy));
    least_base_ = std::min(least_base_, std::abs(base));
    if (last > first) series_base_ = std::min(series_base_, base);
    const double ln_term = ln_omega + ln_weight(energy);
    if (ln_term <= ln_unit_) return;
    ln_unit_ = ln_term;
    pivot_energy_ = energy;
    pivot_abs_m_ = abs_m;
  };
  std::priority_queue<std::pair<double, std::size_t>> open;  // Blocks, by their ceilings.
  const auto offer = [&](std::size_t index) {
    const double ceiling = blocks[index].ln_peak + ln_most(blocks[index].first);
    if (matters(ceiling)) open.emplace(ceiling, index);
  };
  if (!blocks.empty()) offer(0);
  while (!open.empty() && matters(open.top().first) && least_base_ >= least_usable_base) {
    const std::size_t index = open.top().second;
    const Block& block = blocks[index];
    open.pop();
    if (const Frame frame = own.frame(block); block.reach > 0 && smooth(frame, weight_)) {
      series_.push_back({index, frame, block.ln_peak, block.peak_abs_m});
      note(block.ln_peak, block.centre, block.peak_abs_m, block.first, block.end - 1);
    } else if (block.halves != 0) {
      offer(block.halves);
      offer(block.halves + 1);
    } else {
      for (std::size_t i = block.first; i < block.end; ++i) {
        if (!matters(lines[i].ln_omega + ln_most(i))) continue;
        lines_.push_back(i);
        note(lines[i].ln_omega, lines[i].energy, lines[i].magnetization.abs_m, i, i);
      }
    }
  }
  return least_base_ >= least_usable_base && (least_base_ == infinity || ln_unit_ > -infinity);
}

void SumPlan::Series::weigh(const PowerWeight& by, double ln_unit) {
  const double per_base = 1 / by.base(frame.centre);
  bend = by.slope * frame.reach * per_base;
  fall = by.rate * frame.reach * per_base;
  weight = std::exp(ln_peak + by.ln(frame.centre) - ln_unit);
  over_base = weight * per_base;
}

std::optional<SumPlan> SumPlan::make(const MovedBlocks& own, PowerLaw law, double ln_t_prime,
                                     double stretch) {
  SumPlan plan(law, ln_t_prime);
  if (!std::isfinite(plan.weight_.rate)) return std::nullopt;
  if (!plan.choose(own, SumPlan(law, ln_t_prime + stretch))) return std::nullopt;
  if (plan.least_base_ == infinity) plan.ln_unit_ = 0;
  for (Series& series : plan.series_) {
    series.weigh(plan.weight_, plan.ln_unit_);
    series.orders = orders_for(series.fall, series.bend, series.weight);
  }
  return plan;
}

void SumPlan::add_series(const Series& series, const MovedBlocks& moved, Totals& totals) const {
  using Factor = ShortMoments;
  const ShortMoments& moments = moved.moments(series.block);
  ShortMoments::Row plain{};
  ShortMoments::Row over_base{};
  // Of x^k, in the weight and in weight / base.
  double in_weight = 1;
  double in_ratio = 1;
  const bool has_base = series.bend != 0;
  for (std::size_t k = 0; k < series.orders; ++k) {
    const ShortMoments::Row& row = moments.of_order[k];
    for (std::size_t j = 0; j < row.size(); ++j) plain[j] += in_weight * row[j];
    const double step = series.fall * reciprocals[k];
    if (!has_base) {
      in_weight *= step;
      continue;
    }
    for (std::size_t j = 0; 2 * j <= Factor::x_squared; ++j) over_base[j] += in_ratio * row[j];
    in_weight = in_ratio * step;
    in_ratio *= step - series.bend;
  }
  const double reach = series.frame.reach;
  const auto add_energies = [&](PivotSums& sums, double scale, const ShortMoments::Row& row) {
    sums.add({Factor::at(row, Factor::one), Factor::at(row, Factor::x) * reach,
              Factor::at(row, Factor::x_squared) * reach * reach},
             scale, series.frame.centre - pivot_energy_);
  };
  add_energies(totals.plain, series.weight, plain);
  add_energies(totals.over_base, series.over_base, has_base ? over_base : plain);
  totals.abs_m.add({Factor::at(plain, Factor::one), Factor::at(plain, Factor::abs_m),
                    Factor::at(plain, Factor::abs_m_squared)},
                   series.weight, series.peak_abs_m - pivot_abs_m_);
  for (std::size_t k = 0; k < levels::moment_count; ++k) {
    totals.moments[k] += series.weight * Factor::at(plain, Factor::first_moment + k);
  }
}

Excited SumPlan::sum(const MovedBlocks& moved, double step) const {
  if (least_base_ == infinity) return {};
  PowerWeight weight = weight_;
  if (step != 0) {
    const double shrink = std::exp(-step);
    weight = {weight.power, weight.slope * shrink, weight.rate * shrink};
  }
  Totals totals;
  for (const Series& series : series_) {
    if (step == 0) {
      add_series(series, moved, totals);
      continue;
    }
    Series stretched = series;
    stretched.weigh(weight, ln_unit_);
    add_series(stretched, moved, totals);
  }
  for (const std::size_t i : lines_) {
    for (const Line& line : moved.from(i, i + 1)) {
      const double height = moved.height(line);
      if (weight.base(height) <= 0) continue;
      const double term = std::exp(line.ln_omega + weight.ln(height) - ln_unit_);
      const Reading& means = line.magnetization;
      totals.plain.add({1}, term, height - pivot_energy_);
      totals.over_base.add({1}, term / weight.base(height), height - pivot_energy_);
      totals.abs_m.add({1, 0, means.variance()}, term, means.abs_m - pivot_abs_m_);
      levels::add_scaled(totals.moments, term, means.moments);
    }
  }
  const Excited::Spread abs_m = spread_of(totals.abs_m, pivot_abs_m_);
  Excited sums{spread_of(totals.plain, pivot_energy_), spread_of(totals.over_base, pivot_energy_),
               abs_m.mean, abs_m.variance};
  levels::add_scaled(sums.moments, 1 / abs_m.weight, totals.moments);
  return sums;
}

}  // namespace qdos::thermo
