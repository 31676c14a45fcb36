#include "io/store/status.hpp"

#include <yaml-cpp/yaml.h>

#include "io/store/draft.hpp"

namespace qdos::io {

void write_status(const RunFolder& folder, const Status& status) {
  YAML::Emitter out;
  out.SetDoublePrecision(6);
  out << YAML::BeginMap;
  out << "state" << status.state << "stage" << status.stage << "fraction" << status.fraction;
  if (status.error) out << "error" << *status.error;
  if (status.target_error) out << "target_error" << *status.target_error;
  if (status.seconds_left) out << "seconds_left" << *status.seconds_left;
  out << "ranks" << status.ranks << "core_seconds" << status.core_seconds;
  if (!status.message.empty()) out << "message" << status.message;
  if (!status.evidence.empty()) {
    out << "evidence" << YAML::BeginMap;
    for (const task::Check& check : status.evidence) {
      out << check.name << YAML::Flow << YAML::BeginMap;
      out << "value" << check.value << "limit" << check.limit << "holds" << check.holds;
      out << "setbacks" << check.setbacks << YAML::EndMap;
    }
    out << YAML::EndMap;
  }
  if (status.lowest) {
    out << "lowest_energy" << YAML::DoublePrecision(12) << status.lowest->value;
    out << "lowest_state" << YAML::DoubleQuoted << status.lowest->state;
  }
  out << YAML::EndMap;
  guard_draft(folder.status(), [&] {
    write_bytes(draft_of(folder.status()), std::string(out.c_str()) + '\n');
    std::filesystem::rename(draft_of(folder.status()), folder.status());
  });
}

std::optional<Status> read_status(const RunFolder& folder) {
  try {
    const YAML::Node map = YAML::LoadFile(folder.status().string());
    const auto optional = [&](const char* key) -> std::optional<double> {
      if (!map[key]) return std::nullopt;
      return map[key].as<double>();
    };
    std::vector<task::Check> evidence;
    for (const auto& entry : map["evidence"]) {
      const YAML::Node& check = entry.second;
      evidence.push_back({entry.first.as<std::string>(), check["value"].as<double>(),
                          check["limit"].as<double>(), check["holds"].as<bool>(),
                          check["setbacks"].as<int>()});
    }
    std::optional<task::Lowest> lowest;
    if (const auto energy = optional("lowest_energy")) {
      lowest = {*energy, map["lowest_state"].as<std::string>()};
    }
    return Status{map["state"].as<std::string>(),
                  map["stage"].as<std::string>(),
                  map["fraction"].as<double>(),
                  optional("error"),
                  optional("target_error"),
                  optional("seconds_left"),
                  map["ranks"].as<int>(),
                  map["core_seconds"].as<double>(),
                  map["message"].as<std::string>(""),
                  evidence,
                  lowest};
  } catch (const std::exception&) {
    return std::nullopt;
  }
}

}  // namespace qdos::io
