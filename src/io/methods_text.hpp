// methods.txt: what was done for a model, as a draft of a paper's section, with its references.
#pragma once

#include <cstddef>
#include <map>
#include <string>

#include "io/store/stored_run.hpp"

namespace qdos::io {

/// Of a run, or of a merge.
std::string methods_text(const StoredRun& run);

/// Of a study, from the input of any one of its cases and the number of runs that each method made.
std::string methods_text(const RunInput& example, const std::map<methods::Name, std::size_t>& runs);

}  // namespace qdos::io
