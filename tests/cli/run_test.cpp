#include <gtest/gtest.h>

#include "cli/messages.hpp"
#include "cli/results.hpp"
#include "cli/run/deadline.hpp"
#include "cli/run/slurm_clock.hpp"
#include "cli/run/supervisor.hpp"

namespace qdos::cli {
namespace {

TEST(Deadline, ReadsEveryFormOfTimeThatSqueuePrints) {
  EXPECT_EQ(parse_slurm_time("0:07"), 7);
  EXPECT_EQ(parse_slurm_time("59:30"), 3570);
  EXPECT_EQ(parse_slurm_time("1:02:03"), 3723);
  EXPECT_EQ(parse_slurm_time("2-00:00:01"), 172801);
  for (const char* text : {"UNLIMITED", "NOT_SET", "INVALID", ""}) {
    EXPECT_FALSE(parse_slurm_time(text)) << text;
  }
}

TEST(Deadline, LeavesTimeForASlowCheckpoint) {
  const Deadline deadline(3600);
  EXPECT_FALSE(deadline.reason_to_stop(1));
  EXPECT_EQ(deadline.reason_to_stop(1800), "ahead of the time limit");
  EXPECT_FALSE(Deadline(std::nullopt).reason_to_stop(1e9));
}

TEST(Supervisor, DefaultCheckpointsTakeUnderOnePercentHoweverSlowTheDisk) {
  for (const double seconds : {0.01, 2.0, 60.0, 1000.0}) {
    EXPECT_LT(seconds / default_checkpoint_interval(seconds), 0.01);
  }
}

TEST(Results, WarnsOfAClosureBeyondThreeErrors) {
  levels::LevelTable table;
  table.system.spins = 100;
  EXPECT_FALSE(closure_warning(table));
  table.closure = {-0.029, 0.01};
  EXPECT_FALSE(closure_warning(table));
  table.closure = {-0.031, 0.01};
  EXPECT_TRUE(closure_warning(table));
  table.closure = {1e-13, 0};
  EXPECT_FALSE(closure_warning(table));
  table.closure = {1e-6, 0};
  EXPECT_TRUE(closure_warning(table));
}

TEST(Messages, AmountsComeInUnitsThatSuitThem) {
  EXPECT_EQ(duration_text(0.44), "0.4 s");
  EXPECT_EQ(duration_text(90), "90 s");
  EXPECT_EQ(duration_text(720), "12 min");
  EXPECT_EQ(duration_text(3.5 * 86400), "3.5 days");
  EXPECT_EQ(memory_text(45'000'000), "45 MB");
}

}  // namespace
}  // namespace qdos::cli
