// Repeats a test on every vector path that this CPU can run.
#pragma once

#include <gtest/gtest.h>
#include <hwy/targets.h>

namespace qdos::testing {

void for_each_instruction_set(const auto& test) {
  for (const auto target : hwy::SupportedAndGeneratedTargets()) {
    SCOPED_TRACE(hwy::TargetName(target));
    hwy::SetSupportedTargetsForTest(target);
    test();
  }
  hwy::SetSupportedTargetsForTest(0);
}

}  // namespace qdos::testing
