// One table under one entropy, as the searches for critical points see it.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string_view>
#include <vector>

#include "qdos/thermo/critical.hpp"
#include "thermo/curves/temperature_scan.hpp"
#include "thermo/entropies/entropy.hpp"

namespace qdos::thermo {

/// Some quantity of a state, if it has one.
using QuantityOf = std::function<std::optional<Wide>(const State&)>;

/// Errors need every variant of the table, and those are dear to build. So each search leaves a
/// listener, and one pass serves them all.
class Subject {
 public:
  using Listener = std::function<void(Canonical& variant, double factor)>;

  /// The table must outlive the subject.
  Subject(const levels::LevelTable& table, Curve curve, bool errors_wanted);
  Subject(Subject&&) = delete;

  [[nodiscard]] const levels::LevelTable& table() const { return *table_; }
  [[nodiscard]] const Curve& curve() const { return curve_; }
  [[nodiscard]] bool has_errors() const { return has_errors_; }
  [[nodiscard]] Canonical& ensemble() { return *ensemble_; }
  [[nodiscard]] const TemperatureScan& scan() const { return scan_; }

  void listen(Listener listener) { listeners_.push_back(std::move(listener)); }
  /// Shows each variant to each listener, if there are errors.
  void vary() const;

 private:
  const levels::LevelTable* table_;
  Curve curve_;
  bool has_errors_;
  Entropy entropy_;
  Spectrum spectrum_;
  std::unique_ptr<Canonical> ensemble_;
  TemperatureScan scan_;
  std::vector<Listener> listeners_;
};

void add_remark(CriticalPoint& point, std::string_view remark);

/// For a crossing of the cumulants of M.
void remark_on_field(CriticalPoint& point);

/// A table of unknown origin may have been cut off, which makes a peak of its own. Says so if it
/// ends with Ω still rising, at an energy that matters in this state.
void remark_on_cut_off(const Subject& subject, const State& state, CriticalPoint& point);

/// Widens a point's errors in quadrature.
void add_spread(CriticalPoint& point, double ln_t_change, const Wide& value_change, double factor);

}  // namespace qdos::thermo
