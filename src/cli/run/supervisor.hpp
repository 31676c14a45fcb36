// The driver's link to the clock, the run folder and the screen.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "cli/run/deadline.hpp"
#include "cli/run/progress.hpp"
#include "io/store/checkpoint.hpp"
#include "io/store/status.hpp"
#include "parallel/driver.hpp"

namespace qdos::cli {

/// The flags of `run` that do not affect its results.
struct RunOptions {
  std::optional<double> checkpoint_every;  ///< Seconds.
  io::Writing writing = io::Writing::parallel;
  ProgressStyle progress = ProgressStyle::automatic;
};

/// The seconds between checkpoints when the user names none: five minutes, or more if need be to
/// keep checkpoints that take this long under half a percent of the run.
double default_checkpoint_interval(double checkpoint_seconds);

/// What is the same for a single run and for a study: when to stop and to save, and how the job
/// stands.
class JobSupervisor : public parallel::Supervisor {
 public:
  /// The references must outlive this. `core_seconds` are those used so far.
  JobSupervisor(const parallel::World& world, const Deadline& deadline, RunOptions options,
                io::RunFolder folder, double core_seconds);

  [[nodiscard]] bool wants_stop() const final;
  [[nodiscard]] bool wants_checkpoint() const override;

  /// These end the display; they are for the root alone.
  void record_stop();
  void record_failure(const std::string& cause);
  void record_work_done(io::Status status);
  void record_finish();

 protected:
  /// Does it, and takes its time.
  void checkpoint(const std::function<void()>& write);
  /// `status` is that of this progress.
  void show(io::Status status, const task::Progress& progress);
  /// Frees the screen's line for a message.
  void clear_display() { display_.clear(); }
  [[nodiscard]] double core_seconds() const;
  [[nodiscard]] const parallel::World& world() const { return world_; }
  [[nodiscard]] const io::RunFolder& folder() const { return folder_; }

 private:
  [[nodiscard]] std::string time_text() const;
  void publish_status();

  const parallel::World& world_;
  const Deadline& deadline_;
  std::optional<double> checkpoint_every_;
  io::RunFolder folder_;
  double core_seconds_before_;

  Stopwatch clock_;
  Stopwatch since_checkpoint_;
  double last_checkpoint_seconds_ = 0;
  double all_checkpoint_seconds_ = 0;
  std::size_t checkpoints_ = 0;

  ProgressDisplay display_;
  io::Status status_{"running"};
  std::optional<double> first_cost_done_;
  double next_status_ = 0;
};

/// Collective. Does the work, and leaves the cause of any failure in the folder's status.
parallel::Outcome record_failures(const parallel::World& world, JobSupervisor& supervisor,
                                  const io::RunFolder& folder,
                                  const std::function<parallel::Outcome()>& work);

}  // namespace qdos::cli
