#include <algorithm>
#include <chrono>
#include <thread>

#include "parallel/driver.hpp"
#include "script.hpp"

namespace qdos::measure {
namespace {

using Clock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;

/// Sleeps for the time that it has left, a millisecond at a time.
class Sleeper final : public task::Worker {
 public:
  struct State {
    double seconds = 0;
    double left = 0;
    double result_bytes = 0;
    task::Bytes padding{};

    static void fields(auto& archive, auto& self) {
      archive(self.seconds, self.left, self.result_bytes, self.padding);
    }
  };

  explicit Sleeper(const task::Bytes& state) : state_(task::unpack<State>(state)) {}

  bool advance() override {
    const Clock::time_point start = Clock::now();
    std::this_thread::sleep_for(Seconds(std::min(state_.left, 1e-3)));
    state_.left -= Seconds(Clock::now() - start).count();
    if (state_.left <= 0) state_.padding.resize(static_cast<std::size_t>(state_.result_bytes));
    return state_.left > 0;
  }
  [[nodiscard]] double fraction() const override { return 1 - state_.left / state_.seconds; }
  [[nodiscard]] task::Bytes save() const override { return task::pack(state_); }

 private:
  State state_;
};

class Replayed final : public task::Job {
 public:
  explicit Replayed(const Script& script) : script_(script) {}

  [[nodiscard]] std::vector<task::Task> deal() const override {
    std::vector<task::Task> tasks;
    if (round_ == script_.size()) return tasks;
    const Round& round = script_[round_];
    const auto count = static_cast<double>(round.seconds.size());
    const task::Bytes padding(static_cast<std::size_t>(round.task_bytes / count));
    for (const double seconds : round.seconds) {
      tasks.push_back(
          {task::pack(Sleeper::State{seconds, seconds, round.result_bytes / count, padding}),
           seconds});
    }
    return tasks;
  }
  [[nodiscard]] std::unique_ptr<task::Worker> open(const task::Bytes& state) const override {
    return std::make_unique<Sleeper>(state);
  }
  void collect(const std::vector<task::Bytes>& /*results*/) override {
    std::this_thread::sleep_for(Seconds(script_[round_++].turn_seconds));
  }
  [[nodiscard]] task::Bytes save() const override { return task::pack(round_); }
  void load(const task::Bytes& ledger) override { round_ = task::unpack<std::size_t>(ledger); }
  [[nodiscard]] task::Progress progress() const override { return {}; }

 private:
  const Script& script_;
  std::size_t round_ = 0;
};

class Replay final : public parallel::Runs, public parallel::Supervisor {
 public:
  explicit Replay(const std::vector<Script>& scripts) : scripts_(scripts) {}

  [[nodiscard]] std::shared_ptr<task::Job> job(parallel::RunNumber run) const override {
    return std::make_shared<Replayed>(scripts_[run % scripts_.size()]);
  }
  [[nodiscard]] task::Bytes conclude(parallel::RunNumber /*run*/,
                                     const task::Job& /*job*/) const override {
    return {};
  }
  [[nodiscard]] bool single() const override { return false; }
  [[nodiscard]] bool wants_stop() const override { return false; }
  [[nodiscard]] bool wants_checkpoint() const override { return false; }
  void save_alone(std::vector<parallel::SavedRun> /*runs*/) override {}
  void report(const std::map<parallel::RunNumber, parallel::Standing>& /*runs*/) override {}

 private:
  const std::vector<Script>& scripts_;
};

}  // namespace

double replay(const parallel::World& world, const std::vector<Script>& scripts, int runs) {
  std::vector<parallel::SavedRun> all(runs);
  for (int run = 0; run < runs; ++run) all[run].run = run;
  Replay job(scripts);
  world.together([] {});
  const Clock::time_point start = Clock::now();
  parallel::drive(world, job, job, all);
  return Seconds(Clock::now() - start).count();
}

}  // namespace qdos::measure
