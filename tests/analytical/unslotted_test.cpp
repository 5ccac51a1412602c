#include <crosspoint/analytical/errors.hpp>
#include <crosspoint/analytical/unslotted.hpp>

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "tests/analytical/relative.hpp"
#include "tests/analytical/unslotted_cases.hpp"

namespace crosspoint::analytical {
namespace {

namespace cases = unslotted_cases;
using enum unslotted_model;

unslotted_switch make(const cases::shape& shape) {
    unslotted_switch fabric{.inputs = std::vector(shape.ports, packet_arrivals{shape.load}),
                            .outputs = shape.outputs,
                            .planes = shape.planes};
    std::vector row(shape.outputs, 1 / (shape.outputs - 1 + shape.hotspot));
    row[0] *= shape.hotspot;
    fabric.routing.assign(shape.ports, row);
    if (shape.buffer > 0) fabric.buffer = shape.buffer;
    return fabric;
}

// Unequal in every respect.
unslotted_switch irregular(unsigned inputs, unsigned outputs, unsigned seed) {
    std::mt19937 bits(seed);
    const auto draw = [&] { return static_cast<double>(bits() % 1000 + 100) / 1000; };
    unslotted_switch fabric{.inputs = {}, .outputs = outputs};
    for (unsigned output = 0; output < outputs; ++output) fabric.line_rates.push_back(0.5 + draw());
    for (unsigned input = 0; input < inputs; ++input) {
        fabric.inputs.push_back({0.3 * draw()});
        auto& row = fabric.routing.emplace_back(outputs);
        double sum = 0;
        for (double& share : row) sum += share = draw();
        for (double& share : row) share /= sum;
    }
    return fabric;
}

packet_arrivals self_similar() {
    return {0,
            {{5.9090189, 0.78708835, 0.012911655},
             {3.4002855, 0.036533405, 0.00059930594},
             {1.9566601, 0.0016957304, 2.7817317e-05},
             {1.1259403, 7.8708835e-05, 1.2911655e-06}}};
}

TEST(UnslottedReference, ExactCases) {
    for (const auto& [shape, throughput] : cases::exact_saturated) {
        const auto result = solve_unslotted_saturation(make(shape));
        EXPECT_RELATIVE(result.mean, throughput, 1e-7);
        EXPECT_TRUE(result.exact);
    }
    for (const auto& [shape, loss, delay] : cases::exact_solved) {
        const auto result = solve_unslotted(make(shape));
        EXPECT_RELATIVE(result.overall.loss, loss, 1e-7);
        EXPECT_RELATIVE(result.overall.delay, delay, 1e-7);
        EXPECT_TRUE(result.exact);
    }
}

TEST(UnslottedReference, PaperCases) {
    for (const auto& [shape, throughput] : cases::paper_saturated)
        EXPECT_RELATIVE(solve_unslotted_saturation(make(shape), paper).mean, throughput, 1e-6);
    for (const auto& [shape, loss, delay] : cases::paper_solved) {
        const auto result = solve_unslotted(make(shape), paper);
        EXPECT_RELATIVE(result.overall.loss, loss, 1e-6);
        EXPECT_RELATIVE(result.overall.delay, delay, 1e-6);
        EXPECT_FALSE(result.exact);
    }
}

// The paper stopped iterating at a change of 1e-4, which is also its last printed digit.
TEST(UnslottedReference, PrintedTables) {
    for (const auto& cell : cases::loss_tables) {
        const auto fabric = make(cell.fabric);
        EXPECT_NEAR(solve_unslotted(fabric, paper).overall.loss, cell.analytical, 1e-4);
        const double last_digit = cell.output_queued >= 1e-4 ? 1e-4 : cell.output_queued / 100;
        EXPECT_NEAR(solve_output_queued_packets(fabric).overall.loss, cell.output_queued,
                    last_digit);
    }
    for (const auto& [shape, throughput] : cases::throughput_table)
        EXPECT_NEAR(solve_unslotted_saturation(make(shape), paper).mean, throughput, 1e-4);
}

TEST(UnslottedReference, SecondMomentOfThePapersDelay) {
    const auto result = solve_unslotted(make({8, 8, 1, 1, 0, 0.4}), paper);
    EXPECT_NEAR(result.overall.delay_second_moment.value_or(0), 48.60, 0.005);
}

TEST(UnslottedReference, DefaultDelayIsCloseToSimulation) {
    for (const auto& known : cases::simulated) {
        if (known.fabric.load != 0.4) continue;
        const double tolerance = known.fabric.ports < 16 ? 0.08 : 0.03;
        EXPECT_RELATIVE(solve_unslotted(make(known.fabric)).overall.delay, known.delay.value,
                        tolerance);
    }
}

TEST(UnslottedReference, WholeChainAgreesWithSimulationAtFourPorts) {
    const auto& known = cases::simulated[3];
    const auto result = solve_unslotted(make(known.fabric));
    EXPECT_EQ(result.model, whole_chain);
    EXPECT_NEAR(result.overall.delay, known.delay.value, 4 * known.delay.error);
    EXPECT_NEAR(result.overall.loss, known.loss.value, 4 * known.loss.error);
    EXPECT_NEAR(result.overall.blocking_delay, known.blocking_delay.value,
                4 * known.blocking_delay.error);
}

TEST(UnslottedSaturation, OnePlaneHasAClosedForm) {
    for (const unsigned inputs : {1, 2, 7, 65, 1024}) {
        for (const unsigned outputs : {1, 3, 100, 1024}) {
            EXPECT_RELATIVE(solve_unslotted_saturation(make({inputs, outputs, 1, 1, 0, 0})).mean,
                            outputs / (inputs + outputs - 1.0), 1e-10);
        }
    }
}

TEST(UnslottedSaturation, HotspotCostsEightPercent) {
    const auto cost = [](unslotted_model model) {
        return 1 - solve_unslotted_saturation(make({16, 16, 1, 2, 0, 0}), model).mean /
                       solve_unslotted_saturation(make({16, 16, 1, 1, 0, 0}), model).mean;
    };
    EXPECT_NEAR(cost(best), 0.080, 0.0005);
    EXPECT_NEAR(cost(paper), 0.094, 0.0005);
}

// A buffer of one that refills at once is saturation, and the chain assumes no product form.
TEST(UnslottedSaturation, AnyRoutingAgreesWithTheWholeChain) {
    for (const auto order : {output_order::first_blocked, output_order::random}) {
        for (const unsigned planes : {1, 2}) {
            auto fabric = irregular(4, 3, planes);
            fabric.planes = planes;
            fabric.order = order;
            const auto network = solve_unslotted_saturation(fabric);
            EXPECT_TRUE(network.exact);
            fabric.buffer = 1;
            fabric.inputs.assign(4, {1e8});
            const auto chain = solve_unslotted(fabric, whole_chain);
            for (unsigned input = 0; input < 4; ++input)
                EXPECT_RELATIVE(network.inputs[input], chain.inputs[input].throughput, 1e-6);
        }
    }
}

// With a buffer of one an input idles for an exponential time, so the network is the switch.
TEST(UnslottedNetwork, IsExactForABufferOfOne) {
    for (unsigned seed = 0; seed < 6; ++seed) {
        auto fabric = irregular(3 + seed % 2, 2 + seed % 3, seed);
        if (seed >= 3) fabric.routing.assign(fabric.inputs.size(), std::vector(fabric.routing[0]));
        fabric.planes = 1 + seed % 2;
        fabric.buffer = 1;
        const auto network = solve_unslotted(fabric, closed_network);
        const auto chain = solve_unslotted(fabric, whole_chain);
        for (std::size_t input = 0; input < fabric.inputs.size(); ++input) {
            EXPECT_RELATIVE(network.inputs[input].loss, chain.inputs[input].loss, 1e-7);
            EXPECT_RELATIVE(network.inputs[input].delay, chain.inputs[input].delay, 1e-7);
        }
    }
}

TEST(UnslottedNetwork, FiniteSourcesAreExactWithoutCycles) {
    auto fabric = irregular(4, 3, 1);
    fabric.routing = {{1, 0, 0}, {0.3, 0.7, 0}, {0, 0.4, 0.6}, {0, 1, 0}};
    EXPECT_RELATIVE(solve_unslotted(fabric, finite_sources).overall.delay,
                    solve_unslotted(fabric, closed_network).overall.delay, 1e-8);
    EXPECT_RELATIVE(solve_unslotted_saturation(fabric, finite_sources).mean,
                    solve_unslotted_saturation(fabric).mean, 1e-8);
}

TEST(UnslottedNetwork, RandomOrderChangesOnlyTheSpreadOfBlocking) {
    auto fabric = make({100, 100, 1, 1, 0, 0.4});
    const auto in_order = solve_unslotted(fabric, paper).overall;
    fabric.order = output_order::random;
    const auto shuffled = solve_unslotted(fabric, paper).overall;
    EXPECT_RELATIVE(shuffled.blocking_delay, in_order.blocking_delay, 1e-9);
    // In the M/M/1 queue, random order multiplies the wait's second moment by 1 / (1 − ρ/2).
    EXPECT_RELATIVE(shuffled.blocking_second_moment.value_or(0),
                    in_order.blocking_second_moment.value_or(0) / 0.8, 1e-9);
}

TEST(UnslottedChain, MergingAlikePortsChangesNothing) {
    for (const auto order :
         {output_order::first_blocked, output_order::random, output_order::round_robin}) {
        auto fabric = make({3, 2, 1, 1, 3, 0.4});
        fabric.order = order;
        const auto merged = solve_unslotted(fabric, whole_chain).overall;
        fabric.inputs = {{0.4}, {0.4 + 1e-10}, {0.4 - 1e-10}};
        fabric.line_rates = {1 + 1e-10, 1 - 1e-10};
        const auto apart = solve_unslotted(fabric, whole_chain).overall;
        EXPECT_RELATIVE(merged.loss, apart.loss, 1e-7);
        EXPECT_RELATIVE(merged.delay, apart.delay, 1e-7);
    }
}

TEST(UnslottedChain, AgreesWithTheInputQueueWhereNothingBlocks) {
    auto fabric = irregular(2, 2, 5);
    fabric.inputs[0].bursts = {{1.5, 0.02, 0.01}};
    fabric.planes = 2;
    fabric.buffer = 5;
    const auto chain = solve_unslotted(fabric, whole_chain).overall;
    const auto queues = solve_unslotted(fabric);
    EXPECT_TRUE(queues.exact);
    EXPECT_RELATIVE(queues.overall.loss, chain.loss, 1e-9);
    EXPECT_RELATIVE(queues.overall.delay, chain.delay, 1e-9);
    EXPECT_RELATIVE(queues.overall.queue_variance.value_or(0), chain.queue_variance.value_or(1),
                    1e-9);
}

TEST(Unslotted, SpeedupOnlyRescalesTime) {
    for (const auto model : {closed_network, paper}) {
        auto fast = make({8, 8, 1, 2, 10, 0.9});
        fast.speedup = 2;
        const auto slow = solve_unslotted(make({8, 8, 1, 2, 10, 0.45}), model).overall;
        EXPECT_RELATIVE(solve_unslotted(fast, model).overall.delay, slow.delay / 2, 1e-8);
        EXPECT_RELATIVE(solve_unslotted(fast, model).overall.loss, slow.loss, 1e-8);
    }
}

TEST(Unslotted, OverloadIsAnErrorAndHasAThroughput) {
    auto fabric = make({4, 4, 1, 1, 0, 4.0 / 7});
    EXPECT_THROW(solve_unslotted(fabric), unstable);
    EXPECT_RELATIVE(unslotted_headroom(make({4, 4, 1, 1, 0, 0.1})), 40.0 / 7, 1e-6);

    // The output never idles, and the light input is served in full.
    fabric = {.inputs = {{0.1}, {2}}, .outputs = 1};
    const auto carried = solve_unslotted_throughput(fabric);
    EXPECT_EQ(carried.saturated_inputs, 1U);
    EXPECT_RELATIVE(carried.inputs[0], 0.1, 1e-9);
    EXPECT_RELATIVE(carried.inputs[1], 0.9, 1e-8);
}

TEST(Unslotted, EveryModelSettlesOnIrregularSwitches) {
    for (unsigned seed = 0; seed < 24; ++seed) {
        auto fabric = irregular(1 + seed * 5 % 19, 1 + seed * 3 % 11, seed);
        for (auto& input : fabric.inputs) input.poisson_rate *= 1 + seed % 5;
        if (seed % 4 == 1) fabric.inputs[0] = {};
        fabric.planes = 1 + seed % 3;
        fabric.buffer = 1 + seed;
        for (const auto model : {paper, closed_network, finite_sources}) {
            const auto result = solve_unslotted(fabric, model);
            for (std::size_t input = 0; input < fabric.inputs.size(); ++input) {
                const auto& port = result.inputs[input];
                EXPECT_NEAR(port.throughput, fabric.inputs[input].poisson_rate * (1 - port.loss),
                            1e-9);
            }
            EXPECT_GT(solve_unslotted_saturation(fabric, model).mean, 0);
        }
    }
}

TEST(Unslotted, SettlesWhereManyInputsSaturateOneOutput) {
    for (const unsigned inputs : {32, 200}) {
        for (const unsigned planes : {1, 4}) {
            for (const double overload : {1.0, 1.02, 1.15, 2.0}) {
                for (const auto model : {closed_network, paper}) {
                    const auto fabric = make({inputs, 1, planes, 1, 4, overload * planes / inputs});
                    const double carried =
                        solve_unslotted(fabric, model).overall.throughput * inputs;
                    EXPECT_LE(carried, planes * (1 + 1e-6));
                    EXPECT_GT(carried, planes * 0.95);
                }
            }
        }
    }
}

TEST(Unslotted, SelfSimilarLossFallsSlowlyAndExceedsTheOutputQueuedOne) {
    auto fabric = make({8, 8, 1, 1, 250, 0});
    fabric.inputs.assign(8, self_similar());
    const double small = solve_unslotted(fabric, paper).overall.loss;
    EXPECT_GT(small, solve_output_queued_packets(fabric).overall.loss);
    fabric.buffer = 1000;
    const double large = solve_unslotted(fabric, paper).overall.loss;
    EXPECT_LT(large, small);
    EXPECT_GT(large, small / 4);
}

TEST(Unslotted, RefusesWhatItCannotSolve) {
    const auto refused = [](const char* text) {
        return testing::ThrowsMessage<std::invalid_argument>(testing::HasSubstr(text));
    };
    const auto solving = [](const unslotted_switch& fabric) {
        return [fabric] { solve_unslotted(fabric); };
    };
    EXPECT_THAT(solving({}), refused("inputs"));
    EXPECT_THAT(solving({.inputs = {{-1}}}), refused("poisson_rate"));
    EXPECT_THAT(solving({.inputs = {{0, {{1, 0, 1}}}}}), refused("burst"));
    EXPECT_THAT(solving({.inputs = {{0.1}}, .routing = {{0.5}}}), refused("sum to 1"));
    EXPECT_THAT(solving({.inputs = {{0.1}}, .line_rates = {0}}), refused("line_rates"));
    EXPECT_THAT(solving({.inputs = {{0.1}}, .buffer = 0}), refused("buffer"));
    EXPECT_THROW(solve_unslotted(make({8, 8, 1, 1, 10, 0.4}), whole_chain), too_large);
    EXPECT_THROW(solve_unslotted(make({1, 1, 1, 1, 100'000'000, 1})), too_large);
    EXPECT_RELATIVE(solve_unslotted(make({8, 8, 1, 1, 100'000'000, 0.3})).overall.delay,
                    solve_unslotted(make({8, 8, 1, 1, 0, 0.3})).overall.delay, 1e-8);
}

}  // namespace
}  // namespace crosspoint::analytical
