#include "io/critical_csv.hpp"

#include <fmt/format.h>

#include "io/csv_row.hpp"

namespace qdos::io {
namespace {

using csv::Row;
using thermo::Wide;
using thermo::Zeros;

Row critical_row(const thermo::CriticalPoint& point, const csv::Origins& origins, bool per_spin) {
  const thermo::Curve& curve = point.curve;
  const bool extensive = point.quantity.ends_with("_peak") || point.quantity == "latent_heat";
  const auto each = [&](const std::optional<Wide>& total) {
    return total && per_spin && extensive ? std::optional(*total / curve.system.spins.value())
                                          : total;
  };
  const auto t = point.ln_t ? std::optional(Wide::exp(*point.ln_t)) : std::nullopt;
  Row row;
  row.number("q", csv::parameter(curve.entropy, curve.parameter, "q"));
  row.whole("N", curve.system.spins);
  row.text("quantity", point.quantity);
  row.number("T", t);
  row.error("T_error",
            t && point.ln_t_error ? std::optional(*t * *point.ln_t_error) : std::nullopt);
  row.measured("value", each(point.value), each(point.value_error));
  row.whole("N_next", point.next_spins);
  row.logarithm("ln_T", point.ln_t);
  row.error("ln_T_error", point.ln_t_error);
  csv::add_labels(row, curve);
  origins.add(row, curve);
  return row;
}

Row zero_row(const Zeros& set, std::size_t index, const thermo::Zero& zero,
             const csv::Origins& origins) {
  Row row;
  row.whole("N", set.system.spins);
  row.text("beta_real", fmt::format("{}", zero.beta.real()));
  row.text("beta_imag", fmt::format("{}", zero.beta.imag()));
  row.error("beta_real_error", zero.real_error);
  row.error("beta_imag_error", zero.imag_error);
  row.text("index", std::to_string(index + 1));
  row.text("unfinished", set.finished ? "0" : "1");
  origins.add(row, set.system);
  return row;
}

std::string ending(const Zeros& found) {
  switch (found.end) {
    case Zeros::End::unresolved:
      return fmt::format(
          "from Im beta = {:.4g} on, the table's errors could hide a zero or make a false one",
          found.reach);
    case Zeros::End::period:
      return fmt::format("those past Im beta = {:.4g} only mirror and repeat them", found.reach);
    case Zeros::End::effort:
      return fmt::format("the search was given up at Im beta = {:.4g}", found.reach);
    case Zeros::End::errors_unknown:
      return "the table's errors are unknown, so zeros may be missing, and any may be noise";
    default:
      return found.least_real > 0 ? "there are no others in that range"
                                  : "there are no others at positive temperatures";
  }
}

}  // namespace

void write_critical_csv(std::ostream& out, const std::vector<thermo::CriticalPoint>& points,
                        bool per_spin) {
  csv::Origins origins;
  for (const thermo::CriticalPoint& point : points) origins.include(point.curve);
  out << critical_row({{thermo::Request{}.entropy}, ""}, origins, false).header();
  for (const thermo::CriticalPoint& point : points) {
    out << critical_row(point, origins, per_spin).cells();
  }
}

std::vector<std::string> describe_critical(const std::vector<thermo::CriticalPoint>& points) {
  std::vector<std::string> lines;
  for (const thermo::CriticalPoint& point : points) {
    if (point.remark.empty()) continue;
    lines.push_back(fmt::format(
        "{}: {}: {}{}: {}", point.curve.system.source, csv::curve_name(point.curve), point.quantity,
        point.next_spins ? fmt::format(" with N = {}", *point.next_spins) : "", point.remark));
  }
  return lines;
}

void write_zeros_csv(std::ostream& out, const std::vector<Zeros>& sets) {
  csv::Origins origins;
  for (const Zeros& set : sets) origins.include(set.system);
  out << zero_row({}, 0, {}, origins).header();
  for (const Zeros& set : sets) {
    for (std::size_t k = 0; k < set.zeros.size(); ++k) {
      out << zero_row(set, k, set.zeros[k], origins).cells();
    }
  }
}

std::vector<std::string> describe_zeros(const Zeros& found) {
  std::vector<std::string> lines;
  if (found.noise_guessed) {
    lines.emplace_back(
        "the table is not exact and has no deviations, so its errors are a guess from the "
        "roughness of ln Omega");
  }
  if (found.least_real > 0) {
    lines.push_back(
        fmt::format("only Re beta >= {:.4g} was searched, since levels past the table's last could "
                    "matter below that",
                    found.least_real));
  }
  if (const std::size_t count = found.zeros.size(); found.end != Zeros::End::count) {
    lines.push_back(fmt::format("{} zero{}; {}", count, count == 1 ? "" : "s", ending(found)));
  }
  return lines;
}

}  // namespace qdos::io
