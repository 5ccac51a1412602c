#include <fmt/core.h>

#include "tests/analytical/multichannel_cases.hpp"
#include "tests/tb/support.hpp"

namespace crosspoint::tb {
namespace {

/// Runs one group, whose oracles must be the reference and whose measurements must agree with it.
void expect_reference(const analytical::channel_group& group, const std::string& traffic,
                      std::initializer_list<std::pair<std::string, double>> references) {
    const std::string words =
        fmt::format("fabric=mctg outputs=1 channels={} buffer={} {}", group.channels,
                    group.buffer ? std::to_string(*group.buffer) : "unlimited", traffic);
    SCOPED_TRACE(words);
    const result outcome = run(scenario_of(words));
    EXPECT_EQ(failures_of(outcome), "");
    EXPECT_EQ(outcome.outcome, verdict::pass);
    for (const auto& [name, reference] : references) {
        EXPECT_NEAR(outcome.at(name).expected.value_or(oracle{-1}).value, reference,
                    1e-9 * reference)
            << name;
        EXPECT_TRUE(agrees(outcome, name, reference));
    }
}

TEST(Multichannel, RunAgreesWithEveryBatchReference) {
    for (const analytical::batch_case& each : analytical::batch_cases) {
        expect_reference(each.group,
                         fmt::format("ports={} load={} {}", each.inputs, each.load,
                                     each.group.buffer ? "duration=100000" : "precision=0.08"),
                         {{"loss", each.loss},
                          {"delay", each.delay},
                          {"queue_mean", each.queue_mean},
                          {"queue_variance", each.queue_variance}});
    }
}

TEST(Multichannel, RunAgreesWithEveryPeriodicReference) {
    for (const analytical::periodic_case& each : analytical::periodic_cases) {
        expect_reference(
            each.group,
            fmt::format("ports={} traffic=periodic frame={} duration=100000", each.sources,
                        each.frame),
            {{"loss", each.loss}, {"delay", each.delay}, {"queue_mean", each.queue_mean}});
    }
}

}  // namespace
}  // namespace crosspoint::tb
