// Format 1 recorded neither the moments of M nor the extent of a cell's energies.
#include "methods/migration/how_format1.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>
#include <utility>

#include "methods/migration/how_format2.hpp"
#include "methods/migration/upgrade.hpp"
#include "model/state_energy.hpp"

namespace qdos::methods::migration {
namespace {

using model::Energy;

// Among the observables of format 2.
constexpr int abs_m_at = 1;
constexpr int mirror_abs_m_at = 5;

/// How format 1 turned the couplings into integers. Only a binned edge list's have changed.
struct Rounding {
  double unit = 1;
  bool changed = false;
  bool same_cells = true;
};

Rounding rounding_of(const model::Model& model) {
  const model::Spec& spec = model.spec();
  if (spec.interaction != model::Interaction::edge_list || model.exact_levels()) {
    return {model.unit()};
  }
  const auto strongest = [&spec](const auto& size_of) {
    std::vector<double> sums(spec.spins());
    for (const model::Bond& bond : spec.bonds) {
      for (const int site : {bond.i, bond.j}) sums[site] += size_of(bond);
    }
    return std::ranges::max(sums);
  };
  const double unit =
      0.999 * (0x1p30 / strongest([](const model::Bond& bond) { return std::abs(bond.coupling); }));
  const auto rounded = [unit](const model::Bond& bond) {
    const long double size = std::abs(bond.coupling);
    return size == 0 ? 0.0 : std::max(1.0, static_cast<double>(std::round(size * unit)));
  };
  std::array<Energy, 2> ends{};
  for (const model::Bond& bond : spec.bonds) {
    ends[bond.coupling > 0 ? 1 : 0] += 2 * static_cast<Energy>(rounded(bond));
  }
  const model::EnergyBins bins(2 * static_cast<Energy>(strongest(rounded)), spec.bins_per_flip);
  return {unit, true,
          bins.of(-ends[0]) == model.lowest_bin() && bins.of(ends[1]) == model.highest_bin()};
}

format2::Counts counts_in_format2(const HowLedger& old, const Cells& cells, double unit_ratio) {
  const std::size_t jumps = 2 * static_cast<std::size_t>(old.reach) + 1;
  if (old.reach != cells.reach() ||
      old.counts.size() != old.counted_cells * (columns_before_jumps + jumps)) {
    throw std::runtime_error("its counts do not fit the model");
  }
  format2::Counts counts{old.counted_cells, old.reach};
  counts.extremes.resize(counts.size);
  auto value = old.counts.begin();
  for (int cell = 0; cell < counts.size; ++cell) {
    std::array<double, format2::Counts::columns_before_jumps> row{};
    row.fill(std::numeric_limits<double>::quiet_NaN());
    const double visits = row[0] = *value++;
    // A coarser unit has rounded the cell's edge up.
    const Energy edge = cells.lower_edge(cell);
    const double lift = unit_ratio == 1 ? 0
                                        : static_cast<double>(edge) -
                                              cells.scale().of(edge) * cells.scale().width();
    row[1] = *value++ * unit_ratio - visits * lift;
    // All states of a cell are taken to have its mean energy.
    const Energy width = cells.lower_edge(cell + 1) - edge;
    const double height =
        visits > 0 ? std::clamp(row[1] / visits, 0.0, static_cast<double>(width - 1)) : 0;
    counts.extremes[cell] = {static_cast<Energy>(std::ceil(height)),
                             width - static_cast<Energy>(height)};
    row[1 + abs_m_at] = *value++;
    row[1 + mirror_abs_m_at] = *value++;
    counts.rows.push_back(cell);
    counts.sums.insert(counts.sums.end(), row.begin(), row.end());
    for (std::size_t jump = 0; jump < jumps; ++jump) counts.sums.push_back(*value++);
  }
  return counts;
}

how::Ends::End end_of(const model::Model& model, const Spins& spins) {
  if (model.dense()) return {model::SpinState(model, spins).energy(), spins};
  return {model::energy_of(model, spins), spins};
}

format2::HowLedger upgraded(HowLedger old, const model::Model& model, const Rounding& rounding) {
  // The survey and the tuning are a small part of a run.
  if (old.stage != sampling_stage || !rounding.same_cells) return {};
  format2::HowLedger ledger{format2::sampling_stage, 1, old.round, old.stage_round, old.cost_done};
  ledger.ends = {end_of(model, old.ends[0]), end_of(model, old.ends[1])};
  ledger.size = old.size;
  ledger.counts = counts_in_format2(old, Cells(model), model.unit() / rounding.unit);
  ledger.ln_omega = std::move(old.ln_omega);
  for (const std::uint8_t known : old.knowledge) {
    constexpr std::array meanings{format2::unseen, format2::guessed, format2::measured};
    ledger.knowledge.push_back(meanings.at(known));
  }
  if (old.stage_round == 0) return ledger;

  ledger.imbalance.resize(ledger.size);
  ledger.excess.assign(format2::Counts::columns_before_jumps - 2,
                       std::vector<std::array<float, 32>>(ledger.size));
  for (std::size_t r = 0; r < format2::ByReplica().size(); ++r) {
    const auto& [ln_omega, abs_m, mirrored] = old.excess.at(r);
    for (int cell = 0; cell < ledger.size; ++cell) {
      ledger.imbalance[cell][r] = ln_omega.at(cell);
      ledger.excess[abs_m_at][cell][r] = static_cast<float>(abs_m.at(cell));
      ledger.excess[mirror_abs_m_at][cell][r] = static_cast<float>(mirrored.at(cell));
    }
  }
  return ledger;
}

classic::Histogram upgraded(Histogram old) {
  classic::Histogram histogram;
  histogram.window = {{old.walls[0], old.walls[1]}, std::move(old.bins)};
  histogram.replica = old.replica;
  histogram.cost = old.cost;
  histogram.expected_attempts = old.expected_attempts;
  histogram.random = task::unpack<task::Random>(task::pack(old.random));
  histogram.first_cell = old.first_cell;
  histogram.spins = std::move(old.spins);
  histogram.unplaced = old.unplaced;
  histogram.attempts = old.attempts;
  for (const auto& [count, energy, abs_m] : old.sums)
    histogram.sums.push_back({count, energy, {abs_m}});
  return histogram;
}

Saved classic_in_format2(const model::Model& model, const Rounding& rounding, Saved saved) {
  auto old = task::unpack<ClassicLedger>(saved.ledger);
  const format2::HowLedger pilot = upgraded(task::unpack<HowLedger>(old.pilot), model, rounding);
  format2::ClassicLedger ledger{task::pack(pilot), {}};
  const bool counting = pilot.stage == format2::sampling_stage;
  for (Histogram& histogram : old.histograms) {
    if (counting) ledger.histograms.push_back(upgraded(std::move(histogram)));
  }
  saved.ledger = task::pack(ledger);
  // Under other roundings, a walker on the edge of its window could lie outside it.
  if (!counting || rounding.changed) saved.round.clear();
  for (SavedTask& task : saved.round) {
    task.state = task::pack(upgraded(task::unpack<Histogram>(task.state)));
  }
  return saved;
}

}  // namespace

Saved upgrade_how_to_format2(const model::Spec& spec, const Settings& settings, Saved saved) {
  const model::Model model(spec, how::precision_for(spec));
  const Rounding rounding = rounding_of(model);
  if (settings.variant == Variant::classic)
    return classic_in_format2(model, rounding, std::move(saved));
  saved.ledger = task::pack(upgraded(task::unpack<HowLedger>(saved.ledger), model, rounding));
  return saved;
}

}  // namespace qdos::methods::migration
