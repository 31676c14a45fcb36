#include <gtest/gtest.h>

#include "methods/how/how.hpp"
#include "methods/how/schedule/dealing.hpp"
#include "support/models.hpp"
#include "support/serial.hpp"

namespace qdos::methods::how {
namespace {

/// A round in which three walks of each kind run side by side, in turns.
std::vector<task::Bytes> threefold_round(const How& how) {
  const std::vector<task::Task> tasks =
      deal_walks(how.ledger(), how.problem(), opening_quota(how.ledger(), how.problem()));
  std::vector<task::Bytes> results;
  for (std::uint64_t copy = 0; copy < 3; ++copy) {
    for (const task::Task& task : tasks) {
      auto walk = task::unpack<Walk>(task.state);
      walk.random = {copy, {results.size()}};
      const auto worker = how.open(task::pack(walk));
      while (worker->advance()) {
      }
      results.push_back(worker->save());
    }
  }
  return results;
}

TEST(Pooling, HowResultsAreGroupedOnTheWayChangesNoBit) {
  for (const model::Spec& spec : {testing::long_range(1, 20, 1.5), testing::short_range(2, 6),
                                  testing::random_graph(20, 20, true, 4)}) {
    How how(spec, {.target_error = 0.5});
    testing::run_serially(how);
    const task::Bytes before = how.save();
    const double visits_before = how.ledger().counts.visits(0);
    const std::vector<task::Bytes> results = threefold_round(how);
    const int reach = how.ledger().counts.reach();
    Counts added(how.ledger().size, reach);
    for (const task::Bytes& result : results) added.add(task::unpack<Walk>(result).tally);

    how.collect(results);
    const task::Bytes whole = how.save();
    EXPECT_EQ(how.ledger().counts.visits(0), visits_before + added.visits(0));

    const auto cut = results.begin() + std::ssize(results) * 3 / 7;
    std::vector<task::Bytes> first(results.begin(), cut);
    std::vector<task::Bytes> second(cut, results.end());
    how.condense(first);
    how.condense(second);
    first.insert(first.end(), second.begin(), second.end());
    EXPECT_LT(first.size(), results.size() * 3 / 4);
    how.load(before);
    how.collect(first);
    EXPECT_TRUE(how.save() == whole);
  }
}

}  // namespace
}  // namespace qdos::methods::how
