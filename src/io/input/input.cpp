#include "qdos/io/input.hpp"

#include "io/input/fields.hpp"
#include "io/input/sections.hpp"
#include "qdos/methods/method.hpp"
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

}  // namespace

Input read_input(const std::filesystem::path& file, const std::vector<std::string>& overrides) {
  Document document(read_text(file, max_input_mebibytes), file.string(), overrides);
  Input input = read_sections(document, file.parent_path());
  if (const auto& request = input.runs.front().thermodynamics) {
    locate(document, "thermodynamics.", [&] { thermo::check_request(*request); });
  }
  for (const RunInput& run : input.runs) {
    locate(document, "", [&] {
      methods::make_method(run.model, run.method, run.thermodynamics.value_or(thermo::Request{}));
    });
  }
  return input;
}

}  // namespace qdos::io
