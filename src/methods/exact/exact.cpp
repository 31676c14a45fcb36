#include "methods/exact/exact.hpp"

#include <fmt/format.h>

#include <stdexcept>
#include <utility>

#include "methods/exact/binomial_models.hpp"
#include "methods/exact/exact_table.hpp"
#include "methods/exact/square_counts.hpp"

namespace qdos::methods {

namespace {

// The root keeps a residue for each level and prime, N²/8 bytes, and rebuilds the counts alone.
constexpr int max_square_size = 128;

/// A formula that takes so little time that the job has no tasks and no ledger.
class Formula : public Method {
 public:
  using Levels = std::vector<levels::Level> (*)(const model::Model&);

  Formula(model::Spec spec, Levels formula, std::size_t bins)
      : spec_(std::move(spec)), formula_(formula), bins_(bins) {}

  [[nodiscard]] std::vector<task::Task> deal() const override { return {}; }
  [[nodiscard]] std::unique_ptr<task::Worker> open(const task::Bytes& /*state*/) const override {
    throw std::runtime_error("saved task does not belong to this closed form");
  }
  void collect(const std::vector<task::Bytes>& /*results*/) override {}
  [[nodiscard]] task::Bytes save() const override { return {}; }
  void load(const task::Bytes& /*ledger*/) override {}
  [[nodiscard]] task::Progress progress() const override { return {"closed form", 0, 0, {}}; }

  [[nodiscard]] Plan plan() const override {
    return {.bins = bins_, .tasks = 1, .root_bytes = bins_ * sizeof(levels::Level), .cost = 0};
  }
  [[nodiscard]] std::optional<Result> result() const override {
    const model::Model model(spec_, model::Precision::counting);
    return Result{exact::make_table(model, formula_(model))};
  }

 private:
  model::Spec spec_;
  Levels formula_;
  std::size_t bins_;
};

/// The counts of the square lattice modulo one prime: a single step.
class ResidueWorker : public task::Worker {
 public:
  ResidueWorker(int size, exact::Residues residues) : size_(size), residues_(std::move(residues)) {}

  bool advance() override {
    if (residues_.counts.empty()) residues_ = exact::square_residues(size_, residues_.prime);
    return false;
  }
  [[nodiscard]] double fraction() const override { return residues_.counts.empty() ? 0 : 1; }
  [[nodiscard]] task::Bytes save() const override { return task::pack(residues_); }

 private:
  int size_;
  exact::Residues residues_;
};

/// One round, with a task for each prime. The ledger is ln Ω of every bin, once known.
class SquareLattice : public Method {
 public:
  explicit SquareLattice(model::Spec spec) : spec_(std::move(spec)) {}

  [[nodiscard]] std::vector<task::Task> deal() const override {
    std::vector<task::Task> tasks;
    if (!counts_.empty()) return tasks;
    for (const std::uint64_t prime : exact::square_primes(spec_.sides[0])) {
      tasks.push_back({task::pack(exact::Residues{prime, {}}), task_cost()});
    }
    return tasks;
  }
  [[nodiscard]] std::unique_ptr<task::Worker> open(const task::Bytes& state) const override {
    return std::make_unique<ResidueWorker>(spec_.sides[0], task::unpack<exact::Residues>(state));
  }
  void collect(const std::vector<task::Bytes>& results) override {
    std::vector<exact::Residues> residues;
    residues.reserve(results.size());
    for (const task::Bytes& bytes : results) {
      residues.push_back(task::unpack<exact::Residues>(bytes));
    }
    counts_ = exact::rebuild_counts(residues, spec_.spins());
  }
  [[nodiscard]] task::Bytes save() const override { return task::pack(counts_); }
  void load(const task::Bytes& ledger) override {
    counts_ = task::unpack<std::vector<exact::LnCount>>(ledger);
  }
  [[nodiscard]] task::Progress progress() const override {
    const double done = counts_.empty() ? 0 : cost();
    return {"counting modulo primes", done, cost() - done, {}};
  }

  [[nodiscard]] Plan plan() const override {
    const std::size_t bins = spec_.spins() + 1;
    const std::size_t primes = exact::square_prime_count(spec_.sides[0]);
    const std::size_t task_bytes = bins * sizeof(std::uint64_t);
    return {.bins = bins,
            .tasks = primes,
            .root_bytes = 3 * primes * task_bytes,
            .worker_bytes = 4 * task_bytes,
            .cost = cost(),
            .notes = {"The closed form of the square lattice gives no |M|, and no moments of M."},
            .magnetization = Magnetization::none};
  }
  [[nodiscard]] std::optional<Result> result() const override {
    if (counts_.empty()) return std::nullopt;
    std::vector<levels::Level> found;
    found.reserve(counts_.size());
    for (const exact::LnCount& count : counts_) {
      found.push_back({.bin = count.bin, .energy = 4.0 * count.bin, .ln_omega = count.ln_omega});
    }
    return Result{exact::make_table(model::Model(spec_), std::move(found))};
  }

 private:
  [[nodiscard]] double task_cost() const { return 5e-8 * spec_.spins() * spec_.sides[0]; }
  [[nodiscard]] double cost() const {
    return task_cost() * exact::square_prime_count(spec_.sides[0]);
  }

  model::Spec spec_;
  std::vector<exact::LnCount> counts_;
};

[[noreturn]] void refuse(const char* key, const char* model) {
  throw std::invalid_argument(fmt::format(
      "{}: method exact has no closed form for {}; it covers the periodic short-range chain and "
      "square lattice, and alpha = 0, all without a field. Use method enumerate or how",
      key, model));
}

}  // namespace

std::unique_ptr<Method> make_exact(const model::Spec& spec) {
  const std::size_t spins = spec.spins();
  if (spec.interaction == model::Interaction::edge_list) refuse("model.couplings", "an edge list");
  if (spec.field != 0) refuse("model.field", "a model in a field");
  if (spec.interaction == model::Interaction::long_range) {
    if (spec.alpha != 0) refuse("model.alpha", "long-range couplings with alpha > 0");
    if (spec.images == model::Images::all) refuse("model.images", "sums over all images");
    const std::size_t bins = (spins / 2) * ((spins + 1) / 2) * spec.bins_per_flip / (spins - 1) + 1;
    return std::make_unique<Formula>(spec, exact::mean_field_levels, bins);
  }
  if (spec.dimension() > 2) {
    refuse(spec.equal_sides() ? "model.dimension" : "model.shape", "the short-range cubic lattice");
  }
  if (spec.periodic_axes() < spec.dimension()) refuse("model.boundary", "open boundaries");
  if (spec.dimension() == 1) {
    return std::make_unique<Formula>(spec, exact::chain_levels, spins / 2 + 1);
  }
  if (spec.sides[0] != spec.sides[1]) refuse("model.shape", "sides that differ");
  if (spec.sides[0] > max_square_size) {
    throw std::invalid_argument(
        fmt::format("model.size: method exact treats square lattices up to size {}, not {}",
                    max_square_size, spec.sides[0]));
  }
  return std::make_unique<SquareLattice>(spec);
}

}  // namespace qdos::methods
