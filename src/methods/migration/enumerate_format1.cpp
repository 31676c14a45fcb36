#include <cstdint>

#include "methods/enumerate/ledger.hpp"
#include "methods/migration/upgrade.hpp"

namespace qdos::methods::migration {
namespace {

struct CellSums {
  std::uint64_t count_low = 0;
  std::uint64_t count_high = 0;
  double energy = 0;
  double abs_m = 0;

  static void fields(auto& archive, auto& self) {
    archive(self.count_low, self.count_high, self.energy, self.abs_m);
  }
};

struct Slice {
  std::uint64_t stride = 1;
  std::uint64_t next = 0;
  std::vector<CellSums> sums;

  static void fields(auto& archive, auto& self) { archive(self.stride, self.next, self.sums); }
};

std::vector<enumerate::ExactSums> upgraded(const std::vector<CellSums>& cells) {
  std::vector<enumerate::ExactSums> sums;
  sums.reserve(cells.size());
  for (const CellSums& cell : cells) {
    sums.push_back({{cell.count_low, cell.count_high}, cell.energy, cell.abs_m});
  }
  return sums;
}

/// In format 2, with no lowest state and no pieces.
task::Bytes ledger_of(const std::vector<enumerate::ExactSums>& sums, bool with_moments) {
  task::Writer writer;
  writer(sums, task::Bytes(), task::Bytes(), with_moments);
  return writer.take();
}

}  // namespace

// Format 1 had the first round only, and its ledger was that round's sums.
Saved upgrade_enumerate(const model::Spec& spec, Saved saved) {
  if (spec.interaction == model::Interaction::edge_list &&
      !model::Model(spec, model::Precision::counting).exact_levels()) {
    return {ledger_of({}, true),
            {},
            "the checkpoint has format 1, which rounded the couplings of this edge list and could "
            "put states in the wrong bin, so the enumeration starts again"};
  }
  const auto sums = task::unpack<std::vector<CellSums>>(saved.ledger);
  // Its slices hold other states than today's, which together cost about a hundredth as much.
  if (spec.dimension() > 1 && sums.empty()) {
    return {ledger_of({}, true),
            {},
            "the checkpoint has format 1, which did not use the symmetries of this lattice, so the "
            "enumeration starts again with them, and is far faster"};
  }
  saved.ledger = ledger_of(upgraded(sums), false);
  for (SavedTask& task : saved.round) {
    const auto slice = task::unpack<Slice>(task.state);
    task.state = task::pack(
        enumerate::Slice{.stride = slice.stride, .next = slice.next, .sums = upgraded(slice.sums)});
  }
  return saved;
}

}  // namespace qdos::methods::migration
