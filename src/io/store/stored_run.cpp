#include "io/store/stored_run.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <sstream>
#include <stdexcept>
#include <utility>

#include "io/store/columns.hpp"
#include "io/store/draft.hpp"
#include "io/store/header.hpp"
#include "io/store/moment_datasets.hpp"
#include "io/text/choices.hpp"
#include "methods/model_family.hpp"
#include "qdos/io/dos_file.hpp"

namespace qdos::io {
namespace {

using levels::Deviation;
using levels::Level;
using levels::LevelTable;
using levels::Part;
using methods::WindowReport;

constexpr FileType dos_file_type{"dos", table_format_version};

void write_attributes(hdf5::File& file, const LevelTable& table) {
  file.set("spins", table.system.spins);
  file.set("states", table.system.states);
  file.set("dimension", table.system.dimension);
  file.set("alpha", table.system.alpha);
  file.set("bins_per_flip", table.system.bins_per_flip);
  file.set("bin_width", table.system.bin_width);
  file.set("bin_origin", table.system.bin_origin);
  file.set("rounding", table.system.rounding);
  file.set_text("anchor", std::string(word_of(table.anchor, anchor_words)));
  file.set("finished", table.finished ? 1 : 0);
  if (table.closure) {
    file.set("closure", table.closure->misfit);
    file.set("closure_error", table.closure->error);
  }
}

void read_attributes(const hdf5::File& file, LevelTable& table) {
  table.system = {file.find<int>("spins"),        file.find<int>("dimension"),
                  file.find<double>("alpha"),     file.find<int>("bins_per_flip"),
                  file.find<double>("bin_width"), file.find<double>("rounding")};
  table.system.bin_origin = file.find<double>("bin_origin").value_or(0);
  table.system.states = file.find<int>("states").value_or(2);
  table.anchor = static_cast<levels::Anchor>(parse_choice(file.text("anchor"), anchor_words));
  table.finished = file.get<int>("finished") != 0;
  if (const auto misfit = file.find<double>("closure")) {
    table.closure = {*misfit, file.get<double>("closure_error")};
  }
}

void write_levels(hdf5::File& file, const std::vector<Level>& levels) {
  write_column(file, "levels/bin", levels, &Level::bin);
  write_column(file, "levels/energy", levels, &Level::energy);
  write_column(file, "levels/ln_omega", levels, &Level::ln_omega);
  write_column(file, "levels/ln_omega_error", levels, &Level::ln_omega_error);
  write_column(file, "levels/abs_m", levels, [](const Level& level) {
    return level.abs_m.value_or(std::numeric_limits<double>::quiet_NaN());
  });
  if (std::ranges::all_of(levels, [](const Level& level) { return level.count.has_value(); })) {
    write_column(file, "levels/count", levels, [](const Level& level) { return *level.count; });
  }
}

void read_levels(const hdf5::File& file, std::vector<Level>& levels) {
  read_column<std::int64_t>(file, "levels/bin", levels, &Level::bin);
  if (levels.empty()) throw std::runtime_error("it has no levels");
  read_column<double>(file, "levels/energy", levels, &Level::energy);
  read_column<double>(file, "levels/ln_omega", levels, &Level::ln_omega);
  read_column<double>(file, "levels/ln_omega_error", levels, &Level::ln_omega_error);
  read_column<double>(file, "levels/abs_m", levels, &Level::abs_m);
  for (Level& level : levels) {
    if (std::isnan(level.abs_m.value_or(0))) level.abs_m.reset();
  }
  if (file.has("levels/count")) {
    read_column<std::uint64_t>(file, "levels/count", levels, &Level::count);
  }
}

void write_parts(hdf5::File& file, const std::vector<Level>& levels) {
  std::vector<Part> parts;
  std::vector<std::uint64_t> owners;
  for (std::size_t k = 0; k < levels.size(); ++k) {
    parts.insert(parts.end(), levels[k].parts.begin(), levels[k].parts.end());
    owners.resize(parts.size(), k);
  }
  if (parts.empty()) return;
  file.write("parts/level", owners);
  write_column(file, "parts/energy", parts, &Part::energy);
  write_column(file, "parts/share", parts, &Part::share);
  write_column(file, "parts/abs_m", parts, &Part::abs_m);
  write_column(file, "parts/below", parts, &Part::below);
  write_column(file, "parts/above", parts, &Part::above);
}

void read_parts(const hdf5::File& file, int format, std::vector<Level>& levels) {
  if (!file.has("parts")) return;
  const auto owners = file.read<std::uint64_t>("parts/level");
  std::vector<Part> parts(owners.size());
  read_column<double>(file, "parts/energy", parts, &Part::energy);
  read_column<double>(file, "parts/share", parts, &Part::share);
  read_column<double>(file, "parts/abs_m", parts, &Part::abs_m);
  if (format > 1) {
    read_column<double>(file, "parts/below", parts, &Part::below);
    read_column<double>(file, "parts/above", parts, &Part::above);
  }
  for (std::size_t k = 0; k < owners.size(); ++k) {
    if (owners[k] >= levels.size()) throw std::runtime_error("a part belongs to no level");
    levels[owners[k]].parts.push_back(parts[k]);
  }
}

/// One row a deviation. A deviation that leaves this member alone gets zeros.
void write_deviations(hdf5::File& file, const char* path, const LevelTable& table,
                      std::vector<double> Deviation::*member) {
  std::size_t width = 0;
  for (const Deviation& deviation : table.deviations) {
    width = std::max(width, (deviation.*member).size());
  }
  std::vector<double> matrix;
  for (std::size_t row = 0; row < table.deviations.size(); ++row) {
    const std::vector<double>& values = table.deviations[row].*member;
    if (values.empty()) continue;
    matrix.resize(table.deviations.size() * width);
    std::ranges::copy(values, &matrix[row * width]);
  }
  if (!matrix.empty()) file.write(path, matrix, width);
}

void read_deviations(const hdf5::File& file, const char* path, std::size_t width, LevelTable& table,
                     std::vector<double> Deviation::*member) {
  const auto matrix = file.read<double>(path);
  if (table.deviations.empty()) table.deviations.resize(matrix.size() / width);
  if (matrix.size() != table.deviations.size() * width) {
    throw std::runtime_error(std::string(path) + " has the wrong shape");
  }
  const double* row = matrix.data();
  for (Deviation& deviation : table.deviations) {
    (deviation.*member).assign(row, row + width);
    row += width;
  }
}

/// These cover the lowest parts only, so their width follows from the number of deviations.
void read_part_deviations(const hdf5::File& file, LevelTable& table) {
  constexpr const char* shares = "deviations/part_ln_share";
  if (!file.has(shares) || table.deviations.empty()) return;
  const std::size_t width = file.count(shares) / table.deviations.size();
  read_deviations(file, shares, width, table, &Deviation::part_ln_share);
  read_deviations(file, "deviations/part_abs_m", width, table, &Deviation::part_abs_m);
  if (!file.has("deviations/part_energy")) return;
  read_deviations(file, "deviations/part_energy", width, table, &Deviation::part_energy);
}

/// Its levels, parts and deviations.
void write_table(hdf5::File& file, const LevelTable& table) {
  write_levels(file, table.levels);
  write_parts(file, table.levels);
  write_deviations(file, "deviations/ln_omega", table, &Deviation::ln_omega);
  write_deviations(file, "deviations/abs_m", table, &Deviation::abs_m);
  write_deviations(file, "deviations/part_ln_share", table, &Deviation::part_ln_share);
  write_deviations(file, "deviations/part_abs_m", table, &Deviation::part_abs_m);
  write_deviations(file, "deviations/part_energy", table, &Deviation::part_energy);
  write_moments(file, table);
}

void read_table(const hdf5::File& file, int format, LevelTable& table) {
  read_levels(file, table.levels);
  read_parts(file, format, table.levels);
  if (file.has("deviations")) {
    const std::size_t width = table.levels.size();
    read_deviations(file, "deviations/ln_omega", width, table, &Deviation::ln_omega);
    if (file.has("deviations/abs_m")) {
      read_deviations(file, "deviations/abs_m", width, table, &Deviation::abs_m);
    }
    read_part_deviations(file, table);
  }
  read_moments(file, table);
}

constexpr Words<3> form_words{"order", "length", "overlap"};

void write_observables(hdf5::File& file, const LevelTable& table) {
  if (table.observables.empty()) return;
  hdf5::File all = file.add_group("observables");
  std::string names;
  for (const levels::Observable& observable : table.observables) {
    names += (names.empty() ? "" : " ") + observable.name;
    hdf5::File own = all.add_group(observable.name.c_str());
    own.set_text("form", std::string(word_of(observable.form, form_words)));
    write_table(own, levels::table_of(table, observable));
  }
  all.set_text("names", names);
}

void read_observables(const hdf5::File& file, int format, LevelTable& table) {
  if (!file.has("observables")) return;
  const hdf5::File all = file.group("observables");
  std::istringstream names(all.text("names"));
  for (std::string name; names >> name;) {
    const hdf5::File group = all.group(name.c_str());
    LevelTable own;
    read_table(group, format, own);
    table.observables.push_back(
        {name, static_cast<levels::Form>(parse_choice(group.text("form"), form_words)),
         std::move(own.levels), std::move(own.deviations)});
  }
}

constexpr std::array joint_columns{std::pair("joint/energy", &levels::JointLine::energy),
                                   std::pair("joint/m", &levels::JointLine::m),
                                   std::pair("joint/ln_omega", &levels::JointLine::ln_omega)};

void write_joint(hdf5::File& file, const std::vector<levels::JointLine>& joint) {
  if (joint.empty()) return;
  for (const auto& [path, member] : joint_columns) write_column(file, path, joint, member);
}

void read_joint(const hdf5::File& file, std::vector<levels::JointLine>& joint) {
  if (!file.has("joint")) return;
  for (const auto& [path, member] : joint_columns) read_column<double>(file, path, joint, member);
}

void write_ground(hdf5::File& file, const levels::Ground& ground) {
  file.set("ground_energy", ground.energy);
  file.set("ground_ln_degeneracy", ground.ln_degeneracy);
  file.set("ground_ln_degeneracy_error", ground.ln_degeneracy_error);
  file.set("ground_proven", ground.proven ? 1 : 0);
  file.set_text("ground_state", ground.state);
}

levels::Ground read_ground(const hdf5::File& file) {
  return {file.get<double>("ground_energy"), file.get<double>("ground_ln_degeneracy"),
          file.get<double>("ground_ln_degeneracy_error"), file.get<int>("ground_proven") != 0,
          file.text("ground_state")};
}

/// NaN where a window has none.
constexpr std::array measured_columns{std::pair("windows/sides", &WindowReport::sides),
                                      std::pair("windows/samples", &WindowReport::samples)};

void write_windows(hdf5::File& file, const std::vector<WindowReport>& windows) {
  if (windows.empty()) return;
  write_column(file, "windows/first_bin", windows, &WindowReport::first_bin);
  write_column(file, "windows/last_bin", windows, &WindowReport::last_bin);
  write_column(file, "windows/steps", windows, &WindowReport::steps);
  write_column(file, "windows/acceptance", windows, &WindowReport::acceptance);
  write_column(file, "windows/variance_share", windows, &WindowReport::variance_share);
  for (const auto& [path, member] : measured_columns) write_column(file, path, windows, member);
}

void read_windows(const hdf5::File& file, std::vector<WindowReport>& windows) {
  if (!file.has("windows")) return;
  read_column<std::int64_t>(file, "windows/first_bin", windows, &WindowReport::first_bin);
  read_column<std::int64_t>(file, "windows/last_bin", windows, &WindowReport::last_bin);
  read_column<double>(file, "windows/steps", windows, &WindowReport::steps);
  read_column<double>(file, "windows/acceptance", windows, &WindowReport::acceptance);
  read_column<double>(file, "windows/variance_share", windows, &WindowReport::variance_share);
  for (const auto& [path, member] : measured_columns) {
    if (file.has(path)) read_column<double>(file, path, windows, member);
  }
}

void write_evidence(hdf5::File& file, const std::vector<task::Check>& checks) {
  if (checks.empty()) return;
  std::string names;
  for (const task::Check& check : checks) names += (names.empty() ? "" : " ") + check.name;
  file.set_text("checks", names);
  write_column(file, "evidence/value", checks, &task::Check::value);
  write_column(file, "evidence/limit", checks, &task::Check::limit);
  write_column(file, "evidence/holds", checks,
               [](const task::Check& check) { return check.holds ? 1 : 0; });
  write_column(file, "evidence/setbacks", checks, &task::Check::setbacks);
}

void read_evidence(const hdf5::File& file, std::vector<task::Check>& checks) {
  if (!file.has("evidence")) return;
  std::istringstream names(file.text("checks"));
  for (std::string name; names >> name;) checks.push_back({name});
  read_column<double>(file, "evidence/value", checks, &task::Check::value);
  read_column<double>(file, "evidence/limit", checks, &task::Check::limit);
  read_column<int>(file, "evidence/holds", checks, &task::Check::holds);
  read_column<int>(file, "evidence/setbacks", checks, &task::Check::setbacks);
}

}  // namespace

void write_stored_run(const std::filesystem::path& path, const StoredRun& contents) {
  guard_draft(path, [&] {
    auto file = hdf5::File::create(draft_of(path));
    write_header(file, dos_file_type, contents.input);
    file.set_text("method", std::string(word_of(contents.input.method.name, method_words)));
    write_attributes(file, contents.table);
    write_table(file, contents.table);
    write_observables(file, contents.table);
    write_joint(file, contents.table.joint);
    if (contents.table.ground) write_ground(file, *contents.table.ground);
    write_windows(file, contents.windows);
    write_evidence(file, contents.evidence);
    if (!contents.seeds.empty()) file.write("seeds", contents.seeds);
    file.close();
    publish_draft(path);
  });
}

StoredRun read_stored_run(const std::filesystem::path& path) {
  try {
    const auto file = hdf5::File::open(path);
    Header header = read_header(file, dos_file_type);
    StoredRun contents{.input = std::move(header.input), .table = {}, .format = header.format};
    read_attributes(file, contents.table);
    contents.table.system.family = methods::family_of(contents.input.model);
    if (contents.table.system.dimension) contents.table.system.side = contents.input.model.sides[0];
    read_table(file, contents.format, contents.table);
    read_observables(file, contents.format, contents.table);
    read_joint(file, contents.table.joint);
    if (file.has_attribute("ground_energy")) contents.table.ground = read_ground(file);
    read_windows(file, contents.windows);
    read_evidence(file, contents.evidence);
    if (file.has("seeds")) contents.seeds = file.read<std::uint64_t>("seeds");
    // Earlier formats stored the errors of a table whose evidence had failed.
    if (contents.format < 3 && !contents.table.finished) levels::withhold_errors(contents.table);
    return contents;
  } catch (const std::exception& error) {
    throw std::invalid_argument("cannot read " + path.string() + " as a dos.h5: " + error.what());
  }
}

DosFile read_dos_file(const std::filesystem::path& path) {
  StoredRun run = read_stored_run(path);
  return {std::move(run.table), resolved_yaml(run.input)};
}

}  // namespace qdos::io
