#include "qdos/thermo/curve.hpp"

#include <algorithm>
#include <memory>
#include <optional>
#include <stdexcept>
#include <utility>

#include "thermo/curves/error_method.hpp"
#include "thermo/curves/microcanonical.hpp"
#include "thermo/curves/trace.hpp"
#include "thermo/entropies/entropy.hpp"
#include "thermo/errors/spread.hpp"
#include "thermo/errors/variants.hpp"

namespace qdos::thermo {
namespace {

void trace_canonical(const levels::LevelTable& table, const Entropy& entropy,
                     const Request& request, std::optional<ErrorMethod> errors,
                     std::vector<Curve>& curves) {
  const Spectrum spectrum(table);
  const auto ensemble = [&](const Spectrum& data, const Curve& curve) {
    return entropy.canonical(data, curve.parameter, curve.averages);
  };
  std::vector<Trace> traces;
  traces.reserve(curves.size());
  for (const Curve& curve : curves) {
    traces.emplace_back(*ensemble(spectrum, curve), request, errors.has_value(), curve);
  }
  const double slack = largest_move(table);
  if (errors && (!table.deviations.empty() || slack > 0)) {
    const MovedLines unmoved{spectrum.lines(), spectrum.ground_energy()};
    const MovedBlocks own(spectrum, unmoved, slack);
    for (Trace& trace : traces) {
      const auto power = ensemble(spectrum, trace.curve())->power_entropy();
      if (power && errors == ErrorMethod::nearby_states) trace.prepare_nearby(*power, own);
    }
    for_each_variant(table, spectrum, [&](const MovedLines& lines, double factor) {
      const MovedBlocks moved(spectrum, lines, slack);
      std::optional<Spectrum> data;
      for (Trace& trace : traces) {
        std::unique_ptr<Canonical> variant;
        const auto build = [&]() -> Canonical& {
          if (!data) data.emplace(lines.lines, lines.origin, spectrum.known());
          if (!variant) variant = ensemble(*data, trace.curve());
          return *variant;
        };
        trace.vary(moved, build, factor);
      }
    });
  }
  for (std::size_t i = 0; i < curves.size(); ++i) curves[i] = std::move(traces[i]).finish();
}

/// The whole spectrum may lie higher or lower by the rounding.
void add_rounding(double rounding, Curve& curve) {
  for (Point& point : curve.points) {
    if (!point.errors || rounding == 0) continue;
    add_spread(*point.errors, {}, {.energy = rounding, .free_energy = rounding});
  }
}

}  // namespace

bool errors_known(const levels::LevelTable& table) {
  const auto exact = [&](const levels::Level& level) {
    // Another program's table has no lattice and no ground state.
    return level.ln_omega_error == 0 && (level.count || table.system.dimension || table.ground);
  };
  return !table.deviations.empty() || (table.finished && std::ranges::all_of(table.levels, exact));
}

std::vector<Curve> empty_curves(const levels::LevelTable& table, const Request& request) {
  check_request(request);
  if (table.levels.empty()) throw std::invalid_argument("the table has no levels");
  const Entropy entropy = find_entropy(request.entropy);
  const Averages averages =
      request.averages == Averages::escort ? entropy.averages.front() : request.averages;
  std::vector<Curve> curves;
  for (const double parameter : entropy.parameter == "q" ? request.q : request.kappa) {
    curves.push_back(
        {request.entropy, parameter, averages, request.ensemble, table.system, table.finished});
  }
  return curves;
}

std::vector<Curve> compute_curves(const levels::LevelTable& table, const Request& request) {
  return compute_curves(table, request, ErrorMethod::nearby_states);
}

std::vector<Curve> compute_curves(const levels::LevelTable& table, const Request& request,
                                  ErrorMethod method) {
  std::vector<Curve> curves = empty_curves(table, request);
  const Entropy entropy = find_entropy(request.entropy);
  const bool errors = request.errors && errors_known(table);
  if (request.ensemble == Ensemble::canonical) {
    trace_canonical(table, entropy, request, errors ? std::optional(method) : std::nullopt, curves);
  } else {
    const MicrocanonicalData data{smooth_profiles(table, errors), KnownMeans::of(table), errors};
    for (Curve& curve : curves) {
      curve.points = microcanonical_points(data, entropy, curve.parameter, request);
    }
  }
  for (Curve& curve : curves) add_rounding(table.system.rounding.value_or(0), curve);
  return curves;
}

}  // namespace qdos::thermo
