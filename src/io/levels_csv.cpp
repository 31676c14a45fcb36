#include "io/levels_csv.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <ostream>
#include <string>

namespace qdos::io {
namespace {

template <class T>
std::string cell(const std::optional<T>& value) {
  return value ? fmt::format("{}", *value) : "";
}

std::string cell(double value) { return std::isnan(value) ? "" : fmt::format("{}", value); }

std::string cell(const levels::Level& level, int power) {
  return level.moments ? cell((*level.moments)[levels::moment_index(power)]) : "";
}

}  // namespace

void write_levels_csv(std::ostream& out, const levels::LevelTable& table) {
  const bool counted = std::ranges::any_of(
      table.levels, [](const levels::Level& level) { return level.count.has_value(); });
  out << "bin,energy,ln_omega,ln_omega_error,abs_m" << (counted ? ",count" : "")
      << (table.finished ? "" : ",unfinished");
  for (const levels::Moment& moment : levels::moment_list) out << ',' << moment.name;
  std::vector<const levels::Observable*> orders;
  for (const levels::Observable& observable : table.observables) {
    if (observable.form != levels::Form::order) continue;
    orders.push_back(&observable);
    out << fmt::format(",{0},{0}_2,{0}_4", observable.name);
  }
  out << '\n';
  for (std::size_t row = 0; const levels::Level& level : table.levels) {
    out << fmt::format("{},{},{},{},{}", level.bin, level.energy, level.ln_omega,
                       cell(level.ln_omega_error), cell(level.abs_m));
    if (counted) out << ',' << cell(level.count);
    if (!table.finished) out << ",1";
    for (const levels::Moment& moment : levels::moment_list)
      out << ',' << cell(level, moment.power);
    for (const levels::Observable* order : orders) {
      const levels::Level& own = order->levels.at(row);
      out << fmt::format(",{},{},{}", cell(own.abs_m), cell(own, 2), cell(own, 4));
    }
    ++row;
    out << '\n';
  }
}

void write_joint_csv(std::ostream& out, const levels::LevelTable& table) {
  out << "energy,m,ln_omega\n";
  for (const auto& [energy, m, ln_omega] : table.joint)
    out << fmt::format("{},{},{}\n", energy, m, ln_omega);
}

void write_windows_csv(std::ostream& out, const std::vector<methods::WindowReport>& windows) {
  out << "first_bin,last_bin,steps,acceptance,variance_share,sides,samples\n";
  for (const methods::WindowReport& window : windows) {
    out << fmt::format("{},{},{},{},{},{},{}\n", window.first_bin, window.last_bin, window.steps,
                       window.acceptance, window.variance_share, cell(window.sides),
                       cell(window.samples));
  }
}

}  // namespace qdos::io
