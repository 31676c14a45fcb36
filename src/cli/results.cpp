#include "cli/results.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "cli/messages.hpp"
#include "io/curves_csv.hpp"
#include "io/levels_csv.hpp"
#include "io/methods_text.hpp"
#include "io/store/storage.hpp"

namespace qdos::cli {
namespace {

namespace fs = std::filesystem;

void sum_up(const levels::LevelTable& table) {
  const double worst =
      std::ranges::max_element(table.levels, {}, &levels::Level::ln_omega_error)->ln_omega_error;
  std::string line = count_text(table.levels.size(), "level");
  if (levels::errors_withheld(table)) line += ", with unknown errors";
  if (worst > 0) line += fmt::format(", largest error of ln Omega {:.3g}", worst);
  if (table.closure && table.closure->error > 0) {
    line +=
        fmt::format(", closure {:+.3g} +/- {:.3g}", table.closure->misfit, table.closure->error);
  } else if (table.closure) {
    line += fmt::format(", closure {:.2g}", table.closure->misfit);
  }
  note(line);
  if (const auto warning = closure_warning(table)) warn(*warning);
}

}  // namespace

std::optional<std::string> closure_warning(const levels::LevelTable& table) {
  if (!table.closure) return std::nullopt;
  const double rounding = 1e-12 * table.system.spins.value_or(1);
  if (std::abs(table.closure->misfit) <= 3 * table.closure->error + rounding) return std::nullopt;
  return fmt::format(
      "the closure, ln(sum of Omega) - N ln {} = {:+.3g}, is more than 3 standard errors of {:.3g} "
      "from zero, so the stated errors may be too small; try a tighter method.target_error or "
      "another seed",
      table.system.states, table.closure->misfit, table.closure->error);
}

void refuse_to_overwrite(const io::RunFolder& folder) {
  for (const fs::path& file : {folder.dos(), folder.dos_csv(), folder.thermo_csv(),
                               folder.windows_csv(), folder.methods()}) {
    if (!fs::exists(file)) continue;
    throw std::invalid_argument(file.string() +
                                " exists, and would be lost; choose another folder with --output, "
                                "or move the old results away");
  }
}

void write_resolved_input(const io::RunFolder& folder, const io::RunInput& input) {
  io::write_text_file(folder.resolved_input(),
                      [&](std::ostream& out) { out << io::resolved_yaml(input); });
}

void write_results(const io::RunFolder& folder, const io::StoredRun& contents,
                   std::optional<std::vector<thermo::Curve>> curves) {
  io::write_stored_run(folder.dos(), contents);
  io::write_text_file(folder.dos_csv(),
                      [&](std::ostream& out) { io::write_levels_csv(out, contents.table); });
  io::write_text_file(folder.methods(),
                      [&](std::ostream& out) { out << io::methods_text(contents); });
  std::string files = "dos.h5, dos.csv, methods.txt";
  if (!contents.windows.empty()) {
    io::write_text_file(folder.windows_csv(),
                        [&](std::ostream& out) { io::write_windows_csv(out, contents.windows); });
    files += ", windows.csv";
  }
  sum_up(contents.table);

  if (!curves && contents.input.thermodynamics) {
    curves = thermo::compute_curves(contents.table, *contents.input.thermodynamics);
  }
  if (curves) {
    io::write_text_file(folder.thermo_csv(),
                        [&](std::ostream& out) { io::write_curves_csv(out, *curves); });
    for (const std::string& line : io::describe_transitions(*curves)) note(line);
    files += ", thermo.csv";
  } else if (fs::exists(folder.thermo_csv())) {
    warn(folder.thermo_csv().string() + " is from an earlier input, and was left as it is");
  }
  note(fmt::format("wrote {} in {}", files, folder.path.string()));
}

}  // namespace qdos::cli
