#include "cli/run/progress.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <filesystem>
#include <iostream>
#include <string_view>

#include "cli/messages.hpp"
#include "parallel/launcher.hpp"

namespace qdos::cli {
namespace {

constexpr int usual_columns = 80;
constexpr int bar_columns = 20;

std::optional<int> columns_of(int descriptor) {
  winsize size{};
  if (ioctl(descriptor, TIOCGWINSZ, &size) != 0) return std::nullopt;
  return size.ws_col > 0 ? size.ws_col : usual_columns;
}

/// The width of the terminal that stderr ends up on. mpirun hands its ranks a pipe, so there it is
/// mpirun's own stderr that counts.
std::optional<int> terminal_columns() {
  const char* kind = std::getenv("TERM");
  if (kind != nullptr && std::string_view(kind) == "dumb") return std::nullopt;
  const std::optional<long> mpirun = parallel::mpirun_process();
  if (!mpirun) return columns_of(STDERR_FILENO);
  std::error_code unknown;
  const std::string device =
      std::filesystem::read_symlink(fmt::format("/proc/{}/fd/2", *mpirun), unknown);
  if (!device.starts_with("/dev/pts/") && !device.starts_with("/dev/tty")) return std::nullopt;
  const int descriptor = open(device.c_str(), O_WRONLY | O_NOCTTY | O_NONBLOCK);
  if (descriptor < 0) return std::nullopt;
  const std::optional<int> columns = columns_of(descriptor);
  close(descriptor);
  return columns;
}

std::string progress_text(const io::Status& status) {
  std::string text = percent_text(status.fraction);
  if (status.seconds_left) text += fmt::format(", {} left", duration_text(*status.seconds_left));
  if (status.error) text += ", error " + error_text(status);
  return status.stage.empty() ? text : text + ", " + status.stage;
}

}  // namespace

io::Status status_of(const task::Progress& progress, const io::RunInput& input) {
  const double total = progress.cost_done + progress.cost_left;
  io::Status status{"running", progress.stage, total > 0 ? progress.cost_done / total : 0,
                    progress.error};
  if (progress.error && input.method.variant != methods::Variant::classic) {
    status.target_error = input.method.target_error;
  }
  status.evidence = progress.checks;
  status.lowest = progress.lowest;
  return status;
}

io::Status status_of(const task::Progress& progress, const parallel::Block& round,
                     const io::RunInput& input) {
  return status_of(parallel::progress_within(progress, parallel::cost_of(round)), input);
}

std::string percent_text(double fraction) {
  return fmt::format("{:.0f}%", std::floor(100 * fraction));
}

std::string error_text(const io::Status& status) {
  if (!status.error) return "";
  const std::string text = fmt::format("{:.3g}", *status.error);
  return status.target_error ? fmt::format("{} (target {})", text, *status.target_error) : text;
}

ProgressDisplay::ProgressDisplay(ProgressStyle style) : silent_(style == ProgressStyle::none) {
  if (style == ProgressStyle::automatic) columns_ = terminal_columns();
  if (style == ProgressStyle::bar) columns_ = terminal_columns().value_or(usual_columns);
  next_ = columns_ ? 0.3 : 2;
}

void ProgressDisplay::show(const io::Status& status, double elapsed) {
  if (silent_ || elapsed < next_) return;
  if (!columns_) {
    note(fmt::format("after {}: {}", duration_text(elapsed), progress_text(status)));
    next_ = elapsed + std::clamp(elapsed / 3, 5.0, 600.0);
    return;
  }
  const std::string filled(static_cast<std::size_t>(bar_columns * status.fraction), '#');
  const std::string line = fmt::format("[{:.<{}}] {}", filled, bar_columns, progress_text(status));
  std::cerr << fmt::format("\r{:.{}}\033[K", line, *columns_ - 1);
  drawn_ = true;
  next_ = elapsed + 0.2;
}

void ProgressDisplay::clear() {
  if (drawn_) std::cerr << "\r\033[K";
  drawn_ = false;
}

}  // namespace qdos::cli
