#include <gtest/gtest.h>

#include <cmath>

#include "analytical/markov/qbd.hpp"
#include "analytical/unslotted/input_queue.hpp"
#include "tests/analytical/relative.hpp"

namespace crosspoint::analytical::unslotted {
namespace {

const packet_arrivals two_bursts{0.05, {{0.6, 0.3, 0.1}, {0.25, 0.05, 0.03}}};
const head_time erlang_mixture({{1, {0.71006529, 0.20970847, 0.061934649, 0.018291587}}}, 1,
                               output_order::first_blocked);

// The queue as a plain QBD, for the general solver. A phase is (service phase, arrival phase).
struct plain_queue {
    plain_queue(const packet_arrivals& arrivals, const head_time& service)
        : sources(1 << arrivals.bursts.size()) {
        const int size = sources * static_cast<int>(service.phases());
        const auto zero = [](int rows, int columns) {
            return Eigen::MatrixXd::Zero(rows, columns);
        };
        empty = {{}, zero(sources, sources), zero(sources, size)};
        busy = {zero(size, size), zero(size, size), zero(size, size)};
        first.down = zero(size, sources);
        for (int source = 0; source < sources; ++source) {
            add_arrivals(arrivals, source, size);
            add_service(service, source);
        }
        first.local = busy.local;
        first.up = busy.up;
    }

    void add_arrivals(const packet_arrivals& arrivals, int source, int size) {
        double rate = arrivals.poisson_rate;
        for (std::size_t bit = 0; bit < arrivals.bursts.size(); ++bit) {
            const auto& burst = arrivals.bursts[bit];
            const bool on = (source >> bit & 1) != 0;
            rate += on ? burst.rate : 0;
            const int other = source ^ (1 << bit);
            empty.local(source, other) = on ? burst.on_to_off : burst.off_to_on;
            for (int base = 0; base < size; base += sources)
                busy.local(base + source, base + other) = empty.local(source, other);
        }
        for (int at = source; at < size; at += sources) busy.up(at, at) = rate;
    }

    void add_service(const head_time& service, int source) {
        Eigen::RowVectorXd start = Eigen::RowVectorXd::Zero(busy.up.rows());
        int at = source;
        for (const auto& branch : service.branches) {
            const int transfer = at;
            start[at] = branch.start_unblocked;
            first.down(at, source) = branch.rate;
            for (const auto& phase : branch.blocked) {
                at += sources;
                start[at] = phase.start;
                busy.local(at, transfer) += phase.grant;
                busy.local(at, at - sources) += phase.down;
                if (phase.up > 0) busy.local(at, at + sources) += phase.up;
            }
            at += sources;
        }
        empty.up.row(source) = busy.up(source, source) * start;
        for (at = source; at < start.size(); at += sources)
            busy.down.row(at) = first.down(at, source) * start;
    }

    int sources;
    qbd_level empty;
    qbd_level first;
    qbd_level busy;
};

TEST(UnslottedQueue, MatchesTheReferenceValues) {
    const auto [one, mean, square, cube] = erlang_mixture.total;
    const auto unlimited = unlimited_mmpp_queue(two_bursts, erlang_mixture).metrics;
    EXPECT_RELATIVE(unlimited.delay, 2.1862651 + mean, 1e-7);
    EXPECT_RELATIVE(unlimited.delay_second_moment.value_or(0),
                    17.062679 + 2 * 2.1862651 * mean + square, 1e-7);
    for (const auto& [buffer, loss] : std::vector<std::pair<unsigned, double>>{
             {5, 0.046503793}, {10, 0.0055436315}, {20, 9.4979673e-05}, {50, 5.193133e-10}}) {
        EXPECT_RELATIVE(finite_mmpp_queue(two_bursts, erlang_mixture, buffer).metrics.loss, loss,
                        1e-6);
    }
}

TEST(UnslottedQueue, MatchesTheGeneralQbdSolvers) {
    const packet_arrivals stiff{0.01,
                                {{5.9, 0.79, 0.0065}, {1.9, 0.0017, 1.4e-5}, {1.1, 8e-5, 7e-7}}};
    const head_view view{{0.8, {0.2, 0.1, 0.06, 0.03, 0.01}}, {2, {0.3, 0.2, 0.07, 0.03}}};
    for (const auto& arrivals : {packet_arrivals{0.6}, two_bursts, stiff}) {
        for (const auto order : {output_order::first_blocked, output_order::random}) {
            const head_time service(view, 2, order);
            const plain_queue plain(arrivals, service);
            EXPECT_RELATIVE(exact_queue(arrivals, service, {}).metrics.queue_mean,
                            solve_infinite_qbd({plain.empty, plain.first}, plain.busy).mean_level,
                            1e-6);

            const auto finite = solve_finite_qbd(30, [&](std::size_t level) -> const qbd_level& {
                return level == 0 ? plain.empty : level == 1 ? plain.first : plain.busy;
            });
            const auto queue = exact_queue(arrivals, service, 30);
            EXPECT_RELATIVE(queue.empty, finite.levels[0].sum(), 1e-10);
            EXPECT_RELATIVE(queue.metrics.loss * arrivals.mean_rate(),
                            finite.levels[30].dot(plain.busy.up.diagonal()), 1e-10);
        }
    }
}

TEST(UnslottedQueue, ALongBufferHasTheMomentsOfAnUnlimitedOne) {
    const packet_arrivals slow{0.1, {{1.2, 0.05, 0.005}, {0.3, 1e-5, 1e-6}}};
    for (const auto& arrivals : {packet_arrivals{0.5}, two_bursts, slow}) {
        const auto finite = exact_queue(arrivals, erlang_mixture, 3000).metrics;
        const auto unlimited = exact_queue(arrivals, erlang_mixture, {}).metrics;
        EXPECT_RELATIVE(finite.delay, unlimited.delay, 1e-7);
        EXPECT_RELATIVE(finite.delay_second_moment.value_or(0),
                        unlimited.delay_second_moment.value_or(1), 1e-6);
        if (!arrivals.bursts.empty()) continue;
        EXPECT_RELATIVE(finite.queue_variance.value_or(0), unlimited.queue_variance.value_or(1),
                        1e-9);
    }
}

TEST(UnslottedQueue, KeepsRareLossAndDeepOverloadAccurate) {
    const head_time exponential({{1, {1}}}, 1, output_order::first_blocked);
    EXPECT_RELATIVE(finite_mmpp_queue({0.5}, exponential, 500).metrics.loss, std::pow(0.5, 501),
                    1e-10);
    EXPECT_RELATIVE(finite_mmpp_queue({4}, exponential, 5000).metrics.loss, 0.75, 1e-10);
    EXPECT_RELATIVE(diffusion_queue(4, exponential.total, 5000).metrics.loss, 0.75, 1e-10);
    EXPECT_RELATIVE(diffusion_queue(1, exponential.total, 9).metrics.loss, 0.1, 1e-10);
}

}  // namespace
}  // namespace crosspoint::analytical::unslotted
