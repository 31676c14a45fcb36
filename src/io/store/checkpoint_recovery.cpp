#include <fmt/format.h>

#include <stdexcept>
#include <vector>

#include "io/store/checkpoint.hpp"
#include "io/store/storage.hpp"

namespace qdos::io {

namespace fs = std::filesystem;

std::optional<FoundCheckpoint> find_checkpoint(const RunFolder& folder) {
  std::vector<std::string> faults;
  bool any = false;
  for (const fs::path& path : {folder.checkpoint(), folder.previous_checkpoint()}) {
    if (!fs::exists(path)) {
      faults.push_back(path.string() + " is missing");
      continue;
    }
    any = true;
    try {
      FoundCheckpoint found{read_checkpoint(path)};
      if (!faults.empty()) found.warning = faults.front() + "; using the previous checkpoint";
      return found;
    } catch (const NewerFormat& error) {
      throw std::runtime_error(fmt::format("cannot read {}: {}", path.string(), error.what()));
    } catch (const std::exception& error) {
      faults.push_back(fmt::format("{} is damaged ({})", path.string(), error.what()));
    }
  }
  if (!any) return std::nullopt;
  throw std::runtime_error(fmt::format(
      "{}, and {}. Nothing was changed: restore a copy, or start over in another folder",
      faults.front(), faults.back()));
}

void set_checkpoint_aside(const RunFolder& folder) {
  for (int number = 1; fs::exists(folder.checkpoint()); ++number) {
    const fs::path aside = folder.path / fmt::format("checkpoint.damaged{}.h5", number);
    if (!fs::exists(aside)) fs::rename(folder.checkpoint(), aside);
  }
}

}  // namespace qdos::io
