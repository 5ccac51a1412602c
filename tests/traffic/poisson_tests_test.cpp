#include "traffic/trace/poisson_tests.hpp"

#include <crosspoint/traffic/random_stream.hpp>

#include <gtest/gtest.h>

#include <array>
#include <cmath>
#include <functional>

namespace crosspoint::traffic {
namespace {

std::vector<poisson_test> tests_of_gaps(int count, const std::function<double()>& gap) {
    gap_sample sample;
    long double seconds = 0;
    for (int packet = 0; packet <= count; ++packet) sample.add(seconds += gap());
    return sample.tests();
}

double exponential_gap(random_stream& stream) {
    return -std::log((stream.below(1U << 30) + 0.5) / (1U << 30));
}

TEST(PoissonTests, RejectPoissonArrivalsAtTheirLevel) {
    random_stream stream(1, "gaps", 0);
    constexpr int trials = 2000;
    std::array<int, 4> rejected{};
    for (int trial = 0; trial < trials; ++trial) {
        const auto tests = tests_of_gaps(500, [&] { return exponential_gap(stream); });
        for (std::size_t test = 0; test < rejected.size(); ++test)
            rejected.at(test) += tests.at(test).rejects_at().value_or(1) <= 0.05 ? 1 : 0;
    }
    // Four standard errors.
    for (const int times : rejected) EXPECT_NEAR(times, 0.05 * trials, 4 * std::sqrt(95.0));
}

TEST(PoissonTests, TellAWrongShapeFromDependence) {
    random_stream stream(1, "gaps", 0);
    const auto erlang =
        tests_of_gaps(1000, [&] { return exponential_gap(stream) + exponential_gap(stream); });
    for (const std::size_t test : {0, 1, 2}) EXPECT_EQ(erlang[test].rejects_at(), 0.01);
    EXPECT_NE(erlang[3].rejects_at(), 0.01);

    double gap = 1;
    const auto sticky = tests_of_gaps(
        1000, [&] { return stream.below(4) == 0 ? gap : gap = exponential_gap(stream); });
    EXPECT_EQ(sticky[3].rejects_at(), 0.01);
    EXPECT_TRUE(tests_of_gaps(49, [] { return 1; }).empty());
    EXPECT_TRUE(tests_of_gaps(99, [] { return 0; }).empty());
}

}  // namespace
}  // namespace crosspoint::traffic
