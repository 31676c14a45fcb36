#include "methods/enumerate/joint_count.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <map>
#include <utility>

#include "methods/enumerate/high_part.hpp"
#include "methods/enumerate/selection.hpp"
#include "model/terms.hpp"

namespace qdos::methods::enumerate {

namespace {

// The root holds this many counts of every slice at once. Every lattice fits.
constexpr std::size_t max_counts = 8192;

}  // namespace

class JointCount::Worker final : public task::Worker {
 public:
  Worker(const JointCount& owner, JointSlice slice)
      : owner_(owner),
        space_(owner.space()),
        divider_(owner.plain_cells_.scale()),
        slice_(std::move(slice)),
        visits_(space_.weights().size()),
        selection_(space_) {}

  bool advance() override {
    return space_.walk(slice_.next, slice_.stride,
                       [this](const Sector& sector, std::uint64_t high) { visit(sector, high); });
  }
  [[nodiscard]] double fraction() const override { return space_.fraction(slice_.next); }

  [[nodiscard]] task::Bytes save() const override {
    JointSlice saved = slice_;
    saved.counts.resize(owner_.size());
    for (std::size_t weight_class = 0; weight_class < visits_.size(); ++weight_class) {
      const __uint128_t weight = space_.weights()[weight_class];
      for (int k = 0; k < std::ssize(visits_[weight_class]); ++k) {
        saved.counts[owner_.index_of(k / row_length_, k % row_length_ - space_.spins())].add(
            weight * visits_[weight_class][k]);
      }
    }
    return task::pack(saved);
  }

 private:
  void visit(const Sector& sector, std::uint64_t high) {
    if (!selection_.admits(sector, high)) return;
    const Cells& cells = owner_.plain_cells_;
    high_part_.couple(space_, sector, high, space_.high_energy(sector, high) - cells.lower_edge(0));
    high_part_.tabulate(sector);
    const Divider cell_of = divider_;
    const std::int64_t length = row_length_;
    for (const Batch& batch : selection_.batches()) {
      std::vector<std::uint64_t>& visits = visits_[batch.weight_class];
      visits.resize(cells.size() * length);
      std::uint64_t* by_low_m = &visits[space_.spins() + space_.high_magnetization(sector, high)];
      batch.for_each(
          [&](const LowPattern& low) {
            const auto cell = static_cast<std::int64_t>(cell_of(high_part_.energy(low)));
            return &by_low_m[cell * length + low.magnetization];
          },
          [](std::uint64_t* count) { ++*count; });
    }
  }

  const JointCount& owner_;
  const StateSpace& space_;
  int row_length_ = 2 * space_.spins() + 1;
  Divider divider_;
  JointSlice slice_;
  std::vector<std::vector<std::uint64_t>> visits_;  // By weight class, then cell, then M + N.
  Selection selection_;
  HighPart high_part_;
};

JointCount::JointCount(model::Model plain, model::Energy factor, model::Energy field)
    : plain_(std::move(plain)), plain_cells_(plain_), factor_(factor), field_(field) {}

std::optional<JointCount> JointCount::of(const model::Model& model) {
  if (model.dense()) return std::nullopt;
  model::Spec spec = model.spec();
  spec.field = 0;
  spec.site_fields.clear();
  if (model::terms_of(spec).empty()) return std::nullopt;
  model::Model plain(std::move(spec), model::Precision::counting);
  if (!plain.exact_levels()) return std::nullopt;
  model::Energy factor = 0;
  for (int site = 0; site < model.spins(); ++site) {
    if (model.field(site) != model.field(0)) return std::nullopt;
    for (const auto [other, coupling] : plain.neighbours(site)) {
      if (factor == 0) factor = model.coupling(site, other) / coupling;
      // Rounding may have changed the ratios of unequal couplings.
      if (model.coupling(site, other) != factor * coupling) return std::nullopt;
    }
  }
  JointCount count(std::move(plain), factor, model.field(0));
  if (count.size() > max_counts) return std::nullopt;
  return count;
}

const StateSpace& JointCount::space() const {
  if (!space_) space_.emplace(plain_);
  return *space_;
}

std::size_t JointCount::index_of(int cell, int magnetization) const {
  return cell * columns() + std::abs(magnetization) / 2;
}

std::unique_ptr<task::Worker> JointCount::open(JointSlice slice) const {
  return std::make_unique<Worker>(*this, std::move(slice));
}

Ledger JointCount::collect(const std::vector<task::Bytes>& results,
                           const model::Model& model) const {
  const Cells cells(model);
  const std::uint64_t state = space().denominator();
  std::vector<__uint128_t> counts(size());
  for (const task::Bytes& result : results) {
    const auto slice = task::unpack<JointSlice>(result);
    for (std::size_t k = 0; k < counts.size(); ++k) counts[k] += slice.counts.at(k).bits();
  }
  for (const Omitted& one : space().omitted()) {
    counts[index_of(plain_cells_.of(one.energy), one.magnetization)] += state;
  }

  std::multimap<model::Energy, std::pair<int, __uint128_t>> lines;  // M and the count.
  const int spins = plain_.spins();
  for (int cell = 0; cell < plain_cells_.size(); ++cell) {
    for (int m = -spins; m <= spins; m += 2) {
      const __uint128_t count = counts[index_of(cell, m)] / (m == 0 ? 1 : 2);
      if (count == 0) continue;
      lines.insert({factor_ * plain_cells_.lower_edge(cell) + field_ * (spins - m), {m, count}});
    }
  }

  Ledger ledger{std::vector<ExactSums>(cells.size())};
  for (const auto& [energy, line] : lines) {
    const auto& [m, count] = line;
    const int cell = cells.of(energy);
    ledger.sums.at(cell).add(ExactSums::of_alike(count, energy - cells.lower_edge(cell), m));
    if (ledger.pieces.empty() || ledger.pieces.back().least != energy) {
      ledger.pieces.push_back({energy, energy});
    }
    ledger.pieces.back().sums.add(ExactSums::of_alike(count, energy - lines.begin()->first, m));
    ledger.joint.push_back({model.to_real(energy), static_cast<double>(m),
                            std::log(static_cast<std::uint64_t>(count / state))});
  }
  std::ranges::sort(ledger.joint, {},
                    [](const levels::JointLine& line) { return std::pair(line.energy, line.m); });
  return ledger;
}

}  // namespace qdos::methods::enumerate
