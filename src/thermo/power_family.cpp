#include "thermo/power_family.hpp"

namespace qdos::thermo {
namespace {

/// Sums under the weights w, and under w T'/b, where b = T' - sE. The ground state has w = 1.
struct Sums {
  Moments plain;
  Moments over_base;

  void add(const Line& line, double ln_weight, const Wide& base_ratio) {
    const Wide weight = Wide::exp(line.ln_omega + ln_weight);
    plain = plain + Moments::of(line, weight);
    over_base = over_base + Moments{weight / base_ratio, line.energy};
  }
};

Sums boltzmann_sums(const Spectrum& spectrum, const Wide& t_prime) {
  const double beta = (1 / t_prime).to_double();
  const Moments all =
      spectrum.excited(spectrum.lines().size(), [&](double e) { return -beta * e; }).moments();
  return {all, all};
}

Sums tail_sums(const Spectrum& spectrum, PowerLaw law, const Wide& t_prime) {
  const double power = law.r / law.s;
  const std::size_t end = spectrum.lines().size();
  const Wide steepness = -law.s / t_prime;
  if (steepness < 1e150) {
    const double v = steepness.to_double();
    const Terms terms = spectrum.excited(end, [&](double e) { return power * std::log1p(v * e); });
    return {terms.moments(),
            terms.moments([&](const Line& line) { return 1 / (1 + v * line.energy); })};
  }
  // T' is nothing beside any excitation.
  Terms terms = spectrum.excited(end, [&](double e) { return power * std::log(e); });
  terms.ln_scale += power * steepness.ln();
  Sums sums{terms.moments(), terms.moments([](const Line& line) { return 1 / line.energy; })};
  sums.over_base.weight = sums.over_base.weight / steepness;
  return sums;
}

/// Also gives Σ Ω w (E_edge - E), to which the edge adds nothing.
Sums cut_off_sums(const Spectrum& spectrum, PowerLaw law, const PowerState& state, Wide& depth) {
  const double power = law.r / law.s;
  const Line& edge = spectrum.lines()[state.place.cell];
  const double v = (law.s / state.t_prime).to_double();
  const Wide edge_ratio = state.past_edge / state.t_prime;
  const double u = edge_ratio.to_double();
  const auto ratio = [&](double e) { return u + v * (edge.energy - e); };
  const Terms terms = spectrum.excited(state.place.cell, [&](double e) {
    return power * (v * e < 0.5 ? std::log1p(-v * e) : std::log(ratio(e)));
  });
  Sums sums{terms.moments(),
            terms.moments([&](const Line& line) { return 1 / ratio(line.energy); })};
  depth = sums.plain.weight * (edge.energy - sums.plain.mean) +
          Wide::exp(spectrum.lines()[0].ln_omega) * edge.energy;
  if (state.place.cell > 0) {
    sums.add(edge, power * (u > 0.5 ? std::log1p(-v * edge.energy) : edge_ratio.ln()), edge_ratio);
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
  Sums sums = s > 0   ? cut_off_sums(*spectrum_, law_, state, depth)
              : s < 0 ? tail_sums(*spectrum_, law_, state.t_prime)
                      : boltzmann_sums(*spectrum_, state.t_prime);
  sums.add(lines[0], 0, 1);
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

double PowerFamily::renyi_bound(const PowerState& state, const Wide& mean) const {
  if (state.place.offset == infinity) return state.renyi;
  return state.renyi + deformed_log1p(-law_.s, (mean - state.moments.mean) / state.t_renyi);
}

Wide PowerFamily::crossing(const PowerState& low, const PowerState& high) const {
  if (low.place.offset == -infinity) return low.moments.mean;
  const Wide gap = high.moments.mean - low.moments.mean;
  const double rise = high.renyi - low.renyi;
  const Wide high_slope =
      high.place.offset == infinity ? Wide() : Wide::exp(-law_.s * rise) / high.t_renyi;
  const Wide bend = 1 / low.t_renyi - high_slope;
  if (bend <= 0) return high.moments.mean;
  const Wide distance = (deformed_expm1(-law_.s, rise) - high_slope * gap) / bend;
  return low.moments.mean + std::max(Wide(), std::min(distance, gap));
}

}  // namespace qdos::thermo
