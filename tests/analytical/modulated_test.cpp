#include <crosspoint/analytical/errors.hpp>

#include <gtest/gtest.h>

#include <array>
#include <cmath>
#include <optional>
#include <stdexcept>
#include <vector>

#include "analytical/crossbar/islip_chain.hpp"
#include "analytical/crossbar/islip_frame.hpp"
#include "analytical/modulated/modulated_fifo.hpp"
#include "analytical/modulated/modulated_group.hpp"
#include "analytical/unslotted/any_lengths.hpp"
#include "tests/analytical/relative.hpp"

namespace crosspoint::analytical {
namespace {

const packet_arrivals slow_and_fast{0.05, {{3, 0.7, 0.05}, {1.2, 0.004, 0.001}}};

// Steps the backlog and one on-off stream through each slot in small Euler steps.
double idle_transform_by_steps(const packet_arrivals& arrivals, double time) {
    constexpr int steps = 400;
    const interrupted_poisson& stream = arrivals.bursts.front();
    using by_phase = std::array<double, 2>;
    std::vector<by_phase> chance(80);
    const auto run_slot = [&] {
        for (int step = 0; step < steps; ++step) {
            for (std::size_t cells = chance.size() - 1; cells-- > 0;) {
                auto& [off, on] = chance[cells];
                const double switched = (off * stream.off_to_on - on * stream.on_to_off) / steps;
                const by_phase fed{off * arrivals.poisson_rate / steps,
                                   on * (arrivals.poisson_rate + stream.rate) / steps};
                off -= switched + fed[0];
                on += switched - fed[1];
                for (const int phase : {0, 1}) chance[cells + 1].at(phase) += fed.at(phase);
            }
        }
        const by_phase idle = chance.front();
        chance.erase(chance.begin());
        chance.emplace_back();
        for (const int phase : {0, 1}) chance[0].at(phase) += idle.at(phase);
        return idle;
    };
    chance[0][0] = 1;
    by_phase idle{};
    for (int slot = 0; slot < 300; ++slot) idle = run_slot();
    chance.assign(chance.size(), {});
    chance[0] = {idle[0] / (idle[0] + idle[1]), idle[1] / (idle[0] + idle[1])};
    double sum = 1;
    for (int slot = 1; slot < 15 * time; ++slot) {
        idle = run_slot();
        sum += std::exp(-slot / time) * (idle[0] + idle[1]);
    }
    return sum;
}

TEST(ShapedLine, IdlesAsItsBacklogDoesStepByStep) {
    const packet_arrivals arrivals{0.1, {{1.5, 0.4, 0.1}}};
    for (const double time : {2, 20}) {
        // The Euler steps are this far from continuous time.
        EXPECT_RELATIVE(shaped_line(arrivals).idle_transform(time),
                        idle_transform_by_steps(arrivals, time), 1e-3);
    }
}

TEST(ShapedLine, KeepsTheVarianceOfItsArrivals) {
    double variance = slow_and_fast.mean_rate();
    for (const auto& [rate, ends, starts] : slow_and_fast.bursts)
        variance += 2 * rate * rate * ends * starts / std::pow(ends + starts, 3);
    const shaped_line line(slow_and_fast);
    constexpr double time = 1e7;
    const double load = line.load();
    EXPECT_RELATIVE(2 * load * (1 - load) * time * line.memory(time), variance, 1e-3);
}

TEST(ShapedLine, HasRunsWithItsMemoryAtAnyLoad) {
    const shaped_line line(slow_and_fast);
    for (const double busy : {0.1, line.load(), 0.9}) {
        for (const double time : {12.5, 100.0, 800.0}) {
            double odds = 0;
            for (const line_run& run : line.runs(100, busy))
                odds += run.starts / (1 / time + run.ends);
            EXPECT_RELATIVE((1 / (1 + odds) - 1 + busy) / busy, line.memory(time), 1e-8);
        }
    }
    EXPECT_THROW(shaped_line({1.0}), unstable);
    EXPECT_THROW(shaped_line({0.0}), std::invalid_argument);
}

TEST(ModulatedGroup, IsTheMixtureOfFrozenQueuesIfLinesHardlyChange) {
    const shaped_line line({0, {{50, 99e-9, 1e-9}}});  // Its runs are of 5e8 cells.
    for (const channel_group group : {channel_group{1, 5}, {2, 3}, {1, 40}}) {
        constexpr int lines = 5;
        const std::vector<double> busy = batch_distribution(std::vector(lines, line.load()));
        double queue = 0;
        double lost = 0;
        for (int senders = 1; senders <= lines; ++senders) {
            const channel_group_result frozen =
                solve_batch_group(group, batch_distribution(std::vector(senders, 0.45)));
            queue += busy[senders] * frozen.queue_mean;
            lost += busy[senders] * senders * frozen.loss / (lines * line.load());
        }
        const modulated_queue solved = solve_modulated_group(group, line, std::vector(lines, 0.45));
        EXPECT_RELATIVE(solved.queue_mean, queue, 1e-3);
        EXPECT_RELATIVE(solved.loss, lost, 1e-3);
    }
}

TEST(ModulatedGroup, NearsTheBatchQueueAmongManyLines) {
    const shaped_line line(slow_and_fast);
    for (const int lines : {70, 501}) {
        const double steady =
            solve_batch_group({}, batch_distribution(std::vector(lines, line.load() / lines)))
                .queue_mean;
        const double excess =
            solve_modulated_group({}, line, std::vector(lines, 1.0 / lines)).queue_mean / steady -
            1;
        EXPECT_GT(excess, 0);
        EXPECT_LT(excess, 5.0 / lines);
    }
    EXPECT_EQ(solve_modulated_group({}, line, {1}).queue_mean, 0);
    EXPECT_THROW(solve_modulated_group({}, line, {1, 1, 1}), unstable);
    EXPECT_THROW(solve_modulated_group({1, 0}, line, {0.5, 0.5}), std::invalid_argument);
}

TEST(ModulatedFifo, LosesOnlyWhereHeadsMeet) {
    const shaped_line line(slow_and_fast);
    const double half = line.load() / 2;
    const auto apart =
        solve_modulated_fifo({.rates = {{2 * half, 0}, {0, 2 * half}}, .buffer = 4}, line);
    EXPECT_EQ(apart.loss, 0);
    EXPECT_EQ(apart.delay, 0);
    EXPECT_GT(solve_modulated_fifo({.rates = {{half, half}, {half, half}}, .buffer = 4}, line).loss,
              0.01);
    EXPECT_THROW(solve_modulated_fifo({.rates = {{2 * half}}}, line), std::invalid_argument);
}

TEST(MeanValues, AreExactUnderBurstsForOneInput) {
    for (const std::optional<unsigned> buffer : {std::optional(9U), std::optional<unsigned>()}) {
        const unslotted_metrics truth =
            solve_unslotted({.inputs = {slow_and_fast}, .buffer = buffer}).overall;
        const tagged::crossbar_result solved = unslotted::solve_any_lengths(
            {.rates = {{slow_and_fast.mean_rate()}}, .buffer = buffer, .bursts = slow_and_fast});
        EXPECT_RELATIVE(solved.delay, truth.delay, 1e-6);
        EXPECT_NEAR(solved.loss, truth.loss, 1e-9);
    }
}

TEST(IslipChain, IsPimsWhereTheOrderOfServiceCannotMatter) {
    // With one output and buffers that hardly fill, any order leaves as many cells waiting.
    const std::vector<std::vector<double>> rates{{0.2}, {0.1}};
    EXPECT_RELATIVE(solve_islip_chain({2, 1}, rates, 30).delay,
                    solve_pim_chain({2, 1}, rates, 30).delay, 1e-8);
    EXPECT_EQ(solve_islip_chain({1, 1}, {{0.5}}, 1).delay, 0);
    EXPECT_THROW(solve_islip_chain({2, 2}, {{0.4, 0.4}, {0.4, 0.4}}, 9), too_large);
    EXPECT_THROW(solve_islip_chain({2, 2}, {{0.5, 0.5}, {0.4, 0.4}}, 2), std::invalid_argument);
}

TEST(IslipFrame, CarriesAllOnceNoQueueEmpties) {
    const tagged::crossbar_result full = solve_islip_frame(70, 1, 400);
    EXPECT_GT(full.throughput, 0.995);
    EXPECT_GT(full.busiest_queue, 0.995);
    EXPECT_RELATIVE(solve_islip_frame(16, 0.7, 200).delay, solve_islip_frame(16, 0.7, {}).delay,
                    1e-6);
    EXPECT_THROW(solve_islip_frame(16, 0.5, {}), solver_error);
    EXPECT_THROW(solve_islip_frame(16, 1, {}), unstable);
}

}  // namespace
}  // namespace crosspoint::analytical
