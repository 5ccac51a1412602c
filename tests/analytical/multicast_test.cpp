#include <bit>
#include <stdexcept>
#include <utility>

#include "analytical/multicast/fifo_saturation.hpp"
#include "tests/analytical/naive_chain.hpp"
#include "tests/analytical/relative.hpp"

namespace crosspoint::analytical {
namespace {

using heads = std::vector<unsigned>;  // The outputs that each still needs.

std::map<heads, double> after_grants(const heads& needs, int outputs) {
    std::map<heads, double> states{{needs, 1}};
    for (unsigned output = 1; output < 1U << outputs; output *= 2) {
        std::vector<std::size_t> asking;
        for (std::size_t head = 0; head < needs.size(); ++head) {
            if ((needs[head] & output) != 0) asking.push_back(head);
        }
        if (asking.empty()) continue;
        for (const auto& [state, chance] : std::exchange(states, {})) {
            for (const std::size_t winner : asking) {
                heads served = state;
                served[winner] -= output;
                states[served] += chance / static_cast<double>(asking.size());
            }
        }
    }
    return states;
}

double naive_saturation(const multicast_switch& shape) {
    std::vector<unsigned> sets;
    for (unsigned set = 0; set < 1U << shape.outputs; ++set) {
        if (std::popcount(set) == shape.fanout) sets.push_back(set);
    }
    const auto slot = [&](const heads& needs) {
        std::map<heads, double> states = after_grants(needs, shape.outputs);
        for (int head = 0; head < shape.inputs; ++head) {
            for (const auto& [state, chance] : std::exchange(states, {})) {
                for (const unsigned set : sets) {
                    heads next = state;
                    if (next[head] == 0) next[head] = set;
                    states[next] += chance / static_cast<double>(sets.size());
                }
            }
        }
        return states;
    };
    double copies = 0;
    for (const auto& [needs, chance] : naive_stationary(heads(shape.inputs, sets[0]), slot)) {
        unsigned asked = 0;
        for (const unsigned set : needs) asked |= set;
        copies += chance * std::popcount(asked);
    }
    return copies / shape.inputs;
}

double saturation(const multicast_switch& shape) {
    return solve_multicast_saturation(shape).value().throughput;
}

TEST(MulticastSaturation, GivesTheReferenceValues) {
    EXPECT_RELATIVE(saturation({3, 3, 2}), 0.8632099352039622, 1e-9);
    EXPECT_RELATIVE(saturation({2, 4, 2}), 1.3448275862068977, 1e-9);
}

TEST(MulticastSaturation, AgreesWithBruteForce) {
    for (const multicast_switch& shape : std::vector<multicast_switch>{
             {1, 3, 2}, {2, 5, 3}, {2, 4, 4}, {3, 3, 3}, {4, 2, 2}, {3, 4, 2}, {3, 1, 1}}) {
        EXPECT_RELATIVE(saturation(shape), naive_saturation(shape), 1e-9);
    }
}

TEST(MulticastSaturation, IsHeadOfLineBlockingWithOneOutputACell) {
    EXPECT_RELATIVE(saturation({2, 2, 1}), 0.75, 1e-9);
    EXPECT_NEAR(saturation({8, 8, 1}), 0.6184, 5e-5);  // Karol, Hluchyj and Morgan.
}

TEST(MulticastSaturation, DeclinesLargeSwitches) {
    EXPECT_FALSE(solve_multicast_saturation({16, 16, 4}));
    EXPECT_THROW(solve_multicast_saturation({2, 2, 3}), std::invalid_argument);
}

}  // namespace
}  // namespace crosspoint::analytical
