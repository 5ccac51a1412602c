#include <crosspoint/traffic/random_stream.hpp>

#include <gtest/gtest.h>

#include <cmath>
#include <set>
#include <vector>

namespace crosspoint::traffic {
namespace {

TEST(RandomStream, PeekingNeverAdvances) {
    random_stream stream(1, "grant", 0);
    const auto first = stream.peek();
    const auto second = stream.peek(1);
    EXPECT_EQ(stream(), first);
    EXPECT_EQ(stream(), second);
}

TEST(RandomStream, SeedRolePortAndBranchEachGiveAnotherStream) {
    std::set<std::uint64_t> seen;
    for (const std::uint64_t seed : {0, 1, 2}) {
        for (const char* role : {"grant", "accept"}) {
            for (const std::uint64_t port : {0, 1, 2}) {
                random_stream stream(seed, role, port);
                random_stream copy = stream;
                copy.branch(0);
                for (int draw = 0; draw < 100; ++draw) seen.insert({stream(), copy()});
            }
        }
    }
    EXPECT_EQ(seen.size(), 3U * 2 * 3 * 200);
}

TEST(RandomStream, NeighbouringPortsAreJointlyUniform) {
    constexpr unsigned side = 7;
    constexpr int draws = 490'000;
    random_stream first(1, "source", 0);
    random_stream second(1, "source", 1);
    std::vector<int> counts(side * side);
    for (int draw = 0; draw < draws; ++draw)
        ++counts[first.below(side) * side + second.below(side)];
    const double expected = double{draws} / (side * side);
    double chi_square = 0;
    for (const int count : counts) chi_square += std::pow(count - expected, 2) / expected;
    EXPECT_LT(chi_square, 93.3);  // The 0.9999 quantile with 48 degrees of freedom.
}

}  // namespace
}  // namespace crosspoint::traffic
