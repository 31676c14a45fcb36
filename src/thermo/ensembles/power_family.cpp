#include "thermo/ensembles/power_family.hpp"

#include "thermo/spectrum/power_sums.hpp"

namespace qdos::thermo {
namespace {

// The sums are under the weights w, which are 1 for the ground state, and under w T'/(T' - sE).
void add(PowerSums& sums, const Line& line, double ln_weight, const Wide& base_ratio) {
  const Wide weight = Wide::exp(line.ln_omega + ln_weight);
  sums.plain = sums.plain + Moments::of(line, weight);
  sums.over_base = sums.over_base + Moments{weight / base_ratio, line.energy};
}

PowerSums boltzmann_sums(const Spectrum& spectrum, const Wide& t_prime) {
  return power_sums(spectrum, spectrum.lines().size(), {.rate = (-1 / t_prime).to_double()});
}

/// With the ground state. Also gives Σ Ω w (E_edge - E), to which the edge adds nothing.
PowerSums cut_off_sums(const Spectrum& spectrum, PowerLaw law, const PowerState& state,
                       Wide& depth) {
  const double power = law.r / law.s;
  const Line& edge = spectrum.lines()[state.place.cell];
  const double v = (law.s / state.t_prime).to_double();
  const Wide edge_ratio = state.past_edge / state.t_prime;
  const double u = edge_ratio.to_double();
  PowerSums sums =
      power_sums(spectrum, state.place.cell, {power, -v, -power * v, 1, edge.energy, u});
  const Line& ground = spectrum.lines()[0];
  const Wide ground_weight = Wide::exp(ground.ln_omega);
  depth = sums.plain.weight * (edge.energy - sums.plain.mean) + ground_weight * edge.energy;
  if (ground_weight > std::exp(-negligible_ln) * sums.plain.weight) add(sums, ground, 0, 1);
  if (state.place.cell > 0) {
    add(sums, edge, power * (u > 0.5 ? std::log1p(-v * edge.energy) : edge_ratio.ln()), edge_ratio);
  }
  return sums;
}

}  // namespace

double PowerFamily::width(std::size_t cell) const {
  const std::vector<Line>& lines = spectrum_->lines();
  return cell == last_cell() ? 1 : law_.s * (lines[cell + 1].energy - lines[cell].energy);
}

PowerState PowerFamily::at(const Place& place) const {
  const std::vector<Line>& lines = spectrum_->lines();
  PowerState state;
  state.place = place;
  if (std::isinf(place.offset)) {
    state.moments =
        place.offset > 0 ? spectrum_->whole() : Moments::of(lines[0], Wide::exp(lines[0].ln_omega));
    state.renyi = state.moments.weight.ln();
    return state;
  }
  const double s = law_.s;
  state.past_edge = width(place.cell) * Wide::exp(place.offset);
  state.t_prime = s * lines[place.cell].energy + state.past_edge;

  Wide depth;
  PowerSums sums = s > 0   ? cut_off_sums(*spectrum_, law_, state, depth)
                   : s < 0 ? tail_sums(*spectrum_, law_.r / s, -s / state.t_prime)
                           : boltzmann_sums(*spectrum_, state.t_prime);
  if (s <= 0) add(sums, lines[0], 0, 1);
  const Moments& moments = state.moments = sums.plain;

  // T_R is the mean of b, taken as a sum of positive terms.
  state.t_renyi = state.past_edge + (s > 0 ? s * depth / moments.weight : -s * moments.mean);
  const Wide reduced = moments.mean / state.t_prime;
  const double energy_term =
      s * reduced < 0.5 ? deformed_log1p(-s, reduced) : (state.t_prime / state.t_renyi).ln() / s;
  state.renyi = moments.weight.ln() + law_.r * energy_term;

  const Wide shift = sums.over_base.mean - moments.mean;
  state.response = law_.r * sums.over_base.weight / moments.weight *
                   (sums.over_base.variance + shift * shift) / (state.t_prime * state.t_renyi);
  return state;
}

Place PowerFamily::locate(const Wide& t_prime) const {
  if (law_.s <= 0) return {0, t_prime.ln()};
  const std::vector<Line>& lines = spectrum_->lines();
  const double limit = t_prime.to_double();
  const auto outside = std::partition_point(lines.begin() + 1, lines.end(), [&](const Line& line) {
    return law_.s * line.energy < limit;
  });
  const auto cell = static_cast<std::size_t>(outside - lines.begin() - 1);
  const double offset = ((t_prime - law_.s * lines[cell].energy) / width(cell)).ln();
  return {cell, cell == last_cell() ? offset : std::min(offset, 0.0)};
}

Place PowerFamily::match(const Place& place, const Foothold& foothold) const {
  if (law_.s <= 0) return place;
  if (std::isinf(place.offset)) return place.offset > 0 ? hottest() : coldest();
  const std::vector<Line>& lines = spectrum_->lines();
  auto line =
      std::ranges::lower_bound(lines.begin(), lines.end() - 1, foothold.energy, {}, &Line::energy);
  if (line != lines.begin() && foothold.energy - line[-1].energy < line->energy - foothold.energy)
    --line;
  const auto cell = static_cast<std::size_t>(line - lines.begin());
  const double offset = place.offset + std::log(foothold.width / width(cell));
  if (offset <= 0 || cell == last_cell()) return {cell, offset};
  return locate(law_.s * line->energy + foothold.width * Wide::exp(place.offset));
}

Place PowerFamily::moved(const PowerState& from, const Wide& step) const {
  const std::size_t cell = from.place.cell;
  if (last_cell() == 0) return {0, from.place.offset + step.to_double()};
  if (abs(step) > 0.5) return locate(from.t_prime * Wide::exp(step.to_double()));
  const Wide change = from.t_prime * step;
  const Wide past_edge = from.past_edge + change;
  if (past_edge > 0 && (cell == last_cell() || past_edge <= width(cell))) {
    return {cell, (past_edge / width(cell)).ln()};
  }
  return locate(from.t_prime + change);
}

std::optional<Place> PowerFamily::split(Place low, const Place& high) const {
  if (low.cell < high.cell && low.offset == 0) low = {low.cell + 1, -infinity};
  if (low.cell < high.cell) return Place{(low.cell + high.cell) / 2, 0};
  double offset = (low.offset + high.offset) / 2;
  if (std::isinf(low.offset) && std::isinf(high.offset)) {
    offset = 0;
  } else if (std::isinf(low.offset)) {
    offset = high.offset - std::max(1.0, std::abs(high.offset));
  } else if (std::isinf(high.offset)) {
    offset = low.offset + std::max(1.0, std::abs(low.offset));
  }
  if (offset <= low.offset || offset >= high.offset || std::abs(offset) > 1e14) return std::nullopt;
  return Place{low.cell, offset};
}

double renyi_bound(const PowerState& state, const Wide& mean, double cooling) {
  if (state.place.offset == infinity) return state.renyi;
  return state.renyi + deformed_log1p(-cooling, (mean - state.moments.mean) / state.t_renyi);
}

Wide crossing(const PowerState& low, const PowerState& high, double cooling) {
  if (low.place.offset == -infinity) return low.moments.mean;
  const Wide gap = high.moments.mean - low.moments.mean;
  const double rise = high.renyi - low.renyi;
  const Wide high_slope =
      high.place.offset == infinity ? Wide() : Wide::exp(-cooling * rise) / high.t_renyi;
  const Wide bend = 1 / low.t_renyi - high_slope;
  if (bend <= 0) return high.moments.mean;
  const Wide distance = (deformed_expm1(-cooling, rise) - high_slope * gap) / bend;
  return low.moments.mean + std::max(Wide(), std::min(distance, gap));
}

// With A_k = Σ Ω b^(p+k) and p = r/s, the response is (p/s)(ρ - 1), where ρ = A_1 A_-1 / A_0². Each
// A_k is bounded by a straight line in T', in units of its value at `low`:
//  - A_1 is convex, and so under its chord.
//  - A_-1 is convex for p ≥ 2, and within one cell for p < 1. Otherwise it rises, and within one
//    cell it is concave, so it exceeds its chord by at most twice as much as its mean does.
//  - A_0 is concave within one cell for p < 1. Otherwise it is convex with the slope p A_-1, which
//    limits how far it sags under its chord.
// The root of A_1 A_-1 is at most their mean, so it is enough to compare lines at both ends.
double PowerFamily::response_bound(const PowerState& low, const PowerState& high) const {
  const double p = law_.r / law_.s;
  if (law_.s <= 0 || std::isinf(low.place.offset) || std::isinf(high.place.offset)) return infinity;
  if (p < 1 && low.place.cell != high.place.cell) return infinity;
  const double low_rho = 1 + law_.s / p * low.response.to_double();
  const double high_rho = 1 + law_.s / p * high.response.to_double();
  const double warming = (high.t_renyi / low.t_renyi).to_double();
  const double middle = std::exp(high.renyi - low.renyi + p * std::log(warming));
  const double upper = middle * warming;
  const double lower = middle / warming * high_rho / low_rho;
  const double sag = p < 1 ? 0 : std::abs((lower - 1) * (middle - 1)) / 4;
  if (!std::isfinite(upper * lower) || sag >= 1) return infinity;
  const double rounding = 1e-12 * (1 + p + std::abs(high.renyi));
  const auto root = [&](double lower_at_low, double lower_at_high) {
    return std::max((1 + lower_at_low) / (1 - sag), (upper + lower_at_high) / (middle - sag)) / 2;
  };
  double most = p < 1 || p >= 2 ? root(1, lower) : root(lower, lower);
  const bool same_cell = low.place.cell == high.place.cell;
  const bool from_edge = low.place.offset == 0 && low.place.cell + 1 == high.place.cell;
  if (p > 1 && p < 2 && (same_cell || from_edge)) {
    const Wide length = high.past_edge - (same_cell ? low.past_edge : 0);
    const double mean =
        (middle - 1 + rounding) / (p * low_rho * (length / low.t_renyi).to_double());
    const double bulge = std::abs(2 * mean - 1 - lower);
    most = std::min(most, root(1 + bulge, lower + bulge));
  }
  return p / law_.s * (low_rho * most * most * (1 + rounding) - 1);
}

}  // namespace qdos::thermo
