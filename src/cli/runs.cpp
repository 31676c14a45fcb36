// The commands that show what a study is made of.
#include <fmt/format.h>

#include <iostream>
#include <stdexcept>

#include "cli/arguments.hpp"
#include "cli/source.hpp"
#include "cli/study/stored.hpp"
#include "io/csv_row.hpp"
#include "io/text/choices.hpp"
#include "model/convention.hpp"
#include "model/crystal.hpp"
#include "model/terms.hpp"

namespace qdos::cli {
namespace {

constexpr std::string_view runs_details =
    R"(The state of a run is finished, failed or pending. Any command takes its `source` as if that
were a folder, and `thermo`, `zeros` and `exponents` take the start of one for all that share it.

Examples:
  qdos runs runs/glass
  qdos runs runs/glass/N64
  qdos dos runs/glass/N64/sample3
)";

constexpr std::string_view couplings_details =
    R"(SOURCE is a run folder, a dos.h5 or a run of a study, which need not have begun. Each line is
`i j J`, or `i i h` for a field. With model.strength and model.field worked in, the list is a
model.couplings for the same kind of site and convention.

Example:
  qdos couplings runs/glass/N64/sample3 > sample3.txt
)";

Exit list_runs(const Arguments& arguments) {
  const std::string& path = arguments.operands().front();
  if (!StoredStudy::folder_of(path)) throw std::invalid_argument(path + " is no study");
  const StoredStudy study(path);
  io::csv::Origins origins;
  for (const StoredStudy::Run& run : study.runs()) {
    const model::Spec& spec = run.own->input.model;
    levels::System system{.source = study.path_of(run), .labels = run.labels()};
    if (spec.interaction != model::Interaction::edge_list) system.side = spec.sides[0];
    origins.include(system);
    const io::Ending ending =
        run.ending != nullptr ? *run.ending : io::Ending{.method = run.own->input.method.name};
    io::csv::Row row;
    origins.add(row, system);
    row.whole("N", spec.spins());
    row.text("method", io::word_of(ending.method, io::method_words));
    row.text("state", run.ending == nullptr    ? "pending"
                      : ending.failure.empty() ? "finished"
                                               : "failed");
    row.text("cause", io::csv::text_cell(ending.failure));
    std::cout << (&run == &study.runs().front() ? row.header() : "") << row.cells();
  }
  return Exit::done;
}

Exit print_couplings(const Arguments& arguments) {
  const std::string& path = arguments.operands().front();
  const io::RunInput input =
      StoredStudy::folder_of(path) ? StoredStudy(path).only_run().input() : load_source(path).input;
  model::Spec spec = input.model;
  if (spec.interaction != model::Interaction::edge_list) spec = model::as_edge_list(spec);
  if (spec.pair_energy.size() > 1) {
    throw std::invalid_argument(
        path + ": an edge list cannot tell shells with their own pair_energy apart");
  }
  std::vector<bool> named(spec.spins());
  for (const model::Term& term : model::stated_terms(spec)) {
    std::cout << fmt::format("{} {} {}\n", input.labels.of(term.i), input.labels.of(term.j),
                             term.coupling);
    named[term.i] = named[term.j] = true;
  }
  for (int site = 0; site < spec.spins(); ++site) {
    if (!named[site]) std::cout << fmt::format("{0} {0} 0\n", input.labels.of(site));
  }
  return Exit::done;
}

}  // namespace

Command runs_command() {
  return {"runs", "STUDY", "List the runs of a study as CSV", {}, runs_details, list_runs};
}

Command couplings_command() {
  return {"couplings", "SOURCE",          "Print a run's couplings and fields as an edge list",
          {},          couplings_details, print_couplings};
}

}  // namespace qdos::cli
