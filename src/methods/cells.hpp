// The cells in which a model's states are tallied.
#pragma once

#include "methods/table_building.hpp"
#include "model/model.hpp"

namespace qdos::methods {

/// The bins, each cut into cells_per_bin() cells, numbered from 0 so as to cover the spectrum.
class Cells {
 public:
  explicit Cells(const model::Model& model, int cells_per_flip = usual_cells_per_flip)
      : per_bin_(cells_per_bin(model, cells_per_flip)),
        scale_(model.bins().refined(per_bin_)),
        first_(
            scale_.count() *
            model::EnergyBins(scale_.count(), 1).of(model::Energy{model.lowest_bin()} * per_bin_)),
        size_(first_of(model.highest_bin() + 1)),
        reach_(-scale_.of(-model.flip_energy())),
        whole_width_(scale_.span() / scale_.count()),
        width_left_(scale_.span() % scale_.count()) {}

  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] int per_bin() const { return per_bin_; }
  /// The most cells that one flip can move.
  [[nodiscard]] int reach() const { return reach_; }
  /// The cell of an energy that is measured from lower_edge(0).
  [[nodiscard]] const model::EnergyBins& scale() const { return scale_; }

  [[nodiscard]] int of(model::Energy energy) const { return scale_.of(energy) - first_; }
  /// That of scale(), without its division of 128 bits.
  [[nodiscard]] model::Energy lower_edge(int cell) const {
    const model::Energy rest = width_left_ * (cell + first_);
    return whole_width_ * (cell + first_) + rest / scale_.count() +
           static_cast<int>(rest % scale_.count() > 0);
  }
  [[nodiscard]] int first_of(int bin) const { return bin * per_bin_ - first_; }
  [[nodiscard]] int bin_of(int cell) const { return cell / per_bin_ + first_ / per_bin_; }

 private:
  int per_bin_;
  model::EnergyBins scale_;
  int first_;
  int size_;
  int reach_;
  model::Energy whole_width_;
  model::Energy width_left_;  // Times the scale's count.
};

}  // namespace qdos::methods
