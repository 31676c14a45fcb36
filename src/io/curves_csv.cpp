#include "io/curves_csv.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <optional>
#include <sstream>
#include <stdexcept>
#include <string_view>

#include "io/csv_row.hpp"
#include "io/text/choices.hpp"
#include "io/text/text.hpp"

namespace qdos::io {
namespace {

using csv::member;
using csv::parameter;
using csv::Row;
using thermo::Curve;
using thermo::Quantities;
using thermo::Transition;
using thermo::Wide;

std::optional<Transition> largest_transition(const Curve& curve) {
  if (curve.transitions.empty()) return std::nullopt;
  return *std::max_element(
      curve.transitions.begin(), curve.transitions.end(),
      [](const Transition& a, const Transition& b) { return a.jump() < b.jump(); });
}

std::string_view stability_name(const std::optional<thermo::Stability>& stability) {
  if (!stability) return "";
  if (*stability == thermo::Stability::stable) return "stable";
  return *stability == thermo::Stability::metastable ? "metastable" : "unstable";
}

void add_origin(Row& row, const Curve& curve) {
  row.whole("N", curve.system.spins);
  csv::add_labels(row, curve);
}

void add_scaled(Row& row, const Curve& curve, const thermo::Point& point) {
  const std::optional<thermo::Scales> known = thermo::scales_of(curve);
  const thermo::Scales scales = known.value_or(thermo::Scales{1, 1, 1, 1, 1});
  const auto add = [&](std::string_view name, const std::optional<Wide>& value, const Wide& unit) {
    row.number(name, known && value ? std::optional(*value / unit) : std::nullopt);
  };
  const Wide t = Wide::exp(point.ln_t);
  add("T_scaled_U", t * scales.a_u, scales.energy);
  add("T_scaled_S", t * scales.a_s, scales.energy);
  add("T_scaled_F", t * scales.a, scales.energy);
  add("U_scaled", point.values.energy, scales.energy);
  add("S_scaled", point.values.entropy, scales.a);
  add("F_scaled", point.values.free_energy, scales.energy);
  add("M_scaled", point.values.abs_m, scales.spins);
  add("sigma_scaled", point.values.sigma, scales.energy);
  add("N_tilde", scales.energy, scales.spins);
  add("A", scales.a, 1);
  add("A_U", scales.a_u, 1);
  add("A_S", scales.a_s, 1);
}

/// Of rows with totals, or with values for each spin.
class CurveRows {
 public:
  CurveRows(const std::vector<Curve>& curves, bool per_spin) : per_spin_(per_spin) {
    for (const Curve& curve : curves) {
      origins_.include(curve);
      for (const thermo::Observed& observed : curve.observed) {
        for (const std::string& name : thermo::column_names(observed.name, observed.form)) {
          if (std::ranges::count(columns_, name) == 0) columns_.push_back(name);
        }
      }
    }
  }

  [[nodiscard]] std::string header() const {
    return row({.entropy = thermo::Request{}.entropy, .points = {{}}}, {}, 0).header();
  }

  [[nodiscard]] Row row(const Curve& curve, const std::vector<thermo::Column>& columns,
                        std::size_t index) const {
    const thermo::Point& point = curve.points[index];
    const double spins = per_spin_ ? curve.system.spins.value_or(1) : 1;
    const auto each = [spins](const std::optional<Wide>& total, int power = 1) {
      return total && spins != 1 ? std::optional(*total / std::pow(spins, power)) : total;
    };
    Row row;
    row.number("q", parameter(curve.entropy, curve.parameter, "q"));
    row.number("T", Wide::exp(point.ln_t));
    row.number("U", each(point.values.energy));
    row.number("S", each(point.values.entropy));
    row.number("F", each(point.values.free_energy));
    row.number("M", each(point.values.abs_m));
    row.number("sigma", each(point.values.sigma));
    row.logarithm("ln_T", point.ln_t);
    row.number("C", each(point.values.heat_capacity));
    row.error("U_error", each(member(point.errors, &Quantities::energy)));
    row.error("S_error", each(member(point.errors, &Quantities::entropy)));
    row.error("F_error", each(member(point.errors, &Quantities::free_energy)));
    row.error("M_error", each(member(point.errors, &Quantities::abs_m)));
    row.error("sigma_error", each(member(point.errors, &Quantities::sigma)));
    row.error("C_error", each(member(point.errors, &Quantities::heat_capacity)));
    row.error("ln_T_error", point.ln_t_error);

    row.both("T_prime", member(point.auxiliary, &thermo::Auxiliary::ln_t_prime));
    row.number("integrand", point.auxiliary ? std::optional(Wide::exp(-point.auxiliary->ln_t_renyi))
                                            : std::nullopt);
    row.both("T_dual", member(point.auxiliary, &thermo::Auxiliary::ln_t_dual));
    row.text("branch", stability_name(point.stability));
    const std::optional<Transition> largest = largest_transition(curve);
    row.both("T_transition", member(largest, &Transition::ln_t));
    row.error("ln_T_transition_error", member(largest, &Transition::ln_t_error));
    row.number("U_jump", largest ? each(largest->jump()) : std::nullopt);
    add_scaled(row, curve, point);
    add_origin(row, curve);

    const auto add = [&](std::string_view name, int power, const auto& pick) {
      row.measured(name, each(pick(point.values), power),
                   point.errors ? each(pick(*point.errors), power) : std::nullopt);
    };
    for (std::size_t k = 0; const levels::Moment& moment : levels::moment_list) {
      add(moment.column, moment.power, [k = k++](const Quantities& values) {
        return values.moments ? std::optional((*values.moments)[k]) : std::nullopt;
      });
    }
    for (std::size_t k = 0; const std::string& name : derived_) {
      add(name, thermo::is_extensive(name) ? 1 : 0, [k = k++](const Quantities& values) {
        return k < values.derived.size() ? values.derived[k] : std::nullopt;
      });
    }
    for (const std::string& name : columns_) {
      const auto column = std::ranges::find(columns, name, &thermo::Column::name);
      if (column == columns.end() || index >= column->values.size()) {
        row.measured(name, std::nullopt, std::nullopt);
        continue;
      }
      const int power = column->extensive ? 1 : 0;
      row.measured(name, each(column->values[index], power), each(column->errors[index], power));
    }
    origins_.add(row, curve);
    return row;
  }

 private:
  bool per_spin_;
  std::vector<std::string> derived_ = thermo::derived_names();
  std::vector<std::string> columns_;
  csv::Origins origins_;
};

Row transition_row(const Curve& curve, const Transition& transition, const csv::Origins& origins,
                   bool per_spin) {
  const double spins = per_spin ? curve.system.spins.value_or(1) : 1;
  const auto each = [spins](const std::optional<Wide>& total) {
    return total ? std::optional(*total / spins) : total;
  };
  Row row;
  row.number("q", parameter(curve.entropy, curve.parameter, "q"));
  row.both("T", transition.ln_t);
  row.error("ln_T_error", transition.ln_t_error);
  row.number("U_below", each(transition.below.energy));
  row.number("U_above", each(transition.above.energy));
  row.number("U_jump", each(transition.jump()));
  row.error("U_jump_error", each(transition.jump_error));
  row.number("S_below", each(transition.below.entropy));
  row.number("S_above", each(transition.above.entropy));
  row.number("M_below", each(transition.below.abs_m));
  row.number("M_above", each(transition.above.abs_m));
  row.number("F", each(transition.below.free_energy));
  add_origin(row, curve);
  origins.add(row, curve.system);
  return row;
}

Row histogram_row(const levels::LevelTable& table, double ln_t, const thermo::Histogram::Bar& bar,
                  const HistogramStyle& style, const csv::Origins& origins) {
  const double spins = style.per_spin ? table.system.spins.value_or(1) : 1;
  const Wide probability = Wide::exp(bar.ln_probability);
  Row row;
  row.number("T", Wide::exp(ln_t));
  row.number(style.of_m ? "m" : "energy", bar.value / spins);
  row.measured("probability", probability,
               bar.ln_error ? std::optional(probability * *bar.ln_error) : std::nullopt);
  row.logarithm("ln_probability", bar.ln_probability);
  if (style.of_m) row.number("F", bar.free_energy / spins);
  row.whole("N", table.system.spins);
  row.text("unfinished", table.finished ? "0" : "1");
  origins.add(row, table.system);
  return row;
}

Row collapse_row(const thermo::Collapse& collapse) {
  Row row;
  row.number("q", parameter(collapse.entropy, collapse.parameter, "q"));
  row.number("kappa", parameter(collapse.entropy, collapse.parameter, "kappa"));
  row.text("entropy", collapse.entropy);
  row.text("quantity", collapse.quantity);
  row.text("sizes", std::to_string(collapse.sizes));
  row.error("merit", collapse.merit);
  return row;
}

}  // namespace

void csv::Origins::include(const levels::System& system) {
  for (const levels::Label& label : system.labels) {
    if (std::ranges::count(labels_, label.name) == 0) labels_.push_back(label.name);
  }
}

void csv::Origins::add(Row& row, const levels::System& system) const {
  row.text("source", text_cell(system.source));
  row.whole("L", system.side);
  for (const std::string& name : labels_) {
    const auto label = std::ranges::find(system.labels, name, &levels::Label::name);
    row.text(name, label == system.labels.end() ? "" : label_cell(label->value));
  }
}

void csv::Origins::include(const Curve& curve) {
  include(curve.system);
  means_ |= curve.samples.has_value();
}

void csv::Origins::add(Row& row, const Curve& curve) const {
  add(row, curve.system);
  if (!means_) return;
  row.whole("samples", curve.samples);
  row.whole("unfinished_samples", curve.unfinished_samples);
}

std::string csv::curve_name(const Curve& curve) {
  std::string labels;
  for (const auto& [name, value] : curve.system.labels)
    labels += fmt::format("{} = {}, ", name, value);
  return fmt::format("{}{}{} = {:g}", labels,
                     curve.system.spins ? fmt::format("N = {}, ", *curve.system.spins) : "",
                     thermo::parameter_name(curve.entropy), curve.parameter);
}

void csv::add_labels(Row& row, const Curve& curve) {
  row.number("kappa", parameter(curve.entropy, curve.parameter, "kappa"));
  row.text("entropy", curve.entropy);
  row.text("averages", curve.ensemble == thermo::Ensemble::canonical
                           ? word_of(curve.averages, averages_words)
                           : "");
  row.text("ensemble", word_of(curve.ensemble, ensemble_words));
  row.text("unfinished", curve.finished ? "0" : "1");
}

std::string format_number(const Wide& value, int digits) {
  const double plain = value.to_double();
  if (value == 0) return "0";
  if (std::isnan(plain)) return "";
  if (std::isnormal(plain)) return fmt::format("{:.{}g}", plain, digits);
  // Such a number came from its logarithm, whose whole part has used up some of a double's digits.
  const double log10 = value.ln() / std::numbers::ln10;
  digits = std::clamp(14 - static_cast<int>(std::log10(std::abs(log10))), 1, digits);
  double exponent = std::floor(log10);
  std::string mantissa = fmt::format("{:.{}g}", std::pow(10.0, log10 - exponent), digits);
  if (mantissa == "10" || mantissa == "1e+01") {
    mantissa.resize(1);
    ++exponent;
  }
  return fmt::format("{}{}e{:+.0f}", value < 0 ? "-" : "", mantissa, exponent);
}

std::vector<std::string> curve_columns() {
  std::istringstream header(CurveRows({}, false).header());
  std::vector<std::string> names;
  for (std::string name; std::getline(header, name, ',');) names.emplace_back(trim(name));
  return names;
}

void write_curves_csv(std::ostream& out, const std::vector<Curve>& curves, bool per_spin) {
  const CurveRows rows(curves, per_spin);
  out << rows.header();
  for (const Curve& curve : curves) {
    const std::vector<thermo::Column> columns = thermo::columns_of(curve);
    for (std::size_t k = 0; k < curve.points.size(); ++k)
      out << rows.row(curve, columns, k).cells();
  }
}

void write_transitions_csv(std::ostream& out, const std::vector<Curve>& curves, bool per_spin) {
  csv::Origins origins;
  for (const Curve& curve : curves) origins.include(curve.system);
  out << transition_row({thermo::Request{}.entropy}, {}, origins, false).header();
  for (const Curve& curve : curves) {
    for (const Transition& transition : curve.transitions) {
      out << transition_row(curve, transition, origins, per_spin).cells();
    }
  }
}

void write_collapse_csv(std::ostream& out, const std::vector<thermo::Collapse>& collapses) {
  out << collapse_row({thermo::Request{}.entropy, 1, ""}).header();
  for (const thermo::Collapse& collapse : collapses) out << collapse_row(collapse).cells();
}

void write_histograms_csv(std::ostream& out, const std::vector<levels::LevelTable>& tables,
                          const std::vector<std::vector<thermo::Histogram>>& histograms,
                          HistogramStyle style) {
  csv::Origins origins;
  for (const levels::LevelTable& table : tables) origins.include(table.system);
  out << histogram_row({}, 0, {}, style, origins).header();
  for (std::size_t k = 0; k < tables.size(); ++k) {
    for (const thermo::Histogram& histogram : histograms.at(k)) {
      for (const thermo::Histogram::Bar& bar : histogram.bars) {
        out << histogram_row(tables[k], histogram.ln_t, bar, style, origins).cells();
      }
    }
  }
}

void write_phi_csv(std::ostream& out, const std::vector<levels::LevelTable>& tables) {
  std::string text = "N,bin,x,phi,phi_error,unfinished\n";
  for (const levels::LevelTable& table : tables) {
    if (!table.system.spins) throw std::invalid_argument("phi needs the number of spins");
    const double spins = *table.system.spins;
    const double energy_scale = spins * thermo::n_tilde(table.system);
    const bool errors = thermo::errors_known(table);
    for (const levels::Level& level : table.levels) {
      text += fmt::format(
          "{},{},{},{},{},{}\n", *table.system.spins, level.bin,
          format_number(level.energy / energy_scale), format_number(level.ln_omega / spins),
          errors ? format_number(level.ln_omega_error / spins, 4) : "", table.finished ? 0 : 1);
    }
  }
  out << text;
}

std::vector<std::string> describe_transitions(const std::vector<Curve>& curves) {
  std::vector<std::string> lines;
  for (const Curve& curve : curves) {
    const std::optional<Transition> largest = largest_transition(curve);
    if (!largest) continue;
    const double error = largest->ln_t_error.value_or(0);
    const std::size_t count = curve.transitions.size();
    lines.push_back(fmt::format("{}: Maxwell jump at T = {}{}, from U = {} to {}{}",
                                csv::curve_name(curve), format_number(Wide::exp(largest->ln_t), 6),
                                error > 0 ? fmt::format(" +/- {:.2g}%", 100 * error) : "",
                                format_number(largest->below.energy, 6),
                                format_number(largest->above.energy, 6),
                                count > 1 ? fmt::format(" (the largest of {})", count) : ""));
  }
  return lines;
}

}  // namespace qdos::io
