// What every method offers beyond the driver's contract, and the way to get one.
#pragma once

#include <cstddef>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "methods/settings.hpp"
#include "model/spec.hpp"
#include "qdos/levels/level_table.hpp"
#include "qdos/thermo/curve.hpp"
#include "qdos/thermo/request.hpp"
#include "task/job.hpp"

namespace qdos::methods {

/// The size of a run, known before any work. Sampling methods estimate windows and tasks.
struct Plan {
  std::size_t bins = 0;
  std::size_t windows = 0;
  std::size_t tasks = 0;             ///< In a full round: the most ranks that the run can use.
  std::size_t root_bytes = 0;        ///< Memory on the root, beyond the program itself.
  std::size_t worker_bytes = 0;      ///< Memory for the one task that a rank has open.
  std::optional<double> cost{};      ///< Of the whole run, in the unit of Task::cost, if known.
  std::vector<std::string> notes{};  ///< Sentences that the user should see up front.
  std::optional<int> width{};        ///< transfer: the most spins that are open at once.
  Magnetization magnetization = Magnetization::full;  ///< What the table will tell of M.
  bool joint = false;                                 ///< It will have Ω(E, M).
  bool lacks_staggered = false;  ///< An antiferromagnet's, which was not asked for.
};

/// A sampled energy window, for diagnostics.
struct WindowReport {
  std::int64_t first_bin = 0;
  std::int64_t last_bin = 0;
  double steps = 0;           ///< Flips attempted, over all replicas.
  double acceptance = 0;      ///< Share of them that was accepted.
  double variance_share = 0;  ///< Its part of the variance of ln Ω across the whole range.
  /// In standard errors, how far apart its heated and its cooled replicas are. NaN if it has none
  /// of the first.
  double sides = std::numeric_limits<double>::quiet_NaN();
  /// The independent samples that one pass has of it.
  double samples = std::numeric_limits<double>::quiet_NaN();

  static void fields(auto& archive, auto& self) {
    archive(self.first_bin, self.last_bin, self.steps, self.acceptance, self.variance_share,
            self.sides, self.samples);
  }
};

struct Result {
  levels::LevelTable table;
  std::vector<WindowReport> windows{};
  std::vector<std::string> warnings{};
  /// Curves that the method found by its own means. A run reports these, where there are any,
  /// instead of computing curves from the table.
  std::optional<std::vector<thermo::Curve>> curves{};
  std::vector<task::Check> evidence{};  ///< That the samples are from equilibrium.
  /// Set if the method gave up, and says why. The table is then unfinished.
  std::optional<std::string> failure{};
};

class Method : public task::Job {
 public:
  [[nodiscard]] virtual Plan plan() const = 0;
  /// From the ledger as it stands; table.finished tells whether it is final. Absent while the
  /// collected rounds give no table yet.
  [[nodiscard]] virtual std::optional<Result> result() const = 0;
};

/// Takes under a second. Throws std::invalid_argument, whose text starts with the key at fault
/// ("model.size: ..."), when the method cannot treat the model or the model is past its limits.
/// Only metropolis reads `request`. Results are in the model's convention.
std::unique_ptr<Method> make_method(const model::Spec& spec, const Settings& settings,
                                    const thermo::Request& request = {});

}  // namespace qdos::methods
