// Projects the parallel efficiency of `how` from one measured run on one core.
//
// The run gives each task's CPU time, the size of its messages, and the root's time between rounds.
// The rounds that a tight target needs after the first full one are dealt by the method's own code,
// and timed at the rates measured. Each round then takes: the root's time, its messages, the
// pooling of results on their way up the tree, and the slowest rank under the driver's own
// placement.
#include <fmt/format.h>

#include <algorithm>
#include <ctime>
#include <numeric>
#include <set>
#include <utility>

#include "baseline.hpp"
#include "methods/how/how.hpp"
#include "methods/how/schedule/dealing.hpp"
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
  std::vector<int> windows;
  double bytes = 0;         ///< To and from the root.
  double result_bytes = 0;  ///< Before they are pooled.
  double pooled_bytes = 0;
  double root_seconds = 0;
};

double cpu_seconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

int window_of(const task::Task& task) {
  return task::unpack<methods::how::Walk>(task.state).walkers.at(0).window;
}

task::Bytes finish(const How& how, const task::Bytes& state) {
  const auto worker = how.open(state);
  while (worker->advance()) {
  }
  return worker->save();
}

struct Measurement {
  std::vector<Round> opening;  ///< Up to the first full round; these do not depend on the target.
  double least_root_seconds = 0;  ///< Of a round with a single result.
  double pooling_seconds_per_byte = 0;
};

double size_of(const std::vector<task::Bytes>& results) {
  double bytes = 0;
  for (const task::Bytes& result : results) bytes += static_cast<double>(result.size());
  return bytes;
}

double pooling_rate(const How& how, const std::vector<task::Bytes>& results) {
  std::vector<task::Bytes> twice = results;
  twice.insert(twice.end(), results.begin(), results.end());
  const double start = cpu_seconds();
  how.condense(twice);
  return (cpu_seconds() - start) / (2 * size_of(results));
}

/// What the root needs to deal one more round and to enter a single result of it.
double least_root_seconds(const How& done) {
  How tighter(done.problem().model.spec(), {.target_error = done.progress().error.value() / 2});
  tighter.load(done.save());
  double start = cpu_seconds();
  const std::vector<task::Task> tasks = tighter.deal();
  const double dealing = cpu_seconds() - start;
  const std::vector<task::Bytes> results{finish(tighter, tasks.at(0).state)};
  start = cpu_seconds();
  tighter.collect(results);
  return dealing + cpu_seconds() - start;
}

Measurement measure_rounds(How& how) {
  Measurement measured;
  for (;;) {
    const double start = cpu_seconds();
    const std::vector<task::Task> tasks = how.deal();
    if (tasks.empty()) break;
    const bool opening = !how.ledger().has_errors();
    Round round;
    round.root_seconds = cpu_seconds() - start;
    std::vector<task::Bytes> results;
    for (const task::Task& task : tasks) {
      const double before = cpu_seconds();
      results.push_back(finish(how, task.state));
      round.seconds.push_back(cpu_seconds() - before);
      round.costs.push_back(task.cost);
      round.windows.push_back(window_of(task));
      round.bytes += static_cast<double>(task.state.size());
    }
    round.result_bytes = size_of(results);
    how.condense(results);
    round.pooled_bytes = size_of(results);
    round.bytes += round.pooled_bytes;
    if (opening) measured.pooling_seconds_per_byte = pooling_rate(how, results);
    const double before = cpu_seconds();
    how.collect(results);
    round.root_seconds += cpu_seconds() - before;
    fmt::print(stderr, "{} tasks, {:.1f} s, {:.1f} MB, root {:.2f} s, error {:.3g}\n", tasks.size(),
               std::reduce(round.seconds.begin(), round.seconds.end()), round.bytes / 1e6,
               round.root_seconds, how.progress().error.value_or(NAN));
    if (opening) measured.opening.push_back(std::move(round));
  }
  measured.least_root_seconds = least_root_seconds(how);
  return measured;
}

/// A task that is so many times longer has larger counts, and more of them.
double growth_of(double length) { return 1 + 0.1 * std::log(length); }

/// The mean size of the results of some of the tasks, each run for a fraction of a second.
double sample_bytes(const How& how, const std::vector<task::Task>& tasks) {
  constexpr std::size_t samples = 16;
  double bytes = 0;
  for (std::size_t k = 0; k < samples; ++k) {
    const task::Bytes& state = tasks[k % tasks.size()].state;
    auto walk = task::unpack<methods::how::Walk>(state);
    const double share = std::min(1.0, 0.2 / walk.cost);
    const auto steps = static_cast<double>(walk.steps - std::exchange(walk.position, 0));
    walk.steps = static_cast<std::int64_t>(share * steps) + 1;
    walk.placings = 0;
    bytes += growth_of(1 / share) * static_cast<double>(finish(how, task::pack(walk)).size());
  }
  return bytes / samples;
}

/// Each task runs at the rate that its window had in the full round. The root's time is linear in
/// the bytes, through the full round and one with a single result.
Round project_round(const How& how, const std::vector<task::Task>& tasks,
                    const Measurement& measured) {
  const Round& full = measured.opening.back();
  std::vector<double> costs(how.ledger().windows.size());
  std::vector<double> seconds(costs.size());
  for (std::size_t k = 0; k < full.costs.size(); ++k) {
    costs[full.windows[k]] += full.costs[k];
    seconds[full.windows[k]] += full.seconds[k];
  }
  Round round;
  for (const task::Task& task : tasks) {
    const int window = window_of(task);
    round.costs.push_back(task.cost);
    round.windows.push_back(window);
    round.bytes += static_cast<double>(task.state.size());
    round.seconds.push_back(task.cost * seconds[window] / costs[window]);
  }
  const std::set<int> windows(round.windows.begin(), round.windows.end());
  const auto pooled =
      static_cast<double>(std::min(tasks.size(), windows.size() * methods::how::replicas));
  const auto count = static_cast<double>(tasks.size());
  round.result_bytes = sample_bytes(how, tasks) * count;
  round.pooled_bytes = round.result_bytes * pooled / count * growth_of(count / pooled);
  round.bytes += round.pooled_bytes;
  const double fixed = std::min(measured.least_root_seconds, full.root_seconds);
  round.root_seconds = fixed + (full.root_seconds - fixed) * round.bytes / full.bytes;
  return round;
}

/// The rounds that take the finished run to `target`, and one small one more, since the errors
/// that they aim by are noisy.
std::vector<Round> project_rounds(const How& done, double target, const Measurement& measured) {
  How tighter(done.problem().model.spec(), {.target_error = target});
  tighter.load(done.save());
  methods::how::Ledger ledger = tighter.ledger();
  std::vector<double> wanted = tighter.outlook().value().wanted;
  std::vector<Round> rounds;
  for (const double factor : {1.0, 1.06}) {
    for (double& total : wanted) total *= factor;
    for (;;) {
      const methods::how::Quota quota = quota_toward(ledger, done.problem(), wanted);
      const std::vector<task::Task> tasks = deal_walks(ledger, done.problem(), quota);
      if (tasks.empty()) break;
      rounds.push_back(project_round(done, tasks, measured));
      for (std::size_t j = 0; j < wanted.size(); ++j) {
        double& kept = ledger.windows[j].steps;
        kept = (quota.purpose.replaces_counts ? 0 : kept) + quota.steps[j] * (1 + 1e-9);
      }
    }
  }
  return rounds;
}

/// On the longest way up the tree: a rank's own results, and then two of one replica at each level.
double bytes_to_pool(const Round& round, int ranks) {
  if (round.pooled_bytes == round.result_bytes) return 0;
  return round.result_bytes / ranks +
         2 * std::log2(ranks) * round.pooled_bytes / methods::how::replicas;
}

void print_projection(const std::vector<Round>& rounds, const Measurement& measured, double target,
                      int ranks) {
  double work = 0;
  double root = 0;
  double network = 0;
  double pooling = 0;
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
    pooling += bytes_to_pool(round, ranks) * measured.pooling_seconds_per_byte;
    // Half of the results pass through the root's last child, a quarter through the one before...
    network += (round.bytes + round.pooled_bytes + bytes_to_pool(round, ranks)) / bytes_per_second +
               2 * ranks * seconds_per_message;
  }
  fmt::print("| {} | {:.0f} | {} | {:.1f} | {:.2f} | {:.2f} | {:.2f} | {:.0f}% |\n", target,
             work + root, ranks, slowest, root, pooling, network,
             100 * (work + root) / ranks / (slowest + root + pooling + network));
}

void project(const model::Spec& spec, const std::vector<std::string>& targets) {
  How how(spec, {.target_error = std::stod(targets.at(0))});
  const Measurement measured = measure_rounds(how);
  const levels::Closure closure = how.result().value().table.closure.value();
  fmt::print("Measured: {:.0f} CPU s, worst error {:.3f}, closure {:.3f} ± {:.3f}\n\n",
             cpu_seconds(), how.progress().error.value(), closure.misfit, closure.error);
  fmt::print(
      "| target | CPU s | ranks | slowest rank, s | root, s | pooling, s | network, s | efficiency "
      "|\n");
  fmt::print("| --- | --- | --- | --- | --- | --- | --- | --- |\n");
  for (std::size_t k = 1; k < targets.size(); ++k) {
    std::vector<Round> rounds = project_rounds(how, std::stod(targets[k]), measured);
    rounds.insert(rounds.end(), measured.opening.begin(), measured.opening.end());
    for (const int ranks : {64, 1024, 4096})
      print_projection(rounds, measured, std::stod(targets[k]), ranks);
  }
}

}  // namespace

int main(int argc, char** argv) {
  return measure::run_on_model({argv, argv + argc}, "MEASURED_TARGET PROJECTED_TARGET...", project);
}
