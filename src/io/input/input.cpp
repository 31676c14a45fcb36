#include "io/input/input.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>
#include <utility>

#include "io/input/fields.hpp"
#include "io/input/sections.hpp"
#include "methods/method.hpp"
#include "methods/offers.hpp"
#include "model/disorder.hpp"
#include "qdos/thermo/curve.hpp"

namespace qdos::io {
namespace {

constexpr std::size_t max_input_mebibytes = 64;

/// Other layers' checks say "key: cause"; this adds the file and the line.
template <class Check>
void locate(const Document& document, const std::string& prefix, Check&& check) {
  try {
    check();
  } catch (const std::invalid_argument& error) {
    const std::string message = prefix + error.what();
    const std::size_t end = message.find(": ");
    if (end == std::string::npos) refuse(document, "model", error.what());
    std::string key = message.substr(0, end);
    // A shape with equal sides has become a size and a dimension.
    const bool of_sides = key == "model.size" || key == "model.dimension";
    if (of_sides && document.find("model.shape") != nullptr) key = "model.shape";
    refuse(document, key, message.substr(end + 2));
  }
}

// The work grows as 1 / target_error², and in proportion to the patience.
constexpr double least_effort_key = 1e-6;
constexpr double most_effort_key = 1e6;

void check_effort(const methods::Settings& method) {
  for (const auto& [key, value] :
       {std::pair("target_error", method.target_error), std::pair("patience", method.patience)}) {
    if (value >= least_effort_key && value <= most_effort_key) continue;
    throw std::invalid_argument(fmt::format("{}: must lie between {:g} and {:g}, but is {}", key,
                                            least_effort_key, most_effort_key, value));
  }
}

/// A method checks the first sample of a model with disorder.
void check_runs(const Document& document, Input& input) {
  locate(document, "method.", [&] { check_effort(input.runs.front().method); });
  if (const auto& request = input.runs.front().thermodynamics) {
    locate(document, "thermodynamics.", [&] { thermo::check_request(*request); });
  }
  if (input.study && input.runs.front().method.name == methods::Name::metropolis) {
    refuse(document, "method.name",
           "metropolis takes no scan and no disorder, since it makes no whole table");
  }
  for (RunInput& run : input.runs) {
    locate(document, "", [&] {
      const model::Spec spec =
          model::sample_of(run.model, run.model.disorder.value_or(model::Disorder()).first);
      if (input.automatic) run.method = methods::cheapest_method(spec, *input.automatic);
      methods::make_method(spec, run.method, run.thermodynamics.value_or(thermo::Request{}));
    });
  }
}

/// `own` is one of so many combinations.
void check_size(const Document& document, const Input& own, std::size_t combinations) {
  const std::size_t cases = combinations * own.runs.size();
  if (cases > max_cases) {
    refuse(document, "scan",
           fmt::format("with the sizes it has {} combinations, and the limit is {}", cases,
                       max_cases));
  }
  const std::size_t runs =
      cases * own.runs.front().model.disorder.value_or(model::Disorder()).samples;
  if (runs <= max_runs) return;
  refuse(
      document, "model.disorder.samples",
      fmt::format(
          "the study would have {} runs, and the limit is {}; split it with model.disorder.first",
          runs, max_runs));
}

}  // namespace

Input read_input(const std::filesystem::path& file, const std::vector<std::string>& overrides) {
  const Document whole(read_text(file, max_input_mebibytes), file.string(), overrides);
  std::optional<Input> all;
  for_each_scanned(whole, [&](Document& document, const std::vector<levels::Label>& scanned,
                              std::size_t combinations) {
    Input input = read_sections(document, file.parent_path());
    input.study = !scanned.empty() || input.runs.front().model.disorder;
    check_size(document, input, combinations);
    check_runs(document, input);
    for (RunInput& run : input.runs) run.scanned = scanned;
    if (all) {
      std::ranges::move(input.runs, std::back_inserter(all->runs));
    } else {
      all = std::move(input);
    }
  });
  return std::move(all).value();
}

}  // namespace qdos::io
