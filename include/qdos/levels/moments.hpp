// The moments of the magnetization that a table may keep beside the mean of |M|.
#pragma once

#include <array>
#include <cstddef>
#include <string_view>

namespace qdos::levels {

/// The mean of M^power over some states. Methods, files and curves all go by the list below.
struct Moment {
  std::string_view name;    ///< In dos.h5 and dos.csv.
  std::string_view column;  ///< In the curves.
  int power = 1;
};

inline constexpr std::array moment_list{
    Moment{"m_signed", "M_signed", 1},
    Moment{"m2", "M2", 2},
    Moment{"m4", "M4", 4},
};
constexpr std::size_t moment_count = moment_list.size();

/// A value for each of the list.
using Moments = std::array<double, moment_count>;

/// The place in the list of a power that it has.
constexpr std::size_t moment_index(int power) {
  std::size_t index = 0;
  while (moment_list.at(index).power != power) ++index;
  return index;
}

/// Those of one state, or of states that share one M.
constexpr Moments moments_of(double magnetization) {
  Moments moments{};
  for (std::size_t k = 0; k < moment_count; ++k) {
    moments[k] = 1;
    for (int factor = 0; factor < moment_list[k].power; ++factor) moments[k] *= magnetization;
  }
  return moments;
}

/// sum += weight × term
constexpr void add_scaled(Moments& sum, double weight, const Moments& term) {
  for (std::size_t k = 0; k < moment_count; ++k) sum[k] += weight * term[k];
}

}  // namespace qdos::levels
