#include "qdos/model/spin_state.hpp"

#include <algorithm>
#include <bit>
#include <stdexcept>

#include "model/field_kernels.hpp"

namespace qdos::model {

SpinState::SpinState(const Model& model)
    : model_(&model),
      spins_(model.spins(), 1),
      local_fields_(model.spins()),
      magnetization_(model.spins()) {
  if (!model.dense()) {
    for (int site = 0; site < model.spins(); ++site) {
      for (const Neighbour& neighbour : model.neighbours(site)) {
        local_fields_[site] += static_cast<std::int32_t>(neighbour.coupling);
      }
    }
    return;
  }
  std::ranges::fill(local_fields_, static_cast<std::int32_t>(model.flip_energy() / 2));
  const int side = model.spec().size;
  const int plane = model.spec().dimension == 1 ? side : side * side;
  for (int j = 0; j < plane; ++j) columns_.push_back(j % side);
  for (int first = 0; first < model.spins(); first += plane) {
    // A further line at the end is loaded, though never chosen, by add_rotated_rows.
    for (int j = 0; j < 2 * plane + side; ++j) {
      couplings_.push_back(static_cast<std::int32_t>(2 * model.row()[first + j % plane]));
    }
  }
}

SpinState::SpinState(const Model& model, const PackedSpins& packed) : SpinState(model) {
  if (packed.size() != (spins_.size() + 63) / 64) {
    throw std::runtime_error("saved spins do not fit the model");
  }
  // Start from the nearer of the two uniform states.
  int down = 0;
  for (const std::uint64_t word : packed) down += std::popcount(word);
  const bool inverted = 2 * down > model.spins();
  if (inverted) {
    std::ranges::fill(spins_, -1);
    for (std::int32_t& field : local_fields_) field = -field;
    magnetization_ = -magnetization_;
  }
  for (int site = 0; site < model.spins(); ++site) {
    if (is_down(packed, site) != inverted) flip(site);
  }
}

void SpinState::flip(int site) {
  energy_ += flip_change(site);
  spins_[site] = -spins_[site];
  const int change = 2 * spins_[site];
  magnetization_ += change;
  if (model_->dense()) {
    update_all_fields(site);
    return;
  }
  for (const Neighbour& neighbour : model_->neighbours(site)) {
    std::int32_t& field = local_fields_[neighbour.site];
    field = static_cast<std::int32_t>(field + change * neighbour.coupling);
  }
}

void SpinState::update_all_fields(int site) {
  const bool subtract = spins_[site] < 0;
  const std::size_t plane = columns_.size();
  if (model_->spec().dimension == 1) {
    add_row(local_fields_.data(), &couplings_[plane - site], plane, subtract);
    return;
  }
  const int side = model_->spec().size;
  const std::size_t planes = spins_.size() / plane;
  const std::size_t within = site % plane;
  std::size_t target = site / plane;
  for (std::size_t height = 0; height < planes; ++height) {
    const std::int32_t* row = &couplings_[height * (2 * plane + side) + plane - within];
    add_rotated_rows(&local_fields_[target * plane], row, plane, subtract, columns_.data(),
                     columns_[within], side);
    if (++target == planes) target = 0;
  }
}

PackedSpins SpinState::pack() const {
  return pack_spins(model_->spins(), [this](int site) { return spins_[site] < 0; });
}

}  // namespace qdos::model
