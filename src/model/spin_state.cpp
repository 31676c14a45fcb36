#include "model/spin_state.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <stdexcept>

#include "model/field_kernels.hpp"
#include "model/field_transform.hpp"
#include "model/lattice.hpp"

namespace qdos::model {

struct SpinState::Tables {
  explicit Tables(const Model& model)
      : lattice(model.spec()), chain(model.spec().dimension() == 1), transform(model) {
    if (chain) {
      lay_out_chain(model.row());
    } else {
      lay_out_planes(model.row());
    }
  }

  /// 2J at signed steps from a site; 0 where an open lattice is not that long.
  [[nodiscard]] std::int32_t doubled(const std::vector<Energy>& row, Lattice::Point steps) const {
    for (int axis = 0; axis < max_dimension; ++axis) {
      steps[axis] = lattice.fold(axis, steps[axis]);
      if (steps[axis] >= lattice.side(axis)) return 0;
    }
    return static_cast<std::int32_t>(2 * row[lattice.site_at(steps)]);
  }

  void lay_out_chain(const std::vector<Energy>& row) {
    for (int x = -2 * lattice.sites(); x < lattice.sites(); ++x) {
      couplings.push_back(doubled(row, {x, 0, 0}));
    }
    for (const int sign : {1, -1}) {
      Runs& of_sign = runs[sign < 0 ? 1 : 0];
      std::uint32_t sum = 0;
      for (const std::int32_t coupling : couplings) {
        sum = static_cast<std::uint32_t>(coupling) + static_cast<std::uint32_t>(sign) * sum;
        of_sign.running_sums.push_back(static_cast<std::int32_t>(sum));
      }
      Energy reach = 0;
      for (std::size_t gap = 0; gap < row.size(); ++gap) {
        reach += gap % 2 == 0 ? row[gap] : sign * row[gap];
        of_sign.within.push_back(of_sign.within.back() + reach);
      }
    }
  }

  void lay_out_planes(const std::vector<Energy>& row) {
    const int side = lattice.side(0);
    for (int j = 0; j < lattice.stride(2); ++j) columns.push_back(j % side);
    const auto lay_out = [&](int first_x) {
      for (int z = 0; z < lattice.side(2); ++z) {
        // The last line is loaded, though never chosen, by add_rotated_rows.
        for (int y = -lattice.side(1); y <= lattice.side(1); ++y) {
          for (int x = 0; x < side; ++x) couplings.push_back(doubled(row, {first_x + x, y, z}));
        }
      }
    };
    lay_out(0);
    leftward = side;
    if (lattice.wraps(0)) return;  // A step of x - L is then one of x.
    leftward += static_cast<int>(couplings.size());
    lay_out(-side);
  }

  Lattice lattice;
  bool chain;
  FieldTransform transform;
  // 2J by signed steps. On a chain they run from -2N to N. Other lattices are updated a plane at a
  // time, and have for each height the lines from y = -Ly to Ly.
  std::vector<std::int32_t> couplings;
  std::vector<std::int32_t> columns;  // x at each site of a plane.
  int leftward = 0;  // From where a step to the left would lie in `couplings` to where it does.
  /// Of a chain, for spins that are equal and for spins that alternate.
  struct Runs {
    // Of `couplings`, with the signs of a run. They wrap, but their differences fit.
    std::vector<std::int32_t> running_sums;
    std::vector<Energy> within{0};  // Σ J s s' over the pairs in a run, by its length.
  };
  std::array<Runs, 2> runs;
};

namespace {

bool alternates(const std::vector<std::int32_t>& spins, int first, int length) {
  return length > 1 && spins[first] != spins[first + 1 < std::ssize(spins) ? first + 1 : 0];
}

}  // namespace

SpinState::SpinState(const Model& model)
    : model_(&model),
      spins_(model.spins(), 1),
      local_fields_(model.spins()),
      magnetization_(model.spins()) {
  std::vector<Energy> sums(model.spins());
  if (model.dense()) {
    tables_ = std::make_shared<const Tables>(model);
    sums = tables_->lattice.site_sums(model.row());
  }
  for (int site = 0; site < model.spins(); ++site) {
    for (const Neighbour& neighbour : model.neighbours(site)) sums[site] += neighbour.coupling;
    local_fields_[site] = static_cast<std::int32_t>(sums[site] + model.field(site));
  }
}

SpinState::SpinState(const Model& model, const PackedSpins& packed) : SpinState(model) {
  assign(packed);
}

void SpinState::assign(const PackedSpins& packed) {
  if (packed.size() != (spins_.size() + 63) / 64) {
    throw std::runtime_error("saved spins do not fit the model");
  }
  std::vector<std::int32_t> spins(spins_.size());
  for (int site = 0; site < model_->spins(); ++site) spins[site] = is_down(packed, site) ? -1 : 1;
  assign(spins);
}

void SpinState::assign(std::span<const std::int32_t> spins) {
  if (!model_->dense()) {
    for (int site = 0; site < model_->spins(); ++site) {
      if (spins[site] != spins_[site]) flip(site);
    }
    return;
  }
  spins_.assign(spins.begin(), spins.end());
  magnetization_ = std::reduce(spins.begin(), spins.end());
  energy_ = model_->mean_energy() - tables_->transform.find_fields(spins, local_fields_) / 2 -
            model_->field(0) * magnetization_;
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

Energy SpinState::inversion_change() const {
  if (model_->dense()) return 2 * model_->field(0) * magnetization_;
  Energy change = 0;
  for (int site = 0; site < model_->spins(); ++site)
    change += 2 * model_->field(site) * spins_[site];
  return change;
}

void SpinState::invert() {
  energy_ += inversion_change();
  magnetization_ = -magnetization_;
  for (int site = 0; site < model_->spins(); ++site) {
    spins_[site] = -spins_[site];
    local_fields_[site] = static_cast<std::int32_t>(2 * model_->field(site) - local_fields_[site]);
  }
}

Energy SpinState::run_change(int first, int length) const {
  const int wrapped = std::max(0, first + length - model_->spins());
  const bool alternating = alternates(spins_, first, length);
  const auto sum = [&](int from, int count) {
    const std::int32_t* fields = &local_fields_[from];
    return alternating ? std::inner_product(fields, fields + count, &spins_[from], Energy{0})
                       : spins_[from] * std::accumulate(fields, fields + count, Energy{0});
  };
  return 2 * (sum(first, length - wrapped) + sum(0, wrapped)) -
         4 * tables_->runs[alternating ? 1 : 0].within[length];
}

void SpinState::flip_run(int first, int length) {
  energy_ += run_change(first, length);
  const int spins = model_->spins();
  const bool alternating = alternates(spins_, first, length);
  const std::int32_t spin = -spins_[first];
  const int wrapped = std::max(0, first + length - spins);
  for (int site = first; site < first + length - wrapped; ++site) spins_[site] = -spins_[site];
  for (int site = 0; site < wrapped; ++site) spins_[site] = -spins_[site];
  magnetization_ += 2 * spin * (alternating ? length % 2 : length);
  // What the run would have had next.
  const std::int32_t beyond = alternating && length % 2 != 0 ? -spin : spin;
  const std::int32_t* sums = &tables_->runs[alternating ? 1 : 0].running_sums[2 * spins - first];
  add_row(local_fields_.data(), sums, spins, spin < 0);
  add_row(local_fields_.data(), sums - length, spins, beyond > 0);
}

void SpinState::update_all_fields(int site) {
  const bool subtract = spins_[site] < 0;
  const Tables& tables = *tables_;
  if (tables.chain) {
    add_row(local_fields_.data(), &tables.couplings[2 * spins_.size() - site], spins_.size(),
            subtract);
    return;
  }
  const Lattice& lattice = tables.lattice;
  const std::size_t plane = tables.columns.size();
  const std::size_t layer = 2 * plane + lattice.side(0);
  const std::size_t within = site % plane;
  const int own = site / lattice.stride(2);
  const int planes = lattice.side(2);
  for (int z = 0; z < planes; ++z) {
    const int below = lattice.wraps(2) ? z - own + planes : own - z;
    const std::size_t height = z < own ? below : z - own;
    add_rotated_rows(&local_fields_[z * plane], &tables.couplings[height * layer + plane - within],
                     plane, subtract, tables.columns.data(), tables.columns[within],
                     tables.leftward);
  }
}

PackedSpins SpinState::pack() const {
  return pack_spins(model_->spins(), [this](int site) { return spins_[site] < 0; });
}

}  // namespace qdos::model
