// Projects the parallel efficiency of `how` from one measured run on one core.
//
// The run gives each task's CPU time, the size of its messages, and the root's time between rounds.
// The rounds that a tighter target would add are dealt by the method's own code, and timed at the
// rates measured. Each round then takes: the root's time, its messages, and the slowest rank under
// the driver's own placement.
#include <algorithm>
#include <ctime>
#include <numeric>

#include "baseline.hpp"
#include "methods/how/how.hpp"
#include "qdos/parallel/placement.hpp"

namespace {

using namespace qdos;
using methods::how::How;

// Assumed, not measured: a modest cluster network.
constexpr double bytes_per_second = 2e9;
constexpr double seconds_per_message = 1e-5;

struct Round {
  std::vector<double> costs;
  std::vector<double> seconds;
  double bytes = 0;
  double root_seconds = 0;
};

double cpu_seconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

std::vector<Round> measure_rounds(How& how) {
  std::vector<Round> rounds;
  for (double start = cpu_seconds();; start = cpu_seconds()) {
    const std::vector<task::Task> tasks = how.deal();
    if (tasks.empty()) return rounds;
    Round& round = rounds.emplace_back();
    std::vector<task::Bytes> results;
    for (const task::Task& task : tasks) {
      const double before = cpu_seconds();
      const auto worker = how.open(task.state);
      while (worker->advance()) {
      }
      results.push_back(worker->save());
      round.costs.push_back(task.cost);
      round.seconds.push_back(cpu_seconds() - before);
      round.bytes += static_cast<double>(task.state.size() + results.back().size());
    }
    how.collect(results);
    const double working = std::reduce(round.seconds.begin(), round.seconds.end());
    round.root_seconds = cpu_seconds() - start - working;
    fmt::print(stderr, "{} tasks, {:.1f} s, {:.1f} MB, root {:.2f} s, error {:.3g}\n", tasks.size(),
               working, round.bytes / 1e6, round.root_seconds, how.progress().error.value_or(NAN));
  }
}

/// Times some of the tasks, for a fraction of a second each, and lets each stand for its
/// neighbours.
Round project_round(const How& how, const std::vector<task::Task>& tasks, const Round& pattern) {
  const std::size_t stride = tasks.size() / 13 + 1;
  Round round;
  double rate = 0;
  double bytes = 0;
  for (std::size_t index = 0; index < tasks.size(); ++index) {
    if (index % stride == 0) {
      auto walk = task::unpack<methods::how::Walk>(tasks[index].state);
      const double share = std::min(1.0, 0.2 / walk.cost);
      walk.steps =
          static_cast<std::int64_t>(share * static_cast<double>(walk.steps - walk.position)) + 1;
      walk.position = 0;
      walk.cost *= share;
      const double before = cpu_seconds();
      const auto worker = how.open(task::pack(walk));
      while (worker->advance()) {
      }
      // A longer task has larger counts, and more of them.
      const double growth = 1 + 0.1 * std::log(1 / share);
      bytes = static_cast<double>(tasks[index].state.size()) +
              growth * static_cast<double>(worker->save().size());
      rate = (cpu_seconds() - before) / walk.cost;
    }
    round.costs.push_back(tasks[index].cost);
    round.seconds.push_back(rate * tasks[index].cost);
    round.bytes += bytes;
  }
  round.root_seconds = pattern.root_seconds * std::max(1.0, round.bytes / pattern.bytes);
  return round;
}

/// The rounds that take the finished run to `target`, and one small one more, since the errors
/// that they aim by are noisy.
std::vector<Round> project_rounds(const How& done, double target, const Round& pattern) {
  How tighter(done.model().spec(), {.target_error = target});
  tighter.load(done.save());
  methods::how::Ledger ledger = tighter.ledger();
  std::vector<double> wanted = tighter.wanted_steps();
  const std::vector<methods::how::Step> steps = window_steps(done.model(), ledger);
  std::vector<Round> rounds;
  for (const double factor : {1.0, 1.06}) {
    for (double& total : wanted) total *= factor;
    for (;;) {
      const methods::how::Order order = order_toward(done.model(), ledger, steps, wanted);
      const std::vector<task::Task> tasks = deal_walks(done.model(), 1, ledger, order);
      if (tasks.empty()) break;
      rounds.push_back(project_round(done, tasks, pattern));
      for (std::size_t j = 0; j < wanted.size(); ++j) {
        double& kept = ledger.windows[j].steps;
        kept = (order.replaces_data ? 0 : kept) + order.steps[j] * (1 + 1e-9);
      }
    }
  }
  return rounds;
}

void print_projection(const std::vector<Round>& rounds, double target, int ranks) {
  double work = 0;
  double root = 0;
  double network = 0;
  double slowest = 0;
  for (const Round& round : rounds) {
    const std::vector<std::size_t> cuts = parallel::place(round.costs, ranks);
    double longest = 0;
    for (int rank = 0; rank < ranks; ++rank) {
      const double block =
          std::reduce(round.seconds.data() + cuts[rank], round.seconds.data() + cuts[rank + 1]);
      longest = std::max(longest, block);
      work += block;
    }
    slowest += longest;
    root += round.root_seconds;
    network += round.bytes / bytes_per_second + 2 * ranks * seconds_per_message;
  }
  fmt::print("| {} | {:.0f} | {} | {:.1f} | {:.1f} | {:.1f} | {:.0f}% |\n", target, work + root,
             ranks, slowest, root, network,
             100 * (work + root) / ranks / (slowest + root + network));
}

void project(const model::Spec& spec, const std::vector<std::string>& targets) {
  How how(spec, {.target_error = std::stod(targets.at(0))});
  const std::vector<Round> measured = measure_rounds(how);
  const levels::Closure closure = how.result().value().table.closure.value();
  fmt::print("Measured: {:.0f} CPU s, worst error {:.3f}, closure {:.3f} ± {:.3f}\n\n",
             cpu_seconds(), how.progress().error.value(), closure.misfit, closure.error);
  fmt::print("| target | CPU s | ranks | slowest rank, s | root, s | network, s | efficiency |\n");
  fmt::print("| --- | --- | --- | --- | --- | --- | --- |\n");
  const Round pattern = std::ranges::max(measured, {}, &Round::bytes);
  for (std::size_t k = 1; k < targets.size(); ++k) {
    std::vector<Round> rounds = project_rounds(how, std::stod(targets[k]), pattern);
    rounds.insert(rounds.end(), measured.begin(), measured.end());
    for (const int ranks : {64, 1024, 4096}) print_projection(rounds, std::stod(targets[k]), ranks);
  }
}

}  // namespace

int main(int argc, char** argv) {
  return measure::run_on_model({argv, argv + argc}, "MEASURED_TARGET PROJECTED_TARGET...", project);
}
