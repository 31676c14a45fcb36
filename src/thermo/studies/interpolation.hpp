// Curves between their points.
#pragma once

#include <array>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "thermo/studies/studies.hpp"

namespace qdos::thermo {

using Pick = std::function<double(const Point&)>;

/// Those of an observable; or with no name, the curve's own. Null if it has none such.
const std::vector<Point>* points_of(const Curve& curve, const std::string& name);

/// The polynomial in ln T through the points around some temperature. It moves smoothly with their
/// values.
class Local {
 public:
  Local(const std::vector<Point>& points, const Pick& pick, double ln_t);

  double operator()(double ln_t) const;
  [[nodiscard]] double slope(double ln_t) const;
  [[nodiscard]] double bend(double ln_t) const;

 private:
  static constexpr std::size_t most_points = 6;

  [[nodiscard]] std::array<double, 3> derivatives(double ln_t) const;

  std::size_t count_;
  std::array<double, most_points> nodes_{};
  std::array<double, most_points> differences_{};  // Newton's divided ones.
};

/// Where two sizes' cumulants cross, as at a transition.
struct Meeting {
  double ln_t = 0;
  std::array<double, 2> sides{};  ///< ln T of the widest gap below it, and above.
};

/// Of an order's or an overlap's Binder cumulant, or of ξ / (ξ + L).
Pick cumulant_of(const Curve& curve, levels::Form form);

/// Both must have the points of that name, with moments.
std::optional<Meeting> find_meeting(const Curve& small, const Curve& large, const std::string& name,
                                    levels::Form form);

/// By Newton's method, from near a root of f(x), which gives its value and its slope.
double refine_root(const auto& f, double x) {
  for (int step = 0; step < 6; ++step) {
    const auto [value, slope] = f(x);
    x -= value / slope;
  }
  return x;
}

}  // namespace qdos::thermo
