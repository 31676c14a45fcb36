#include <fmt/format.h>

#include <cmath>
#include <iostream>
#include <limits>
#include <optional>
#include <stdexcept>
#include <utility>

#include "cli/arguments.hpp"
#include "cli/messages.hpp"
#include "cli/source.hpp"
#include "io/csv_row.hpp"
#include "io/instances/description.hpp"
#include "io/store/status.hpp"
#include "methods/ground_state.hpp"
#include "methods/near_ties.hpp"
#include "methods/restated.hpp"
#include "methods/table_building.hpp"
#include "model/convention.hpp"

namespace qdos::cli {
namespace {

constexpr std::string_view ground_details =
    R"(SOURCE is a run folder or a dos.h5. The columns are energy, ln_degeneracy,
ln_degeneracy_error, proven (1 if no state can lie lower) and state (a letter for each site).
A degeneracy or an error that is not known is left empty. A run of how that is under way, or
was stopped, gives the lowest state of its finished rounds.
For an edge list, labels gives the spins of state in order, with spaces between. In a QUBO,
+ is 1 and - is 0. Under model.labels, typed_labels has them exactly, as a YAML list.

Examples:
  qdos ground runs/glass
  qdos ground runs/glass/dos.h5 > ground.csv
)";

levels::Ground ground_of(const std::string& name, const io::StoredRun& contents) {
  const model::Spec spec = model::in_own_convention(contents.input.model);
  const std::optional<levels::Ground>& stored = contents.table.ground;
  if (const auto state = methods::unfrustrated_state(spec)) {
    if (stored && stored->proven) return *stored;
    return methods::restated(contents.input.model, methods::describe_state(spec, *state));
  }
  if (!stored) {
    const char* cause = contents.table.finished
                            ? "it comes from format 1 or the classic variant; give `qdos run` its "
                              "model with the method enumerate or how, and a new folder"
                            : "its run is unfinished; let `qdos run` finish it";
    throw std::runtime_error(name + " holds no ground state, since " + cause);
  }
  if (!stored->proven) {
    const model::Model model(spec, model::Precision::counting);
    if (const auto warning = methods::rounding_warning(model)) warn(*warning);
  }
  return methods::with_near_ties(spec, contents.table, *stored);
}

struct Finding {
  io::RunInput input;
  levels::Ground ground;
};

/// What the status of an unfinished run tells, which may be ahead of its checkpoint.
std::optional<Finding> latest_finding(const io::RunFolder& folder) {
  const std::optional<io::Status> status = io::read_status(folder);
  if (!status || !status->lowest || status->state == "finished") return std::nullopt;
  io::RunInput input = io::read_input(folder.resolved_input()).runs.at(0);
  if (std::ssize(status->lowest->state) != input.model.spins()) return std::nullopt;
  levels::Ground ground = methods::describe_state(
      model::in_own_convention(input.model), methods::state_of(input.model, status->lowest->state));
  if (!ground.proven) {
    ground.ln_degeneracy = ground.ln_degeneracy_error = std::numeric_limits<double>::quiet_NaN();
  }
  ground = methods::restated(input.model, std::move(ground));
  return Finding{std::move(input), std::move(ground)};
}

Finding best_finding(const std::string& name) {
  std::optional<Finding> latest = latest_finding({name});
  try {
    io::StoredRun contents = load_source(name);
    const std::optional<levels::Ground>& stored = contents.table.ground;
    if (latest && (!stored || latest->ground.energy < stored->energy)) return *std::move(latest);
    levels::Ground ground = ground_of(name, contents);
    return {std::move(contents.input), std::move(ground)};
  } catch (const NoTableYet&) {
    if (!latest) throw;
    warn(name + " is unfinished: this is the lowest state that it has met so far");
    return *std::move(latest);
  }
}

std::string cell_of(double value) { return std::isnan(value) ? "" : fmt::format("{}", value); }

Exit ground(const Arguments& arguments) {
  const auto [input, found] = best_finding(arguments.operands().front());
  io::csv::Row row;
  row.text("energy", cell_of(found.energy));
  row.text("ln_degeneracy", cell_of(found.ln_degeneracy));
  row.text("ln_degeneracy_error", cell_of(found.ln_degeneracy_error));
  row.whole("proven", found.proven ? 1 : 0);
  row.text("state", found.state);
  if (input.model.interaction == model::Interaction::edge_list) {
    row.text("labels", io::labels_cell(input.model.spins(), input.labels));
  }
  if (!input.labels.given.empty()) row.text("typed_labels", io::typed_labels_cell(input.labels));
  std::cout << row.header() << row.cells();
  return Exit::done;
}

}  // namespace

Command ground_command() {
  return {"ground", "SOURCE",       "Print the lowest energy, its degeneracy and one such state",
          {},       ground_details, ground};
}

}  // namespace qdos::cli
