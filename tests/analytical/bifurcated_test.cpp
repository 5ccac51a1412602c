#include <crosspoint/analytical/bifurcated.hpp>

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>
#include <crosspoint/analytical/crossbar.hpp>
#include <crosspoint/analytical/errors.hpp>

#include "analytical/backlog/distributions.hpp"
#include "analytical/bifurcated/head_queue.hpp"
#include "tests/analytical/input_queue_cases.hpp"
#include "tests/analytical/relative.hpp"

namespace crosspoint::analytical {
namespace {

constexpr std::array all_models{bifurcated_model::best, bifurcated_model::paper,
                                bifurcated_model::geo_g_1};

bifurcated_switch square(int ports, int queues, double load,
                         std::optional<std::int64_t> buffer = {}) {
    return {ports, ports, queues, load, buffer};
}

TEST(bifurcated_paper, equals_the_reference_delays) {
    for (const auto& [queues, load, delay] : {std::tuple{2, 0.3, 0.262009},
                                              {2, 0.6, 1.578947},
                                              {4, 0.3, 0.235756},
                                              {4, 0.7, 1.879195},
                                              {8, 0.3, 0.224509},
                                              {8, 0.7, 1.439589},
                                              {8, 0.9, 11.80328}}) {
        EXPECT_RELATIVE(solve_bifurcated(square(64, queues, load), bifurcated_model::paper).delay,
                        delay, 1e-5);
    }
}

TEST(bifurcated_paper, has_the_corrected_saturation_and_tail) {
    const double m = 4;
    const double load = 0.7;
    const bifurcated_switch fabric = square(16, 4, load, 6);
    EXPECT_RELATIVE(bifurcated_saturation(fabric, bifurcated_model::paper),
                    1 + m - std::sqrt(1 + m * m), 1e-13);
    const double omega = load * load / (2 * (m - load) * (1 - load));
    const auto result = solve_bifurcated(fabric, bifurcated_model::paper);
    EXPECT_RELATIVE(result.loss, load * (2 - load) / (2 * m * (1 - load)) * std::pow(omega, 6),
                    1e-12);
    EXPECT_RELATIVE(result.queue_distribution[3], (1 - omega) * std::pow(omega, 3), 1e-12);
}

TEST(bifurcated_geo_g_1, equals_the_closed_form_for_random_order) {
    for (const auto& [m, l] : {std::pair{1, 0.1}, {1, 0.58}, {4, 0.8}, {16, 0.95}}) {
        const double c = 1 / (2 - l);
        const double u = 2 * c / (3 - 2 * l);
        const double v = c * (u * (1 - l + l * l) + 2 * c);
        const double head_time = (2 - l) / (2 * (1 - l));
        const double k1 = l * head_time;
        const double k2 =
            k1 * k1 + l * (1 - 1.5 * l + 5 * l * l / 6 - l * l * l / 12) / std::pow(1 - l, 2);
        const double delay = head_time - 1 + l / m * (u * k2 + v * k1) / (2 * (1 - k1 / m));
        EXPECT_RELATIVE(solve_bifurcated(square(64, m, l), bifurcated_model::geo_g_1).delay, delay,
                        1e-8);
    }
}

TEST(head_queue, is_busy_for_the_head_time_of_each_cell_that_it_accepts) {
    for (const std::size_t buffer : {1, 2, 9, 3000}) {
        for (const double arrival : {0.05, 0.4, 1.0}) {
            const auto [lengths, loss] = solve_head_queue(arrival, 3, buffer);
            EXPECT_NEAR(1 - lengths[0] * (1 - arrival), arrival * (1 - loss) * 3, 1e-9);
        }
    }
}

TEST(bifurcated_best, is_the_output_queue_with_one_output_per_group) {
    for (const int ports : {1, 2, 7, 100}) {
        EXPECT_RELATIVE(solve_bifurcated(square(ports, ports, 0.9)).delay, (1 - 1.0 / ports) * 4.5,
                        1e-6);
    }
}

TEST(bifurcated_best, saturates_close_to_the_exact_chain) {
    for (const auto& [ports, queues, exact] : {std::tuple{16, 2, 0.7894198157}, {16, 8, 0.96875}}) {
        EXPECT_RELATIVE(queues * solve_fifo_saturation(ports, ports / queues).throughput, exact,
                        1e-9);
    }
    for (const auto& [inputs, outputs] : {std::pair{16, 16}, {16, 8}, {16, 2}, {9, 20}, {70, 3}}) {
        EXPECT_RELATIVE(bifurcated_saturation({inputs, outputs, 1, 0, {}}),
                        solve_fifo_saturation(inputs, outputs).throughput, 2e-4);
    }
}

TEST(bifurcated_best, meets_its_target_against_an_independent_simulator) {
    for (const auto& c : reference::bifurcated_cases) {
        if (c.restricted) continue;
        SCOPED_TRACE(testing::Message() << c.ports << " " << c.queues << " " << c.load);
        bifurcated_switch fabric = square(c.ports, c.queues, c.load);
        if (c.load == 0) {
            EXPECT_NEAR(bifurcated_saturation(fabric), c.throughput.value,
                        4 * c.throughput.standard_error);
            continue;
        }
        if (c.buffer > 0) fabric.buffer = c.buffer;
        const auto result = solve_bifurcated(fabric);
        EXPECT_RELATIVE(result.throughput, c.throughput.value, 0.005);
        EXPECT_RELATIVE(result.delay, c.delay.value, 0.10);
        if (c.loss.value > 0) EXPECT_RELATIVE(result.loss, c.loss.value, 0.5);
    }
}

TEST(bifurcated, a_large_buffer_is_unlimited_and_a_full_one_saturates) {
    for (const auto model : {bifurcated_model::best, bifurcated_model::geo_g_1}) {
        EXPECT_RELATIVE(solve_bifurcated(square(15, 3, 0.7, 500), model).delay,
                        solve_bifurcated(square(15, 3, 0.7), model).delay, 1e-5);
        for (const double load : {0.9, 1.0}) {
            const bifurcated_switch overloaded = square(15, 1, load, 40);
            EXPECT_RELATIVE(solve_bifurcated(overloaded, model).throughput,
                            bifurcated_saturation(overloaded, model), 1e-6);
        }
    }
}

TEST(bifurcated, refuses_what_it_cannot_answer) {
    for (const auto model : all_models) {
        EXPECT_THAT([&] { solve_bifurcated(square(16, 3, 0.5), model); },
                    testing::ThrowsMessage<std::invalid_argument>(
                        testing::HasSubstr("queues must divide")));
        EXPECT_THROW(solve_bifurcated(square(16, 2, 0.8), model), unstable);
        EXPECT_THROW(solve_bifurcated(square(16, 2, 0.5, 0), model), std::invalid_argument);
        EXPECT_EQ(solve_bifurcated(square(16, 2, 0), model).delay, 0);
    }
    EXPECT_THROW(solve_bifurcated(square(16, 2, 0.8, 10), bifurcated_model::paper), unstable);
}

}  // namespace
}  // namespace crosspoint::analytical
