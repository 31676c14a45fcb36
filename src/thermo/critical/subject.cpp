#include "thermo/critical/subject.hpp"

#include <fmt/format.h>

#include <cmath>
#include <utility>

#include "thermo/errors/variants.hpp"

namespace qdos::thermo {

Subject::Subject(const levels::LevelTable& table, Curve curve, bool errors_wanted)
    : table_(&table),
      curve_(std::move(curve)),
      has_errors_(errors_wanted && errors_known(table)),
      entropy_(find_entropy(curve_.entropy)),
      spectrum_(table),
      ensemble_(entropy_.canonical(spectrum_, curve_.parameter, curve_.averages)),
      scan_(scan_temperatures(*ensemble_)) {}

void Subject::vary() const {
  if (!has_errors_ || listeners_.empty()) return;
  for_each_variant(*table_, spectrum_, [&](const MovedLines& lines, double factor) {
    const Spectrum moved(lines.lines, lines.origin, spectrum_.known());
    const auto variant = entropy_.canonical(moved, curve_.parameter, curve_.averages);
    for (const Listener& listener : listeners_) listener(*variant, factor);
  });
}

void add_remark(CriticalPoint& point, std::string_view remark) {
  point.remark.append(point.remark.empty() ? "" : "; ").append(remark);
}

void remark_on_field(CriticalPoint& point) {
  if (point.ln_t && point.curve.system.family.field != 0) {
    add_remark(point, "it marks no transition, since the model has a field");
  }
}

void remark_on_cut_off(const Subject& subject, const State& state, CriticalPoint& point) {
  // In σ(H). A Gaussian's variance changes by 0.05% when it is cut off there.
  constexpr double reach = 4;
  const std::vector<levels::Level>& all = subject.table().levels;
  if (errors_known(subject.table()) || all.size() < 2) return;
  const bool rising = all.back().ln_omega > all[all.size() - 2].ln_omega;
  const double room = all.back().energy - all.front().energy - state.excitation;
  if (!rising || room > reach * state.values.sigma) return;
  add_remark(point, fmt::format("it is false if there are states past E = {:g}, where a table ends "
                                "with Omega still rising",
                                all.back().energy));
}

void add_spread(CriticalPoint& point, double ln_t_change, const Wide& value_change, double factor) {
  if (point.ln_t_error) point.ln_t_error = std::hypot(*point.ln_t_error, factor * ln_t_change);
  if (const std::optional<Wide> error = point.value_error) {
    point.value_error = sqrt(*error * *error + factor * factor * value_change * value_change);
  }
}

}  // namespace qdos::thermo
