#include "qdos/model/spin_state.hpp"

#include <algorithm>
#include <bit>
#include <numeric>
#include <stdexcept>

#include "model/field_kernels.hpp"

namespace qdos::model {

struct SpinState::Tables {
  explicit Tables(const Model& model) {
    const int side = model.spec().size;
    const int plane = model.spec().dimension == 1 ? side : side * side;
    for (int j = 0; j < plane; ++j) columns.push_back(j % side);
    for (int first = 0; first < model.spins(); first += plane) {
      // A further line at the end is loaded, though never chosen, by add_rotated_rows.
      for (int j = 0; j < 2 * plane + side; ++j) {
        couplings.push_back(static_cast<std::int32_t>(2 * model.row()[first + j % plane]));
      }
    }
    if (model.spec().dimension > 1) return;
    std::uint32_t sum = 0;
    for (const std::int32_t coupling : couplings) {
      running_sums.push_back(
          static_cast<std::int32_t>(sum += static_cast<std::uint32_t>(coupling)));
    }
    within_run = {0};
    Energy reach = 0;
    for (const Energy coupling : model.row())
      within_run.push_back(within_run.back() + (reach += coupling));
  }

  // Fields are updated a plane at a time; a chain is one plane of one line.
  std::vector<std::int32_t> couplings;  // 2J from site 0, each plane laid out twice over.
  std::vector<std::int32_t> columns;    // x at each site of a plane.
  // For a chain only.
  std::vector<std::int32_t> running_sums;  // Of `couplings`. They wrap, but their differences fit.
  std::vector<Energy> within_run;          // ΣJ over the pairs in a run, by its length.
};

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
  tables_ = std::make_shared<const Tables>(model);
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

Energy SpinState::run_change(int first, int length) const {
  const int wrapped = std::max(0, first + length - model_->spins());
  const auto sum = [this](int from, int count) {
    return std::accumulate(&local_fields_[from], local_fields_.data() + from + count, Energy{0});
  };
  return 2 * spins_[first] * (sum(first, length - wrapped) + sum(0, wrapped)) -
         4 * tables_->within_run[length];
}

void SpinState::flip_run(int first, int length) {
  energy_ += run_change(first, length);
  const int spins = model_->spins();
  const std::int32_t spin = -spins_[first];
  const int wrapped = std::max(0, first + length - spins);
  std::fill_n(&spins_[first], length - wrapped, spin);
  std::fill_n(spins_.begin(), wrapped, spin);
  magnetization_ += 2 * spin * length;
  const std::int32_t* sums = &tables_->running_sums[2 * spins - first];
  add_row(local_fields_.data(), sums, spins, spin < 0);
  add_row(local_fields_.data(), sums - length, spins, spin > 0);
}

void SpinState::update_all_fields(int site) {
  const bool subtract = spins_[site] < 0;
  const std::size_t plane = tables_->columns.size();
  if (model_->spec().dimension == 1) {
    add_row(local_fields_.data(), &tables_->couplings[plane - site], plane, subtract);
    return;
  }
  const int side = model_->spec().size;
  const std::size_t planes = spins_.size() / plane;
  const std::size_t within = site % plane;
  std::size_t target = site / plane;
  for (std::size_t height = 0; height < planes; ++height) {
    const std::int32_t* row = &tables_->couplings[height * (2 * plane + side) + plane - within];
    add_rotated_rows(&local_fields_[target * plane], row, plane, subtract, tables_->columns.data(),
                     tables_->columns[within], side);
    if (++target == planes) target = 0;
  }
}

PackedSpins SpinState::pack() const {
  return pack_spins(model_->spins(), [this](int site) { return spins_[site] < 0; });
}

}  // namespace qdos::model
