// The names of the files in a run's folder.
#pragma once

#include <filesystem>

namespace qdos::io {

struct RunFolder {
  std::filesystem::path path;

  [[nodiscard]] std::filesystem::path dos() const { return path / "dos.h5"; }
  [[nodiscard]] std::filesystem::path dos_csv() const { return path / "dos.csv"; }
  [[nodiscard]] std::filesystem::path thermo_csv() const { return path / "thermo.csv"; }
  [[nodiscard]] std::filesystem::path windows_csv() const { return path / "windows.csv"; }
  [[nodiscard]] std::filesystem::path methods() const { return path / "methods.txt"; }
  [[nodiscard]] std::filesystem::path resolved_input() const { return path / "resolved.yaml"; }
  [[nodiscard]] std::filesystem::path status() const { return path / "status.yaml"; }
  [[nodiscard]] std::filesystem::path checkpoint() const { return path / "checkpoint.h5"; }
  [[nodiscard]] std::filesystem::path previous_checkpoint() const {
    return path / "checkpoint.previous.h5";
  }
  [[nodiscard]] std::filesystem::path study() const { return path / "study.yaml"; }
  [[nodiscard]] std::filesystem::path unfinished_runs() const { return path / "unfinished.h5"; }
  [[nodiscard]] std::filesystem::path lock() const { return path / ".lock"; }
};

}  // namespace qdos::io
