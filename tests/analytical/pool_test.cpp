#include "analytical/pool/pool.hpp"

#include <crosspoint/analytical/errors.hpp>
#include <crosspoint/analytical/multichannel.hpp>

#include <algorithm>
#include <numeric>
#include <random>
#include <stdexcept>

#include "tests/analytical/naive_chain.hpp"
#include "tests/analytical/relative.hpp"

namespace crosspoint::analytical {
namespace {

using enum pool_policy;

rate_matrix even_rates(std::size_t ports, double load) {
    return {ports, std::vector<double>(ports, load / static_cast<double>(ports))};
}

struct pool_totals {
    explicit pool_totals(const pool_result& solved) {
        double offered = 0;
        for (const pool_output& output : solved.outputs) {
            offered += output.offered;
            loss += output.lost;
            delay += output.waited.value();
            queue_mean += output.queue_mean / static_cast<double>(solved.outputs.size());
        }
        delay /= offered - loss;
        loss /= offered;
    }
    double loss = 0;
    double delay = 0;
    double queue_mean = 0;
};

// One slot of a switch with named ports, by every order of the inputs and every arrival.
class naive_pool {
public:
    using lengths = std::vector<int>;

    naive_pool(const shared_pool& pool, rate_matrix rates, double ready)
        : pool_(pool), rates_(std::move(rates)), ready_(ready) {}

    std::map<lengths, double> slot(const lengths& queues) {
        next_.clear();
        lost.assign(queues.size(), 0);
        for (unsigned ready = 0; ready < 1U << queues.size(); ++ready) {
            lengths left = queues;
            double chance = 1;
            for (std::size_t output = 0; output < left.size(); ++output) {
                left[output] -= static_cast<int>(ready >> output & 1);
                chance *= (ready >> output & 1) != 0 ? ready_ : 1 - ready_;
            }
            if (chance > 0) arrive(left, 0, chance);
        }
        return next_;
    }

    std::vector<double> lost;

private:
    // A length of -1 is an output that has not sent.
    void arrive(lengths queues, unsigned done, double chance) {
        const int left = static_cast<int>(rates_.size()) - std::popcount(done);
        if (left == 0) {
            for (int& length : queues) length = std::max(length, 0);
            next_[queues] += chance;
        }
        for (std::size_t input = 0; input < rates_.size(); ++input) {
            if ((done >> input & 1) != 0) continue;
            const std::vector<double>& row = rates_[input];
            const unsigned after = done | 1U << input;
            arrive(queues, after, chance / left * (1 - std::reduce(row.begin(), row.end())));
            for (std::size_t output = 0; output < row.size(); ++output)
                admit(queues, output, after, chance / left * row[output]);
        }
    }

    void admit(lengths queues, std::size_t output, unsigned done, double chance) {
        auto free = static_cast<int>(pool_.cells);
        for (const int length : queues) free -= std::max(length, 0);
        const int found = queues[output]++;
        const bool too_long = found >= pool_.queue_limit.value_or(99) ||
                              (pool_.policy == dynamic && found >= pool_.alpha * free);
        if (found < 0 || (free > 0 && !too_long)) return arrive(queues, done, chance);
        const int longest = *std::max_element(queues.begin(), queues.end());
        std::vector<std::size_t> losers;
        for (std::size_t each = 0; each < queues.size(); ++each) {
            const bool pushes = pool_.policy == push_out && !too_long;
            if (pushes ? queues[each] == longest : each == output) losers.push_back(each);
        }
        chance /= static_cast<double>(losers.size());
        for (const std::size_t loser : losers) {
            lengths cut = queues;
            --cut[loser];
            lost[loser] += chance;
            arrive(cut, done, chance);
        }
    }

    shared_pool pool_;
    rate_matrix rates_;
    double ready_;
    std::map<lengths, double> next_;
};

TEST(PoolChain, GivesTheReferenceValues) {
    struct reference {
        std::size_t ports;
        double load;
        shared_pool pool;
        double loss;
        double queue_mean;
    };
    for (const reference& each : std::vector<reference>{
             {2, 0.9, {10, complete}, 0.0013606284464413587, 1.8902977838023274},
             {4, 0.8, {6, complete}, 0.017427064555274985, 0.9461610784780173},
             {2, 0.9, {10, dynamic, 1}, 0.010987770431434396, 1.4316603967025434},
             {4, 0.8, {6, dynamic, 1}, 0.03286438561707283, 0.7113145479315945},
             {2, 0.9, {10, dynamic, 0.5}, 0.01725654527214804, 1.248455462753352},
             {4, 0.8, {6, dynamic, 0.5}, 0.05151119101992718, 0.5622826050761845},
             {2, 0.9, {10, push_out}, 0.0013606284464413587, 1.8902977838023274},
             {4, 0.8, {6, push_out}, 0.014199207166840866, 0.9287892774831301}}) {
        const pool_totals found(solve_pool_chain(each.pool, even_rates(each.ports, each.load)));
        EXPECT_RELATIVE(found.loss, each.loss, 1e-8);
        EXPECT_RELATIVE(found.queue_mean, each.queue_mean, 1e-8);
    }
}

TEST(PoolChain, AgreesWithBruteForce) {
    std::mt19937 draw(1);
    for (int trial = 0; trial < 60; ++trial) {
        SCOPED_TRACE(trial);
        shared_pool pool{static_cast<int>(draw() % 5), static_cast<pool_policy>(trial % 3),
                         0.5 * static_cast<double>(1 + draw() % 4)};
        if (draw() % 3 == 0) pool.queue_limit = draw() % 3;
        // Few distinct rates, so that some ports are alike and some are not.
        rate_matrix rates(1 + draw() % 3, std::vector<double>(1 + draw() % 3));
        for (auto& row : rates) {
            for (double& rate : row) rate = draw() % 4 == 0 ? 0.1 : 0.3;
        }
        const double ready = draw() % 2 == 0 ? 1 : 0.6;
        naive_pool naive(pool, rates, ready);
        const std::size_t outputs = rates.front().size();
        std::vector<double> lost(outputs);
        std::vector<double> queued(outputs);
        for (const auto& [queues, chance] : naive_stationary(
                 naive_pool::lengths(outputs), [&](const auto& at) { return naive.slot(at); })) {
            naive.slot(queues);
            for (std::size_t output = 0; output < outputs; ++output) {
                lost[output] += chance * naive.lost[output];
                queued[output] += chance * queues[output];
            }
        }
        const pool_result solved = solve_pool_chain(pool, rates, ready);
        for (std::size_t output = 0; output < outputs; ++output) {
            EXPECT_NEAR(solved.outputs[output].lost, lost[output], 1e-10);
            EXPECT_NEAR(solved.outputs[output].queue_mean, queued[output], 1e-10);
        }
    }
}

TEST(PoolChain, KeepsTheRelativeAccuracyOfATinyLoss) {
    for (const auto& [load, limit] : {std::pair{0.5, 20}, {0.8, 30}, {0.05, 12}}) {
        const channel_group_result alone =
            solve_batch_group({1, limit}, batch_distribution({load / 2, load / 2}));
        const pool_totals found(
            solve_pool_chain({2 * limit, complete, 1, limit}, even_rates(2, load)));
        EXPECT_LT(alone.loss, 1e-9);
        EXPECT_RELATIVE(found.loss, alone.loss, 1e-6);
        EXPECT_RELATIVE(found.delay, alone.delay, 1e-6);
    }
}

TEST(PoolChain, LeavesPushedOutCellsOutOfTheDelay) {
    // With two ports the cell that is pushed out is always the one that has just come.
    EXPECT_RELATIVE(pool_totals(solve_pool_chain({10, push_out}, even_rates(2, 0.9))).delay,
                    2.1031925344822344, 1e-8);
    const pool_output output = solve_pool_chain({6, push_out}, even_rates(4, 0.9)).outputs[0];
    EXPECT_LT(output.waited.value(), output.queue_mean - 1e-4);
}

TEST(PoolChain, TakesManyPortsWithASmallPoolAndRefusesTheRest) {
    const double knockout =
        solve_batch_group({1, 0}, batch_distribution(even_rates(70, 0.5)[0])).loss;
    EXPECT_RELATIVE(pool_totals(solve_pool_chain({0}, even_rates(70, 0.5))).loss, knockout, 1e-9);
    EXPECT_FALSE(pool_chain_fits({200}, even_rates(16, 0.5)));
    EXPECT_THROW(solve_pool_chain({1'000'000'000}, even_rates(16, 0.5)), too_large);
    EXPECT_THROW(solve_pool_chain({4}, even_rates(2, 1.5)), std::invalid_argument);
    EXPECT_THROW(solve_pool_chain({4, dynamic, 0}, even_rates(2, 0.5)), std::invalid_argument);
}

TEST(PoolApproximation, BecomesTheUnlimitedQueueWithALargePool) {
    for (const pool_policy policy : {complete, dynamic, push_out}) {
        const pool_totals found(approximate_pool({100'000, policy}, even_rates(100, 0.9)));
        EXPECT_RELATIVE(found.delay, 0.99 * 0.9 / (2 * 0.1), 1e-6);
        EXPECT_LT(found.loss, 1e-20);
    }
}

// Away from pools of a few cells, where a diffusion is a poor picture.
TEST(PoolApproximation, IsCloseToTheExactChain) {
    for (const pool_policy policy : {complete, dynamic, push_out}) {
        const shared_pool pool{16, policy};
        const pool_totals found(approximate_pool(pool, even_rates(6, 0.9)));
        const pool_totals truth(solve_pool_chain(pool, even_rates(6, 0.9)));
        EXPECT_RELATIVE(found.delay, truth.delay, 0.1);
        EXPECT_RELATIVE(found.loss, truth.loss, 0.2);
    }
}

TEST(PoolApproximation, HoldsOverloadedQueuesAtTheDynamicLimit) {
    for (const unsigned overloaded : {1U, 2U, 5U}) {
        const shared_pool pool{6000, dynamic, 0.5};
        const rate_matrix rates(16, std::vector<double>(overloaded, 0.15));
        EXPECT_RELATIVE(pool_totals(approximate_pool(pool, rates)).queue_mean,
                        dynamic_threshold_limit(pool, overloaded), 0.005);
    }
}

TEST(PoolApproximation, GivesSaneValuesAtItsEdges) {
    for (const pool_policy policy : {complete, dynamic, push_out}) {
        for (const rate_matrix& rates :
             {even_rates(1, 1), even_rates(3, 0), even_rates(2, 1), even_rates(64, 1),
              even_rates(5, 1e-6), rate_matrix{{1, 0}, {1, 0}}, rate_matrix{{1, 0}, {0.1, 0.4}}}) {
            for (const int cells : {0, 1, 50, 1'000'000'000}) {
                for (const double length : {1.0, 1000.0}) {
                    double queued = 0;
                    for (const pool_output& output :
                         approximate_pool({cells, policy}, rates, length).outputs) {
                        EXPECT_GE(output.lost, std::max(0.0, output.offered - 1 - 1e-3));
                        EXPECT_LE(output.lost, output.offered);
                        EXPECT_GE(output.queue_mean, 0);
                        queued += output.queue_mean;
                    }
                    EXPECT_LE(queued, cells * (1 + 1e-6) + 1e-6);
                }
            }
        }
    }
}

}  // namespace
}  // namespace crosspoint::analytical
