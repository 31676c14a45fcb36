#include <fmt/format.h>

#include <algorithm>
#include <iostream>
#include <stdexcept>
#include <utility>

#include "cli/arguments.hpp"
#include "cli/messages.hpp"
#include "cli/source.hpp"
#include "cli/tables.hpp"
#include "io/critical_csv.hpp"
#include "io/curves_csv.hpp"
#include "qdos/io/values.hpp"
#include "thermo/histogram.hpp"
#include "thermo/scaling.hpp"
#include "thermo/studies/studies.hpp"

namespace qdos::cli {
namespace {

constexpr std::string_view thermo_details =
    R"(SOURCE is a run folder, a list of sizes, a study, a dos.h5, or another program's text
table of energy and density of states. LIST is 0.6,1,1.4 or 0.1:1.9:0.1. Without --q or
--kappa, the run's own thermodynamics section gives the defaults, or else q = 1. Without
--temperatures, --histogram is at the T where two peaks of P(E) are equally high, or else C peaks.
Maxwell jumps are also reported on stderr.

Examples:
  qdos thermo runs/chain --q 0.6,1,1.4 > curves.csv
  qdos thermo runs/chain --q 0.6 --branches
  qdos thermo runs/chain --entropy kaniadakis --kappa 0.1 --temperatures 1:10:0.5
  qdos thermo runs/sizes --q 0.9,1,1.1 --collapse
  qdos thermo runs/sizes --q 1 --critical
  qdos thermo runs/glass --average --critical
  qdos thermo runs/potts --histogram
  qdos thermo runs/square --field 0:6:0.5 --temperatures 1 --per-spin
  qdos thermo wang_landau.dat --values ln --ground-states 2 --q 1
  qdos thermo muca.dat --values minus-ln --columns 1,2 --block last --spins 256 --q 1
)";

using FlagNames = std::initializer_list<std::string_view>;

void refuse(const Arguments& arguments, FlagNames flags, std::string_view reason) {
  for (const std::string_view flag : flags) {
    if (arguments.has(flag)) throw std::invalid_argument(fmt::format("--{} {}", flag, reason));
  }
}

void require_q_of_1(const Arguments& arguments, const std::string& flags) {
  if (arguments.value("q", io::parse_list).value_or(std::vector{1.0}) == std::vector{1.0}) return;
  refuse(arguments, {"q"}, "must be 1 with " + flags + ", which is Boltzmann's");
}

void refuse_clashes(const Arguments& arguments) {
  if (arguments.has("phi")) {
    refuse(arguments,
           {"q", "kappa", "entropy", "temperatures", "averages", "ensemble", "branches",
            "transitions", "collapse", "critical", "histogram", "m-histogram", "per-spin", "field"},
           "does not go with --phi");
  }
  if (arguments.has("average")) {
    refuse(arguments, {"branches", "transitions", "collapse", "histogram", "m-histogram", "phi"},
           "does not go with --average");
  }
  if (arguments.has("average") && arguments.has("critical")) {
    // The mean of curves that jump has a step for each sample, and no peak to find.
    refuse(arguments, {"kappa", "entropy"}, "does not go with --average --critical");
    require_q_of_1(arguments, "--average --critical");
  }
  if (arguments.has("histogram"))
    refuse(arguments, {"m-histogram"}, "does not go with --histogram");
  for (const std::string flag : {"histogram", "m-histogram"}) {
    if (!arguments.has(flag)) continue;
    refuse(arguments,
           {"kappa", "entropy", "averages", "ensemble", "branches", "transitions", "collapse",
            "critical"},
           "does not go with --" + flag);
    require_q_of_1(arguments, "--" + flag);
  }
  if (arguments.has("collapse")) {
    refuse(arguments, {"temperatures", "branches", "transitions", "per-spin", "field"},
           "does not go with --collapse");
  }
  if (arguments.has("transitions")) {
    refuse(arguments, {"temperatures", "branches"}, "does not go with --transitions");
  }
  if (arguments.has("critical")) {
    refuse(arguments, {"temperatures", "branches", "transitions", "collapse"},
           "does not go with --critical");
  }
}

thermo::Request make_request(const Arguments& arguments,
                             const std::optional<thermo::Request>& stored) {
  thermo::Request request;
  if (!arguments.has("q") && !arguments.has("kappa")) request = stored.value_or(request);
  request.q = arguments.value("q", io::parse_list).value_or(request.q);
  request.kappa = arguments.value("kappa", io::parse_list).value_or(request.kappa);
  if (arguments.has("kappa") && !arguments.has("q")) request.entropy = "kaniadakis";
  request.entropy = io::lower(arguments.text("entropy").value_or(request.entropy));
  request.ln_temperatures =
      arguments.value("temperatures", io::parse_ln_list).value_or(request.ln_temperatures);
  request.averages = arguments.value("averages", io::parse_averages).value_or(request.averages);
  request.ensemble = arguments.value("ensemble", io::parse_ensemble).value_or(request.ensemble);
  request.branches |= arguments.has("branches");
  request.errors &= !arguments.has("no-errors") && !arguments.has("collapse");
  if (request.q.empty() && request.kappa.empty() && request.entropy != "kaniadakis")
    request.q = {1};

  if (arguments.has("collapse") || arguments.has("transitions") || arguments.has("critical")) {
    if (request.ensemble != thermo::Ensemble::canonical) {
      refuse(arguments, {"critical"}, "needs the canonical ensemble");
      throw std::invalid_argument("--collapse and --transitions need the canonical ensemble");
    }
    request.ln_temperatures.clear();
    request.branches = false;
  }
  try {
    thermo::check_request(request);
  } catch (const std::invalid_argument& error) {
    throw std::invalid_argument(fmt::format("--{}", error.what()));
  }
  return request;
}

/// Where P(E) has two peaks of equal height, or else where it is widest.
double telling_ln_t(const levels::LevelTable& table) {
  if (const auto found = thermo::find_first_order(table)) return found->value.ln_t;
  const auto peak = thermo::find_critical_points({table}, {.q = {1}, .errors = false}).at(0).ln_t;
  if (peak) return *peak;
  throw std::invalid_argument(table.system.source + " has no peak of C; give --temperatures");
}

void print_histograms(const Arguments& arguments, const Sources& sources) {
  const auto given = arguments.value("temperatures", io::parse_ln_list);
  const bool of_m = arguments.has("m-histogram");
  std::vector<std::vector<thermo::Histogram>> histograms;
  for (const levels::LevelTable& table : sources.tables) {
    if (of_m) require_joint(table, table.system.source);
    std::vector<thermo::Histogram>& own = histograms.emplace_back();
    for (const double ln_t : given ? *given : std::vector{telling_ln_t(table)}) {
      own.push_back(of_m ? thermo::magnetization_histogram(table, ln_t)
                         : thermo::histogram_at(table, ln_t, !arguments.has("no-errors")));
    }
  }
  io::write_histograms_csv(std::cout, sources.tables, histograms,
                           {of_m, arguments.has("per-spin")});
}

void print_critical(const std::vector<thermo::CriticalPoint>& points, const Arguments& arguments) {
  io::write_critical_csv(std::cout, points, arguments.has("per-spin"));
  for (const std::string& line : io::describe_critical(points)) note(line);
}

Exit print_means(const Arguments& arguments) {
  std::optional<thermo::Averager> averager;
  for_each_source(arguments, false, [&](const Source& source) {
    if (!source.table.system.spins)
      refuse(arguments, {"average"}, "needs the number of spins; give --spins");
    if (!averager) {
      const thermo::Request request =
          make_request(arguments, arguments.has("critical") ? std::nullopt : source.request);
      if (request.ensemble != thermo::Ensemble::canonical)
        refuse(arguments, {"average"}, "needs the canonical ensemble");
      averager.emplace(request);
    }
    averager->add(source.table);
  });
  std::vector<thermo::Estimate> means = averager.value().means();
  if (arguments.has("critical")) {
    print_critical(thermo::find_critical_points(means), arguments);
    return Exit::done;
  }
  std::vector<thermo::Curve> curves;
  curves.reserve(means.size());
  for (thermo::Estimate& mean : means) curves.push_back(std::move(mean.curve));
  io::write_curves_csv(std::cout, curves, arguments.has("per-spin"));
  return Exit::done;
}

Exit print_thermodynamics(const Arguments& arguments) {
  refuse_clashes(arguments);
  if (arguments.has("average")) return print_means(arguments);
  const Sources sources = load_sources(arguments);
  const auto sized = [](const levels::LevelTable& table) { return table.system.spins.has_value(); };
  if (!std::ranges::all_of(sources.tables, sized)) {
    refuse(arguments, {"phi", "collapse", "per-spin"}, "needs the number of spins; give --spins");
  }
  if (sources.tables.size() < 2) refuse(arguments, {"collapse"}, "needs two or more sizes");
  if (arguments.has("phi")) {
    io::write_phi_csv(std::cout, sources.tables);
    return Exit::done;
  }
  if (arguments.has("histogram") || arguments.has("m-histogram")) {
    print_histograms(arguments, sources);
    return Exit::done;
  }

  const thermo::Request request = make_request(arguments, sources.request);
  const bool per_spin = arguments.has("per-spin");
  if (arguments.has("critical")) {
    print_critical(thermo::find_critical_points(sources.tables, request), arguments);
    return Exit::done;
  }
  std::vector<thermo::Curve> curves;
  for (const levels::LevelTable& table : sources.tables) {
    std::ranges::move(thermo::compute_curves(table, request), std::back_inserter(curves));
  }
  if (arguments.has("collapse")) {
    io::write_collapse_csv(std::cout, thermo::measure_collapse(curves));
  } else if (arguments.has("transitions")) {
    io::write_transitions_csv(std::cout, curves, per_spin);
  } else {
    io::write_curves_csv(std::cout, curves, per_spin);
    for (const std::string& line : io::describe_transitions(curves)) note(line);
  }
  return Exit::done;
}

}  // namespace

Command thermo_command() {
  return {"thermo",
          "SOURCE...",
          "Print thermodynamic curves as CSV",
          with_text_table_flags(
              {{"q", "LIST", "the entropic indices"},
               {"temperatures", "LIST", "default: a grid that resolves each curve"},
               {"averages", "NAME", "escort (default), standard or unnormalized"},
               {"ensemble", "NAME", "canonical (default) or microcanonical"},
               {"entropy", "NAME", "tsallis (default), renyi or kaniadakis"},
               {"kappa", "LIST", "the parameters of the Kaniadakis entropy, in place of --q"},
               {"branches", "", "the raw loops, instead of the Maxwell construction"},
               {"no-errors", "", "skip the standard errors"},
               {"per-spin", "", "divide the totals by N"},
               {"average", "", "take the means over the samples of each model and size"},
               {"field", "LIST", "at these uniform fields, from a table of energy and M"},
               {"transitions", "", "print the Maxwell jumps instead"},
               {"collapse", "", "print how well the sizes collapse instead"},
               {"critical", "", "print peaks, latent heats and Binder crossings instead"},
               {"histogram", "", "print the distribution of the energy at q = 1 instead"},
               {"m-histogram", "", "print that of M, and F(M), from a table of energy and M"},
               {"phi", "", "print the scaled density of states instead"}}),
          thermo_details,
          print_thermodynamics};
}

}  // namespace qdos::cli
