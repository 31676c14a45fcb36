#include <fmt/format.h>

#include <algorithm>
#include <iostream>
#include <stdexcept>

#include "cli/arguments.hpp"
#include "cli/messages.hpp"
#include "cli/tables.hpp"
#include "io/csv_row.hpp"
#include "thermo/studies/studies.hpp"

namespace qdos::cli {
namespace {

constexpr std::string_view exponents_details =
    R"(SOURCE is as for `qdos thermo`, with three or more sizes of each model. The samples of a study are
averaged first. All is at q = 1. T_c is where the Binder cumulants of the smallest size that is
kept and of the largest cross, and the exponents are slopes against ln L at that cumulant.
value_error includes what is left of the drift as small sizes are dropped.

Examples:
  qdos exponents runs/sizes
  qdos exponents runs/glass --order overlap
)";

io::csv::Row exponent_row(const thermo::Exponents& set, const thermo::Fit& fit,
                          const io::csv::Origins& origins) {
  io::csv::Row row;
  row.text("quantity", fit.quantity);
  row.measured("value", fit.value, fit.error);
  row.error("statistical_error", fit.statistical_error);
  row.error("drift", fit.drift);
  row.error("chi2", fit.chi2);
  row.whole("dof", fit.dof);
  row.whole("L_min", fit.least_side);
  row.text("order", set.order);
  origins.add(row, set.system);
  return row;
}

Exit print_exponents(const Arguments& arguments) {
  std::vector<thermo::Estimate> estimates;
  thermo::Averager averager({.q = {1}});
  for_each_source(arguments, false, [&](const Source& source) {
    const levels::System& system = source.table.system;
    if (!system.side) {
      throw std::invalid_argument(system.source + " is not known to be a lattice, so it has no L");
    }
    if (std::ranges::count(system.labels, levels::sample_label, &levels::Label::name) > 0) {
      averager.add(source.table);
    } else {
      estimates.push_back(thermo::estimate_of(source.table));
    }
  });
  std::ranges::move(averager.means(), std::back_inserter(estimates));
  const std::vector<thermo::Exponents> sets =
      thermo::find_exponents(estimates, arguments.text("order"));
  io::csv::Origins origins;
  for (const thermo::Exponents& set : sets) {
    origins.include(set.system);
    if (set.remark.empty()) continue;
    const std::string line = fmt::format("{}: {}", set.system.source, set.remark);
    if (sets.size() == 1) throw std::invalid_argument(line);
    warn(line);
  }
  std::cout << exponent_row({}, {}, origins).header();
  for (const thermo::Exponents& set : sets) {
    for (const thermo::Fit& fit : set.fits) std::cout << exponent_row(set, fit, origins).cells();
  }
  return Exit::done;
}

}  // namespace

Command exponents_command() {
  return {"exponents",
          "SOURCE...",
          "Print T_c and the critical exponents from several sizes",
          {{"order", "NAME",
            "M, or an observable (default: the first order, the overlap of a glass, or M)"}},
          exponents_details,
          print_exponents};
}

}  // namespace qdos::cli
