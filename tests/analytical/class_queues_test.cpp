#include "analytical/classes/class_queues.hpp"

#include <crosspoint/analytical/errors.hpp>
#include <crosspoint/analytical/multichannel.hpp>

#include <gmock/gmock.h>

#include "tests/analytical/relative.hpp"

namespace crosspoint::analytical {
namespace {

std::vector<double> even_batch(std::size_t ports, double load) {
    return batch_distribution(std::vector<double>(ports, load / static_cast<double>(ports)));
}

double even_queue(double ports, double load, double ready = 1) {
    return unlimited_queue_mean(load, load * load * (1 - 1 / ports), ready);
}

TEST(ClassQueues, GiveTheReferenceDelaysOfStrictPriority) {
    EXPECT_RELATIVE(even_queue(16, 0.27) / 0.27, 0.1733732876712329, 1e-12);
    EXPECT_RELATIVE((even_queue(16, 0.9) - even_queue(16, 0.27)) / 0.63, 5.95248287671233, 1e-12);
    EXPECT_THROW(even_queue(4, 0.7, 0.7), unstable);
}

TEST(ClassChain, AgreesWithTheClosedFormOfStrictPriority) {
    for (const double ready : {1.0, 0.8}) {
        const auto solved = solve_class_chain({{0.3, 0.7}, {}, {}, ready}, even_batch(5, 0.6));
        EXPECT_RELATIVE(solved[0].queue_mean, even_queue(5, 0.18, ready), 1e-7);
        EXPECT_RELATIVE(solved[0].queue_mean + solved[1].queue_mean, even_queue(5, 0.6, ready),
                        1e-7);
    }
}

TEST(ClassChain, ConservesTheTotalUnderWeights) {
    const auto solved = solve_class_chain({{0.5, 0.5}, {0.3, 0.1}}, even_batch(8, 0.7));
    EXPECT_RELATIVE(solved[0].queue_mean + solved[1].queue_mean, even_queue(8, 0.7), 1e-7);
    EXPECT_GT(solved[0].queue_mean, even_queue(8, 0.35));
    EXPECT_LT(solved[0].queue_mean, solved[1].queue_mean);
}

TEST(ClassChain, GivesTheMostUrgentClassAQueueOfItsOwn) {
    const auto solved = solve_class_chain({{0.2, 0.3, 0.5}, {}, 8}, even_batch(6, 0.9));
    const channel_group_result alone = solve_batch_group({1, 8}, even_batch(6, 0.18));
    EXPECT_LT(alone.loss, 1e-9);
    EXPECT_RELATIVE(solved[0].lost / solved[0].offered, alone.loss, 1e-6);
    EXPECT_RELATIVE(solved[0].queue_mean, alone.queue_mean, 1e-8);
}

TEST(ClassChain, ApproachesTheSharesOfOverload) {
    const class_queues queues{{0.5, 0.5}, {3, 1}, 30};
    const auto solved = solve_class_chain(queues, even_batch(8, 3));
    EXPECT_NEAR(solved[0].offered - solved[0].lost, 0.75, 1e-8);
    EXPECT_NEAR(solved[1].offered - solved[1].lost, 0.25, 1e-8);
    EXPECT_FALSE(class_chain_fits({{0.5, 0.5}, {3, 2}, 4}, even_batch(8, 0.5)));
    EXPECT_FALSE(class_chain_fits({{0.5, 0.5}}, even_batch(8, 3)));
}

TEST(ClassShares, FillFromTheMostUrgentOrByWeight) {
    const auto near = [](const std::vector<double>& values) {
        return testing::Pointwise(testing::DoubleNear(1e-12), values);
    };
    EXPECT_THAT(carried_by_class({{0.2, 0.5, 0.3}}, 2), near({0.4, 0.6, 0}));
    EXPECT_THAT(carried_by_class({{0.05, 0.5, 0.45}, {1, 1, 2}}, 2), near({0.1, 0.3, 0.6}));
    EXPECT_THAT(carried_by_class({{0.5, 0.5}, {1, 9}, {}, 0.5}, 0.4), near({0.2, 0.2}));
}

}  // namespace
}  // namespace crosspoint::analytical
