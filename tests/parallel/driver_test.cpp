// These run alone, and again on several ranks under mpirun.
#include "parallel/driver.hpp"

#include <gtest/gtest.h>

#include <chrono>
#include <stdexcept>
#include <thread>

#include "support/serial.hpp"

namespace qdos::parallel {
namespace {

using task::Bytes;

const World& world() {
  static const World the_world;
  return the_world;
}

struct Walk {
  std::uint64_t value = 0;
  int step = 0;
  int steps = 0;

  static void fields(auto& archive, auto& self) { archive(self.value, self.step, self.steps); }
};

std::uint64_t mix(std::uint64_t value) { return (value ^ value >> 29) * 0xBF58476D1CE4E5B9 + 1; }

/// Rounds of 1, 6 and 11 tasks, whose result depends on every step and on the order of collection.
class ToyJob : public task::Job {
 public:
  std::function<void(const Walk&)> on_step = [](const Walk&) {};

  [[nodiscard]] std::vector<task::Task> deal() const override {
    std::vector<task::Task> tasks;
    for (int k = 0; ledger_.step < 3 && k < 1 + 5 * ledger_.step; ++k) {
      tasks.push_back({task::pack(Walk{ledger_.value + k, 0, 1 + k}), 1.0 + k});
    }
    return tasks;
  }
  [[nodiscard]] std::unique_ptr<task::Worker> open(const Bytes& state) const override {
    return std::make_unique<Walker>(*this, task::unpack<Walk>(state));
  }
  void collect(const std::vector<Bytes>& results) override {
    for (const Bytes& result : results) {
      const auto walk = task::unpack<Walk>(result);
      ledger_.value = mix(ledger_.value + walk.value);
      ledger_.steps += walk.steps;
    }
    ++ledger_.step;
  }
  [[nodiscard]] Bytes save() const override { return task::pack(ledger_); }
  void load(const Bytes& ledger) override { ledger_ = task::unpack<Walk>(ledger); }
  [[nodiscard]] task::Progress progress() const override {
    return {"walking", static_cast<double>(ledger_.steps), 88.0 - ledger_.steps, {}};
  }

 private:
  class Walker : public task::Worker {
   public:
    Walker(const ToyJob& job, Walk walk) : job_(job), walk_(walk) {}
    bool advance() override {
      if (walk_.step == walk_.steps) return false;
      job_.on_step(walk_);
      walk_.value = mix(walk_.value);
      return ++walk_.step < walk_.steps;
    }
    [[nodiscard]] double fraction() const override { return 1.0 * walk_.step / walk_.steps; }
    [[nodiscard]] Bytes save() const override { return task::pack(walk_); }

   private:
    const ToyJob& job_;
    Walk walk_;
  };

  Walk ledger_;
};

bool is_last() { return world().rank() == world().size() - 1; }

void dawdle(const Walk& /*walk*/) { std::this_thread::sleep_for(std::chrono::milliseconds(12)); }

/// Keeps the last checkpoint in the root's memory. Only the last rank wishes to stop.
class Recorder : public Supervisor {
 public:
  Recorder(const task::Job& job, bool stop, bool checkpoint)
      : job_(job), stop_(stop), checkpoint_(checkpoint) {}

  [[nodiscard]] bool wants_stop() const override { return stop_ && is_last(); }
  [[nodiscard]] bool wants_checkpoint() const override { return checkpoint_; }
  void save_together(const Block& copies) override {
    Block all;
    for (const Bytes& piece : world().gather(task::pack(copies))) {
      for (const RoundTask& task : task::unpack<Block>(piece)) all.push_back(task);
    }
    save_alone({{0, job_.save(), furthest(all)}});
  }
  void save_alone(std::vector<SavedRun> runs) override {
    ++saves;
    for (SavedRun& run : runs) saved[run.run] = std::move(run);
  }
  void take(RunNumber run, const Bytes& conclusion) override {
    saved.erase(run);
    EXPECT_TRUE(taken.emplace(run, conclusion).second) << "run " << run << " twice";
  }
  void report(const std::map<RunNumber, Standing>& runs) override {
    for (const auto& [run, standing] : runs) reports.push_back(standing);
  }

  int saves = 0;
  std::map<RunNumber, SavedRun> saved;
  std::map<RunNumber, Bytes> taken;
  std::vector<Standing> reports;

 private:
  const task::Job& job_;
  bool stop_;
  bool checkpoint_;
};

/// Each starts from its own number.
class ToyRuns : public Runs {
 public:
  [[nodiscard]] std::shared_ptr<task::Job> job(RunNumber run) const override {
    auto made = std::make_shared<ToyJob>();
    made->load(task::pack(Walk{run}));
    made->on_step = [](const Walk&) { std::this_thread::sleep_for(std::chrono::milliseconds(1)); };
    return made;
  }
  [[nodiscard]] Bytes conclude(RunNumber /*run*/, const task::Job& job) const override {
    return job.save();
  }
  [[nodiscard]] bool single() const override { return false; }
};

void expect_serial_result(const ToyJob& job) {
  ToyJob serial;
  testing::run_serially(serial);
  EXPECT_EQ(world().broadcast(job.save()), serial.save());
}

TEST(Driver, GivesTheResultOfASerialRun) {
  ToyJob job;
  Recorder recorder(job, false, false);
  EXPECT_EQ(drive(world(), job, recorder), Outcome::finished);
  expect_serial_result(job);
  EXPECT_EQ(recorder.saves, 0);
}

TEST(Driver, CheckpointsChangeNothingAndProgressAddsUp) {
  ToyJob job;
  job.on_step = dawdle;
  Recorder recorder(job, false, true);
  EXPECT_EQ(drive(world(), job, recorder), Outcome::finished);
  expect_serial_result(job);
  EXPECT_GT(world().broadcast(recorder.saves), 0);
  for (const Standing& standing : recorder.reports)
    EXPECT_NEAR(standing.done + standing.left, 88, 1e-9);
  EXPECT_EQ(recorder.reports.empty(), !world().is_root());
}

TEST(Driver, StoppedAtEveryChanceItStillFinishes) {
  Bytes ledger = ToyJob().save();
  Block round;
  int steps = 0;
  int stops_within_rounds = 0;
  for (Outcome outcome = Outcome::stopped; outcome == Outcome::stopped;) {
    ToyJob job;
    job.on_step = [&](const Walk& walk) {
      ++steps;
      dawdle(walk);
    };
    if (world().is_root()) job.load(ledger);
    Recorder recorder(job, true, false);
    outcome = drive(world(), job, recorder, round);
    ledger = recorder.saved[0].ledger;
    round = recorder.saved[0].round;
    stops_within_rounds += round.empty() ? 0 : 1;
    if (outcome == Outcome::finished) expect_serial_result(job);
  }
  int all_steps = 0;
  for (const Bytes& piece : world().gather(task::pack(steps)))
    all_steps += task::unpack<int>(piece);
  // A rank with nothing else to do repeats what it has lent.
  EXPECT_GE(world().broadcast(all_steps), 88);
  EXPECT_LE(world().broadcast(all_steps), 88 * world().size());
  EXPECT_GT(world().broadcast(stops_within_rounds), 0);
}

TEST(Driver, AFailureInOneTaskReachesEveryRankAndSavesNothing) {
  ToyJob job;
  job.on_step = [](const Walk& walk) {
    if (walk.steps == 11) throw std::runtime_error("the last task broke");
  };
  Recorder recorder(job, false, false);
  try {
    drive(world(), job, recorder);
    ADD_FAILURE() << "no exception";
  } catch (const SharedError<std::runtime_error>& error) {
    EXPECT_TRUE(std::string(error.what()).ends_with("the last task broke")) << error.what();
  }
  EXPECT_EQ(recorder.saves, 0);
}

TEST(Driver, ManyRunsEachGiveTheirSerialResultThroughStops) {
  constexpr RunNumber count = 9;
  const ToyRuns runs;
  const ToyJob unused;
  Recorder recorder(unused, true, false);
  for (RunNumber run = 0; run < count; ++run) recorder.saved[run].run = run;
  for (Outcome outcome = Outcome::stopped; outcome == Outcome::stopped;) {
    std::vector<SavedRun> unfinished;
    for (const auto& [run, saved] : recorder.saved) unfinished.push_back(saved);
    outcome = drive(world(), runs, recorder, unfinished);
  }
  for (RunNumber run = 0; world().is_root() && run < count; ++run) {
    ToyJob serial;
    serial.load(task::pack(Walk{run}));
    testing::run_serially(serial);
    EXPECT_EQ(recorder.taken[run], serial.save()) << "run " << run;
  }
}

TEST(Driver, OthersDoTheTasksOfASlowRank) {
  ToyJob job;
  int steps = 0;
  job.on_step = [&](const Walk& walk) {
    ++steps;
    for (int k = 0; k < (is_last() && !world().is_root() ? 30 : 1); ++k) dawdle(walk);
  };
  Recorder recorder(job, false, false);
  EXPECT_EQ(drive(world(), job, recorder), Outcome::finished);
  expect_serial_result(job);
  if (is_last() && !world().is_root()) {
    EXPECT_LT(steps, 11);  // It never got through the longest task.
  }
}

TEST(World, BadInputOnTheRootIsBadInputEverywhere) {
  EXPECT_THROW(world().on_root([] { throw std::invalid_argument("no"); }), std::invalid_argument);
}

TEST(World, ScatterAndGatherCarryEmptyAndLargePieces) {
  const auto piece = [](int rank) { return Bytes(rank % 2 == 1 ? 0 : 3'000'000, 1 + rank); };
  std::vector<Bytes> pieces;
  for (int rank = 0; world().is_root() && rank < world().size(); ++rank) {
    pieces.push_back(piece(rank));
  }
  const Bytes mine = world().scatter(pieces);
  EXPECT_TRUE(mine == piece(world().rank()));
  EXPECT_TRUE(world().gather(mine) == pieces);
}

}  // namespace
}  // namespace qdos::parallel
