// What follows from many tables: means over disorder, and finite-size scaling.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "qdos/thermo/critical.hpp"
#include "qdos/thermo/curve.hpp"

namespace qdos::thermo {

/// A curve, with others at the same temperatures that it could be within its errors. The variance
/// of anything computed from it is the sum of the squared changes that those make.
struct Estimate {
  Curve curve;
  std::optional<std::vector<Curve>> variants{};  ///< None if the errors are unknown.
};

/// Boltzmann's curve of one table.
Estimate estimate_of(const levels::LevelTable& table);

/// Means at each T over the tables of one model and size, whatever their label `sample`. Binder's
/// cumulants and ξ are those of the mean moments. Errors come from the scatter of the samples, and
/// allow for each unfinished one to lie anywhere within the range of all.
class Averager {
 public:
  /// Without temperatures, each mean takes those that resolve the curve of its first table.
  explicit Averager(Request request);
  Averager(Averager&&) = delete;
  ~Averager();

  /// Throws std::invalid_argument if the same sample has come before.
  void add(const levels::LevelTable& table);
  [[nodiscard]] std::vector<Estimate> means() const;

 private:
  struct Group;

  Request request_;
  std::vector<Group> groups_;
};

/// As for tables, but by interpolation, and with no latent heat. CriticalPoint::table is an index
/// of the estimates.
std::vector<CriticalPoint> find_critical_points(const std::vector<Estimate>& estimates);

struct Fit {
  std::string quantity{};  ///< T_c, nu, gamma_over_nu or beta_over_nu
  double value = 0;
  std::optional<double> error{};  ///< With what is left of the drift.
  std::optional<double> statistical_error{};
  double drift = 0;  ///< The change that dropping the last size made.
  std::optional<double> chi2{};
  int dof = 0;
  int least_side = 0;
};

struct Exponents {
  levels::System system{};  ///< Of the largest size.
  std::string order{};
  std::vector<Fit> fits{};
  std::string remark{};  ///< Why there are none.
};

/// One set for each model, from Boltzmann's curves of lattices. Without an `order`, it is the first
/// that was measured; or else the overlap, if the curves are means; or else M.
std::vector<Exponents> find_exponents(const std::vector<Estimate>& estimates,
                                      const std::optional<std::string>& order = {});

}  // namespace qdos::thermo
