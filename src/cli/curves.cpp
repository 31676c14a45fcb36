#include "cli/curves.hpp"

#include <algorithm>
#include <iterator>

namespace qdos::cli {

std::vector<thermo::Curve> study_curves(const StoredStudy& study, const thermo::Request& request,
                                        bool average) {
  std::vector<thermo::Curve> curves;
  thermo::Averager averager(request);
  for (const StoredStudy::Run& run : study.runs()) {
    std::optional<io::StoredRun> contents = study.load(run);
    if (!contents) continue;
    contents->table.system.source = run.name();
    if (average) {
      averager.add(contents->table);
    } else {
      std::ranges::move(thermo::compute_curves(contents->table, request),
                        std::back_inserter(curves));
    }
  }
  for (thermo::Estimate& mean : averager.means()) curves.push_back(std::move(mean.curve));
  return curves;
}

}  // namespace qdos::cli
