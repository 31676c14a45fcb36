// The walker for long-range lattices: single flips from cached fields, and cluster moves.
#include <memory>

#include "methods/how/walkers/long_range_moves.hpp"
#include "methods/how/walkers/long_range_pace.hpp"
#include "methods/how/walkers/smooth_range.hpp"
#include "model/lattice.hpp"

namespace qdos::methods::how {

namespace {

class LongRangeKind final : public WalkerKind {
 public:
  LongRangeKind(const model::Model& model, Repertoire repertoire)
      : model_(model),
        displacements_(model),
        pacer_(model, displacements_, repertoire),
        uniform_(model) {
    traits_.whole_flip = FlipWeights::whole;
    // Anything from 2 to 8 cuts the variance at 8192 spins to a quarter.
    traits_.leeway = 3;
    traits_.smooth_from = smooth_from(model);
    traits_.proven = {model.ground().has_value(), displacements_.sign() < 0};
    traits_.forecast = (model.ground() ? Forecast{2, forms_domains(model.spec()) ? 0.04 : 0.008}
                                       : Forecast{20, 0.2})
                           .for_spins(model.spins());

    traits_.bytes = std::size_t{300} * model.spins();

    // Annealing a large lattice leaves domain walls, so the regular states are candidates.
    const auto inverse = [&](const model::PackedSpins& spins) {
      return model::pack_spins(model.spins(),
                               [&](int site) { return !model::is_down(spins, site); });
    };
    const model::PackedSpins up = uniform_.pack();
    const model::PackedSpins checkerboard = model::Lattice(model.spec()).checkerboard();
    traits_.ends = {{0, up}, {0, up}};
    for (const model::PackedSpins& spins : {inverse(up), checkerboard, inverse(checkerboard)}) {
      const Ends::End end{LongRangeKind::energy_of(spins), spins};
      traits_.ends.include({end, end});
    }
  }

  [[nodiscard]] const Traits& traits() const override { return traits_; }
  [[nodiscard]] Pace pace(const Conditions& conditions) const override {
    return pacer_.pace(conditions);
  }
  [[nodiscard]] model::PackedSpins random_state(task::Random& random) const override {
    return random_spins(model_.spins(), random);
  }
  [[nodiscard]] Energy energy_of(const model::PackedSpins& spins) const override {
    model::SpinState state = uniform_;
    state.assign(spins);
    return state.energy();
  }
  [[nodiscard]] std::unique_ptr<Walkers> walkers(const Grid& grid, const Layout& layout,
                                                 const Pace& /*pace*/) const override {
    return std::make_unique<SingleWalker<LongRangeMoves>>(
        model_, LongRangeMoves(model_, displacements_, {model_, grid, layout}, uniform_));
  }

 private:
  const model::Model& model_;
  Displacements displacements_;
  LongRangePacer pacer_;
  model::SpinState uniform_;
  Traits traits_;
};

}  // namespace

std::unique_ptr<WalkerKind> long_range_walkers(const model::Model& model, Repertoire repertoire) {
  return std::make_unique<LongRangeKind>(model, repertoire);
}

}  // namespace qdos::methods::how
