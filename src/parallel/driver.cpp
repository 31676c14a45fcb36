#include "qdos/parallel/driver.hpp"

#include <algorithm>
#include <chrono>
#include <cstdlib>
#include <utility>

#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "parallel/block_runner.hpp"
#include "parallel/pending_sum.hpp"
#include "qdos/parallel/placement.hpp"

namespace qdos::parallel {
namespace {

using task::Bytes;

/// How long a busy rank works between two looks at the others.
constexpr std::chrono::milliseconds work_slice{25};

/// Ranks vote all through a round, without waiting for the count. These are the items summed.
enum Vote { busy, failed, stop, checkpoint, cost_done, items };
using Votes = std::vector<double>;

/// glibc keeps freed blocks of up to 32 MB for itself, but never builds a larger one from them,
/// such as a packed ledger.
void give_back_free_memory() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

class Driver {
 public:
  Driver(const World& world, task::Job& job, Supervisor& supervisor)
      : world_(world), job_(job), supervisor_(supervisor) {}

  Outcome run(Block saved_round) {
    world_.on_root([&] { deal(std::move(saved_round)); });
    Votes votes(items);
    while (world_.broadcast(!parcels_.empty())) {
      if (votes[stop] > 0 || votes[checkpoint] > 0) save({});
      if (votes[stop] > 0) return Outcome::stopped;

      BlockRunner runner(job_, take_block());
      votes = work(runner);
      if (votes[busy] > 0) return Outcome::stopped;

      std::vector<Bytes> results = bring_to_root(std::exchange(runner.block(), {}));
      world_.on_root([&] {
        job_.collect(std::exchange(results, {}));
        give_back_free_memory();
        deal({});
      });
    }
    return Outcome::finished;
  }

 private:
  /// Shares the next round out among the ranks, or leaves no parcels if the job is finished. A
  /// looser target can finish it even though a round was under way.
  void deal(Block round) {
    std::vector<task::Task> dealt = job_.deal();
    progress_ = job_.progress();
    if (dealt.empty()) return;
    if (round.empty()) {
      for (task::Task& task : dealt) round.push_back({std::move(task.state), task.cost});
    }
    dealt.clear();
    const BlockCost cost = cost_of(round);
    round_cost_ = cost.total;
    std::vector<double> costs_left;
    for (const RoundTask& task : round) costs_left.push_back(task.cost * (1 - task.fraction));
    const std::vector<std::size_t> cuts = place(costs_left, world_.size());
    for (int rank = 0; rank < world_.size(); ++rank) {
      Block block;
      for (std::size_t k = cuts[rank]; k < cuts[rank + 1]; ++k)
        block.push_back(std::move(round[k]));
      parcels_.push_back(rank == 0 ? Bytes() : task::pack(block));
      if (rank == 0) own_block_ = std::move(block);
    }
    supervisor_.report(progress_within(progress_, cost));
  }

  [[nodiscard]] Block take_block() {
    const Bytes parcel = world_.scatter(std::exchange(parcels_, {}));
    return world_.is_root() ? std::exchange(own_block_, {}) : task::unpack<Block>(parcel);
  }

  void save(const Block& block) {
    give_back_free_memory();
    supervisor_.save(block);
  }

  [[nodiscard]] std::vector<Bytes> bring_to_root(Block block) const {
    std::vector<Bytes> results;
    for (RoundTask& task : block) results.push_back(std::move(task.state));
    return world_.funnel(std::move(results),
                         [this](std::vector<Bytes>& some) { job_.condense(some); });
  }

  [[nodiscard]] Votes vote(const BlockRunner& runner) const {
    Votes mine(items);
    mine[busy] = runner.busy() ? 1 : 0;
    mine[failed] = runner.failed() ? 1 : 0;
    mine[stop] = supervisor_.wants_stop() ? 1 : 0;
    mine[checkpoint] = supervisor_.wants_checkpoint() ? 1 : 0;
    mine[cost_done] = runner.cost_done();
    return mine;
  }

  /// Works until no rank is busy, or until a stop, for which it saves. Returns the last count of
  /// votes.
  Votes work(BlockRunner& runner) {
    for (;;) {
      runner.work_for(work_slice);
      PendingSum count(world_, vote(runner));
      while (runner.busy() && !count.ready()) runner.work_for(work_slice);
      Votes votes = count.wait();

      if (votes[busy] == 0 && votes[failed] == 0) return votes;
      if (world_.is_root()) {
        supervisor_.report(progress_within(progress_, {round_cost_, votes[cost_done]}));
      }
      if (votes[failed] + votes[stop] + votes[checkpoint] > 0) {
        const Block* block = nullptr;
        world_.together([&] { block = &runner.block(); });  // Throws if a rank has failed.
        save(*block);
      }
      if (votes[stop] > 0) return votes;
    }
  }

  const World& world_;
  task::Job& job_;
  Supervisor& supervisor_;
  // On the root only.
  std::vector<Bytes> parcels_;  // Each rank's block, packed. The root's own stays empty.
  Block own_block_;
  task::Progress progress_;
  double round_cost_ = 0;
};

}  // namespace

BlockCost cost_of(const Block& block) {
  BlockCost cost;
  for (const RoundTask& task : block) {
    cost.total += task.cost;
    cost.done += task.cost * task.fraction;
  }
  return cost;
}

task::Progress progress_within(task::Progress between_rounds, BlockCost round) {
  between_rounds.cost_done += round.done;
  between_rounds.cost_left =
      std::max(0.0, std::max(between_rounds.cost_left, round.total) - round.done);
  return between_rounds;
}

Outcome drive(const World& world, task::Job& job, Supervisor& supervisor, Block saved_round) {
  return Driver(world, job, supervisor).run(std::move(saved_round));
}

}  // namespace qdos::parallel
