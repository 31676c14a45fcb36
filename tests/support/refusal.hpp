// Checks of the messages that bad input gets.
#pragma once

#include <gtest/gtest.h>

#include <stdexcept>
#include <string>
#include <string_view>

namespace qdos::testing {

/// Whether `call` throws a std::invalid_argument whose message holds `part`.
template <class Call>
::testing::AssertionResult refused(Call&& call, std::string_view part) {
  try {
    call();
  } catch (const std::invalid_argument& error) {
    if (std::string_view(error.what()).find(part) != std::string_view::npos) {
      return ::testing::AssertionSuccess();
    }
    return ::testing::AssertionFailure() << "expected \"" << part << "\" in: " << error.what();
  }
  return ::testing::AssertionFailure() << "accepted, instead of: " << part;
}

}  // namespace qdos::testing

#define EXPECT_REFUSED(expression, part) \
  EXPECT_TRUE(::qdos::testing::refused([&] { static_cast<void>(expression); }, part))
