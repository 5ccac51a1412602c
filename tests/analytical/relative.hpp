#pragma once

#include <gtest/gtest.h>

#include <cmath>

/// Holds when `actual` is within `tolerance` times `expected` of it; zero must be met exactly.
#define EXPECT_RELATIVE(actual, expected, tolerance) \
    EXPECT_NEAR(actual, expected, std::abs(expected) * (tolerance))
