// Every solver at the ends of its ranges, against closed forms where there are any.

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <cmath>
#include <crosspoint/analytical/bifurcated.hpp>
#include <crosspoint/analytical/errors.hpp>
#include <crosspoint/analytical/multichannel.hpp>
#include <crosspoint/analytical/pim.hpp>
#include <crosspoint/analytical/unslotted.hpp>
#include <functional>
#include <limits>

#include "analytical/backlog/split.hpp"
#include "tests/analytical/load_balanced_switches.hpp"
#include "tests/analytical/relative.hpp"

namespace crosspoint::analytical {
namespace {

using any_buffer = std::optional<std::int64_t>;
constexpr std::int64_t huge = 1'000'000'000;

struct figures {
    double throughput;  ///< Per input.
    double loss;
    double delay;
};

struct edge_solver {
    std::string name;
    std::function<figures(int ports, double load, any_buffer)> solve;
};

unslotted_switch packet_switch(int ports, const packet_arrivals& arrivals, any_buffer buffer) {
    unslotted_switch fabric{.inputs = std::vector(ports, arrivals), .outputs = unsigned(ports)};
    if (buffer) fabric.buffer = unsigned(*buffer);
    return fabric;
}

std::vector<edge_solver> edge_solvers() {
    const auto of = [](const auto& solved) {
        return figures{solved.throughput, solved.loss, solved.delay};
    };
    std::vector<edge_solver> all;
    for (const int model : {0, 1, 2}) {
        all.push_back({fmt::format("pim {}", model), [=](int n, double load, any_buffer buffer) {
                           return of(solve_pim({{n, n, 1}, load, buffer}, pim_model(model)));
                       }});
        all.push_back(
            {fmt::format("fifo {}", model), [=](int n, double load, any_buffer buffer) {
                 return of(solve_bifurcated({n, n, 1, load, buffer}, bifurcated_model(model)));
             }});
    }
    for (const auto model : {unslotted_model::closed_network, unslotted_model::finite_sources,
                             unslotted_model::paper}) {
        all.push_back(
            {fmt::format("unslotted {}", int(model)), [=](int n, double load, any_buffer buffer) {
                 return of(solve_unslotted(packet_switch(n, {load}, buffer), model).overall);
             }});
    }
    for (const double end : {1.0, 0.1}) {
        all.push_back(
            {fmt::format("load-balanced {}", end), [=](int n, double load, any_buffer buffer) {
                 const double start = load * end / (1 - load + load * end);
                 const auto solved =
                     solve_load_balanced(cyclic_switch(uniform_inputs(n, start, end), buffer));
                 return figures{solved.throughput, solved.overall.loss, solved.overall.delay};
             }});
    }
    all.push_back({"output", [=](int n, double load, any_buffer buffer) {
                       return of(solve_batch_group({1, buffer},
                                                   batch_distribution(std::vector(n, load / n))));
                   }});
    return all;
}

void expect_sound(const edge_solver& solver, int ports, double load, any_buffer buffer) {
    SCOPED_TRACE(fmt::format("{}: {} ports, load {}, buffer {}", solver.name, ports, load,
                             buffer.value_or(-1)));
    try {
        const auto [throughput, loss, delay] = solver.solve(ports, load, buffer);
        EXPECT_TRUE(loss >= 0 && loss <= 1) << loss;
        EXPECT_TRUE(delay >= 0 && std::isfinite(delay)) << delay;
        EXPECT_RELATIVE(throughput, load * (1 - loss), 1e-8);
    } catch (const unstable&) {
        EXPECT_GT(load, 0.5);
        EXPECT_TRUE(!buffer || solver.name == "fifo 1");
    } catch (const too_large&) {
        EXPECT_EQ(buffer, huge);
    }
}

TEST(edges, every_solver_gives_a_sound_answer_or_says_why_not) {
    for (const edge_solver& solver : edge_solvers()) {
        for (const int ports : {1, 2, 5}) {
            for (const double load : {0.0, 1e-250, 1e-30, 1e-7, 0.3, 1.0}) {
                for (const any_buffer buffer : {any_buffer{1}, {2}, {huge}, {}}) {
                    // One line that is exactly full has no end of its buffer to prefer.
                    if (ports > 1 || load < 1 || buffer != huge)
                        expect_sound(solver, ports, load, buffer);
                }
            }
        }
    }
}

TEST(edges, every_solver_refuses_what_is_no_load_or_buffer) {
    for (const edge_solver& solver : edge_solvers()) {
        SCOPED_TRACE(solver.name);
        for (const double load : {-0.1, std::nan(""), std::numeric_limits<double>::infinity()})
            EXPECT_THROW(solver.solve(3, load, 4), std::invalid_argument) << load;
        EXPECT_THROW(solver.solve(3, 0.3, solver.name == "output" ? -1 : 0), std::invalid_argument);
        if (solver.name != "output") EXPECT_THROW(solver.solve(0, 0.3, 4), std::invalid_argument);
    }
}

// A cell waits only if another comes for its output in the same slot, and then half of the time.
TEST(edges, light_traffic_meets_one_rival) {
    for (const edge_solver& solver : edge_solvers()) {
        if (!solver.name.starts_with("pim") && solver.name != "fifo 0" && solver.name != "output")
            continue;
        for (const double load : {1e-4, 1e-7, 1e-10}) {
            EXPECT_RELATIVE(solver.solve(4, load, 3).delay, load * 0.75 / 2, 0.005)
                << solver.name << " at " << load;
        }
    }
}

TEST(edges, delay_is_inverse_to_the_distance_from_saturation) {
    const double fifo = solve_fifo_saturation(4, 4).throughput;
    EXPECT_RELATIVE(solve_bifurcated({4, 4, 1, 0.995 * fifo, {}}).delay,
                    2 * solve_bifurcated({4, 4, 1, 0.99 * fifo, {}}).delay, 0.02);
    EXPECT_THROW(solve_bifurcated({4, 4, 1, fifo, {}}), unstable);
    EXPECT_RELATIVE(solve_unslotted(packet_switch(1, {1 - 1e-6}, {})).overall.delay, 1e6, 1e-8);
    EXPECT_RELATIVE(solve_unslotted(packet_switch(4, {0.9999 * 4 / 7}, {})).overall.delay,
                    10 * solve_unslotted(packet_switch(4, {0.999 * 4 / 7}, {})).overall.delay,
                    0.002);
    EXPECT_THROW(solve_unslotted(packet_switch(4, {4.0 / 7}, {})), unstable);
    const double load = 1 - 1e-7;
    EXPECT_RELATIVE(solve_batch_group({1, {}}, batch_distribution({load / 2, load / 2})).delay,
                    load / (4 * (1 - load)), 1e-7);
}

TEST(edges, fifos_at_full_load_carry_the_saturation_throughput) {
    for (const int ports : {2, 3, 4, 8}) {
        const double saturation = solve_fifo_saturation(ports, ports).throughput;
        for (const int buffer : {1, 2, 3, 10}) {
            for (const double load : {1 - 1e-4, 1 - 1e-9, 1 - 1e-15, 1.0}) {
                const auto solved = solve_bifurcated({ports, ports, 1, load, buffer});
                EXPECT_RELATIVE(solved.throughput, saturation, 1e-3)
                    << ports << " ports, buffer " << buffer << ", load " << load;
                EXPECT_NEAR(total(solved.queue_distribution), 1, 1e-9);
            }
        }
    }
}

TEST(edges, a_backlog_is_split_even_if_queues_are_almost_never_idle) {
    const backlog_split split(3, {-60, 0, 0}, 6, 4.5);
    EXPECT_NEAR(split.share(2, 4), 1.0 / 3, 1e-12);
    EXPECT_NEAR(split.share(0, 2), 1.0 / 3, 1e-12);
    EXPECT_NEAR(split.both_longest()[5], 1.0 / 3, 1e-12);
}

// M/M/1/K at load 2 lacks a geometric number of packets, with mean 1 and variance 2.
TEST(edges, a_huge_overloaded_buffer_stays_full) {
    const auto exact = solve_unslotted(packet_switch(1, {2}, huge)).overall;
    EXPECT_NEAR(exact.queue_mean, huge - 1, 1e-6);
    EXPECT_NEAR(exact.queue_variance.value(), 2, 1e-6);
    EXPECT_RELATIVE(exact.delay_second_moment.value(), 1e18 - 1e9, 1e-14);

    const auto paper = [](std::int64_t buffer) {
        return solve_unslotted(packet_switch(1, {2}, buffer), unslotted_model::paper).overall;
    };
    EXPECT_RELATIVE(paper(huge).queue_variance.value(), paper(100).queue_variance.value(), 1e-12);
}

TEST(edges, a_thousand_inputs_share_one_output) {
    const auto solved = solve_unslotted({.inputs = {1024, {2}}, .buffer = 5}).overall;
    EXPECT_RELATIVE(solved.throughput, 1.0 / 1024, 1e-9);
    EXPECT_RELATIVE(solved.delay, 5 * 1024, 1e-3);
}

// In a switch this large the outputs are all but independent, as the paper takes them.
TEST(edges, many_planes_agree_with_separate_outputs) {
    unslotted_switch fabric = packet_switch(1024, {1}, {});
    fabric.planes = 8;
    EXPECT_RELATIVE(solve_unslotted_saturation(fabric).blocking_delay,
                    solve_unslotted_saturation(fabric, unslotted_model::paper).blocking_delay,
                    0.05);
}

// Even all bursts together stay below capacity, so a buffer of 400 is as good as unlimited.
TEST(edges, rare_and_slow_bursts_keep_their_moments) {
    for (const double on : {1e-9, 0.1}) {
        packet_arrivals arrivals;
        for (const double rate : {1.0, 1e-3, 1e-6, 1e-9})
            arrivals.bursts.push_back({0.2, rate * (1 - on), rate * on});
        const auto endless = solve_unslotted(packet_switch(1, arrivals, {})).overall;
        const auto finite = solve_unslotted(packet_switch(1, arrivals, 400)).overall;
        EXPECT_RELATIVE(endless.delay, finite.delay, 1e-9);
        EXPECT_RELATIVE(endless.delay_second_moment.value(), finite.delay_second_moment.value(),
                        1e-9);
    }
}

// Short packets do not outlast 200 slots, so independent batches are a check on the lumped chain.
TEST(edges, a_large_lumped_chain_leaves_out_only_what_is_negligible) {
    const auto fabric = cyclic_switch(uniform_inputs(200, 0.9, 0.5), 70);
    const auto lumped = solve_load_balanced(fabric, load_balanced_method::lumped);
    const auto batches = solve_load_balanced(fabric);
    for (const std::size_t position : {1, 100, 199}) {
        EXPECT_RELATIVE(lumped.positions[position].loss, batches.positions[position].loss, 1e-9);
        EXPECT_RELATIVE(lumped.positions[position].delay, batches.positions[position].delay, 1e-9);
    }
    const std::size_t pair = 3 * 200 + 8;
    double loss = 0;
    for (std::size_t stage = 0; stage < 200; ++stage)
        loss += batches.positions[(2 * stage + 200 - 3 - 8) % 200].loss / 200;
    EXPECT_RELATIVE(batches.pairs[pair].loss, loss, 1e-12);
}

}  // namespace
}  // namespace crosspoint::analytical
