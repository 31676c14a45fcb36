// The curves of many tables, which are taken one at a time.
#pragma once

#include <vector>

#include "cli/study/stored.hpp"
#include "thermo/studies/studies.hpp"

namespace qdos::cli {

/// Those of every run, or their means over the samples.
std::vector<thermo::Curve> study_curves(const StoredStudy& study, const thermo::Request& request,
                                        bool average);

}  // namespace qdos::cli
