#include "methods/enumerate/pair_slice.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "methods/enumerate/odometer.hpp"
#include "methods/observables/pair_pieces.hpp"

namespace qdos::methods::enumerate {

namespace {

std::array<int, 2> half_sizes(const model::Model& model) {
  return {model.spins() / 2, model.spins() - model.spins() / 2};
}

class PairWorker final : public task::Worker {
 public:
  PairWorker(const model::Model& model, const model::Sites& sites,
             const std::vector<Listed>& states, StateSlice slice)
      : model_(model),
        sites_(sites),
        states_(states),
        pieces_(model, slice.ground, {.bits = 8}),
        slice_(std::move(slice)) {
    for (const PieceSums& sums : slice_.pieces) sums_[sums.piece] = sums;
  }

  bool advance() override {
    constexpr std::size_t pairs_at_once = 1 << 22;
    for (std::size_t pairs = 0; pairs < pairs_at_once && slice_.next < states_.size();
         slice_.next += slice_.stride) {
      const Listed& state = states_[slice_.next];
      for (const int half : {0, 1}) tabulate(half, state.halves[half]);
      enter(state, std::span(states_).first(slice_.next), 2);
      enter(state, {&state, 1}, 1);
      pairs += slice_.next;
    }
    return slice_.next < states_.size();
  }

  [[nodiscard]] double fraction() const override {
    const double share = static_cast<double>(slice_.next) / static_cast<double>(states_.size());
    return std::min(1.0, share * share);
  }

  [[nodiscard]] task::Bytes save() const override {
    StateSlice saved = slice_;
    saved.pieces.clear();
    for (const auto& [piece, sums] : sums_) saved.pieces.push_back(sums);
    return task::pack(saved);
  }

 private:
  /// The overlap of this half of a state with each that another can have.
  void tabulate(int half, std::uint32_t digits) {
    std::vector<double>& overlaps = overlaps_[half];
    overlaps.assign(1, 0);
    for (int site = 0; site < half_sizes(model_)[half]; ++site, digits /= sites_.states()) {
      const std::size_t known = overlaps.size();
      overlaps.resize(known * sites_.states());
      for (int other = sites_.states() - 1; other >= 0; --other) {
        const double product = sites_.product(static_cast<int>(digits % sites_.states()), other);
        for (std::size_t k = 0; k < known; ++k) overlaps[other * known + k] = overlaps[k] + product;
      }
    }
  }

  void enter(const Listed& state, std::span<const Listed> others, double times) {
    const auto piece_of = [&](const Listed& other) {
      return pieces_.of(state.energy + other.energy);
    };
    while (!others.empty()) {
      const int piece = piece_of(others.front());
      const std::span alike(others.begin(), std::ranges::upper_bound(others, piece, {}, piece_of));
      others = others.subspan(alike.size());
      double height = 0;
      levels::Reading reading;
      for (const Listed& other : alike) {
        height += static_cast<double>(state.energy + other.energy - 2 * slice_.ground);
        reading.add(
            levels::Reading::of(overlaps_[0][other.halves[0]] + overlaps_[1][other.halves[1]]));
      }
      sums_.try_emplace(piece, PieceSums{piece})
          .first->second.add({piece,
                              static_cast<double>(alike.size()),
                              state.energy + alike.front().energy,
                              state.energy + alike.back().energy,
                              height,
                              {reading}},
                             times);
    }
  }

  const model::Model& model_;
  const model::Sites& sites_;
  const std::vector<Listed>& states_;
  PairPieces pieces_;
  StateSlice slice_;
  std::map<std::int64_t, PieceSums> sums_;
  std::array<std::vector<double>, 2> overlaps_;
};

}  // namespace

std::vector<Listed> list_states(const model::Model& model) {
  std::vector<Listed> states;
  Odometer odometer(model);
  const int first_half = half_sizes(model)[0];
  odometer.run(
      0, 0, [](int /*site*/, int /*state*/) {},
      [&](model::Energy energy) {
        Listed& state = states.emplace_back(Listed{energy});
        for (int site = model.spins() - 1; site >= 0; --site) {
          std::uint32_t& digits = state.halves[site < first_half ? 0 : 1];
          digits = digits * model.spec().states + odometer.colours()[site];
        }
      });
  std::ranges::stable_sort(states, {}, &Listed::energy);
  return states;
}

std::unique_ptr<task::Worker> open_pair_slice(const model::Model& model, const model::Sites& sites,
                                              const std::vector<Listed>& states, StateSlice slice) {
  return std::make_unique<PairWorker>(model, sites, states, std::move(slice));
}

}  // namespace qdos::methods::enumerate
