// The data that a table could stand for within its errors.
#pragma once

#include <functional>
#include <vector>

#include "qdos/levels/level_table.hpp"
#include "thermo/bias.hpp"
#include "thermo/spectrum.hpp"

namespace qdos::thermo {

/// The spectra of a table's deviations and of its biases. The table must outlive this.
class SpectrumVariants {
 public:
  SpectrumVariants(const levels::LevelTable& table, const Spectrum& plain)
      : table_(&table), biased_(biased_spectra(table, plain)) {}

  /// Gives each spectrum with the factor by which the changes that it makes count.
  void for_each(const std::function<void(const Spectrum&, double factor)>& visit) const {
    for (const levels::Deviation& deviation : table_->deviations) {
      visit(Spectrum(*table_, &deviation), 1);
    }
    for (const Spectrum& moved : biased_) visit(moved, bias_factor);
  }

 private:
  const levels::LevelTable* table_;
  std::vector<Spectrum> biased_;
};

}  // namespace qdos::thermo
