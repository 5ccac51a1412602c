#include "tb/bands/sampled_models.hpp"

#include <gmock/gmock.h>

#include <cmath>
#include <cstdlib>
#include <limits>
#include <string>
#include <vector>

#include "tests/tb/support.hpp"

namespace crosspoint::tb {
namespace {

TEST(SampledBands, ComeFromNearSamplesThatWereAllMeasured) {
    std::vector<float> rows;
    for (const float error : {-20.F, 0.F, 10.F, 20.F, 30.F, 40.F, 80.F})
        rows.insert(rows.end(), {0, 0, 100, 400, 0, 0, 50, 50, 50, 800, error, 5, 200, 5});
    sampled_model model;
    model.measured = rows;
    likeness place{{0, 0, 100, 400, 0, 0, 50, 50, 50, 800}};
    const auto band = [&](sampled_metric metric = sampled_metric::delay) {
        return band_near(model, place, metric);
    };
    EXPECT_NEAR(std::log(band().value().low), -0.13, 1e-6);
    EXPECT_NEAR(std::log(band().value().high), 0.19, 1e-6);
    EXPECT_EQ(band(sampled_metric::loss).value().low, 1) << "it holds the model's own value";

    place.values[likeness::busiest_output] = 51;
    EXPECT_FALSE(band()) << "no sample is as close to saturation";
    place.values[likeness::busiest_output] = 50;
    rows[likeness::traits] = std::numeric_limits<float>::quiet_NaN();
    EXPECT_FALSE(band());
}

TEST(SampledBands, FailNoCorrectSwitchAmongFreshSamples) {
    const char* const wanted = std::getenv("CROSSPOINT_SAMPLES");
    const unsigned count = wanted != nullptr ? std::stoul(wanted) : 4;
    unsigned runs = 0;
    unsigned confirmed = 0;
    for (const sampled_model& model : sampled_models()) {
        EXPECT_EQ(model.measured.size() % sampled_model::row_width, 0U) << model.name;
        // Self-similar runs are long.
        const unsigned draws = model.name.starts_with("modulated") ? (count + 3) / 4 : count;
        runs += draws;
        for (unsigned index = 0; index < draws; ++index) {
            const scenario subject(model.sample(index, 3));
            EXPECT_THAT(sampled_models_of(subject), testing::Contains(&model))
                << model.name << ' ' << index;
            const result outcome = run(subject);
            EXPECT_EQ(failures_of(outcome), "") << model.name << ' ' << index;
            const metric* delay = find_metric(outcome.metrics, "delay");
            confirmed += delay != nullptr && delay->outcome == verdict::pass && delay->expected &&
                         delay->expected->kind == oracle_kind::approximate;
        }
    }
    EXPECT_GE(2 * confirmed, runs);
}

TEST(SampledBands, CatchASwitchThatIsNotWhatItClaims) {
    const auto outcome_as = [](const std::string& common, const char* claimed, const char* actual,
                               const char* name) {
        const std::string words = "ports=8 duration=100000 " + common + ' ';
        return run_as(scenario_of(words + claimed), scenario_of(words + actual)).at(name).outcome;
    };
    EXPECT_EQ(outcome_as("scheduler=islip load=0.6 traffic=packets", "iterations=3", "iterations=1",
                         "delay"),
              verdict::fail);
    EXPECT_EQ(outcome_as("fabric=unslotted load=0.4", "lengths=fixed", "lengths=imix", "delay"),
              verdict::fail);
    EXPECT_EQ(outcome_as("scheduler=islip iterations=3 load=0.6", "buffer=64", "buffer=2", "loss"),
              verdict::fail);
}

TEST(SampledBands, TellSelfSimilarTrafficFromSteady) {
    const std::string bursts = " traffic=self-similar time-scales=2";
    for (const std::string words :
         {"fabric=output ports=5 load=0.7 buffer=4", "fabric=fifo ports=16 load=0.6 buffer=16"}) {
        const scenario claimed = scenario_of(words + bursts + " duration=300000");
        const result outcome = run(claimed);
        EXPECT_EQ(failures_of(outcome), "") << words;
        EXPECT_THAT(outcome.confirmed(), testing::IsSupersetOf({"delay", "loss"})) << words;
        const result steady = run_as(claimed, scenario_of(words + " duration=300000"));
        EXPECT_EQ(steady.at("delay").outcome, verdict::fail) << words;
    }
}

TEST(SampledBands, ConfirmNoNegligibleLoss) {
    const result outcome =
        run(scenario_of("ports=8 iterations=3 load=0.3 pattern=diagonal buffer=64 precision=0.05"));
    const metric& loss = outcome.at("loss");
    EXPECT_THAT(loss.expected.value().model, testing::HasSubstr("extrapolated"));
    EXPECT_EQ(loss.expected->accept.value().low, 0);
    EXPECT_FALSE(loss.is_confirmed());
}

TEST(TinyIslip, MeetsItsChainWhichPimDoesNot) {
    for (const std::string words :
         {"ports=2 buffer=4 load=0.9",
          "ports=2 buffer=2 iterations=2 input-loads=0.95,0.6 pattern=diagonal",
          "ports=3 outputs=2 buffer=1 load=0.6 iterations=2",
          "ports=2 outputs=3 buffer=1 load=0.8"}) {
        const result outcome = run(scenario_of(words + " scheduler=islip duration=400000"));
        EXPECT_EQ(failures_of(outcome), "") << words;
        EXPECT_EQ(outcome.at("delay").expected.value().kind, oracle_kind::exact) << words;
        EXPECT_THAT(outcome.confirmed(), testing::IsSupersetOf({"delay", "loss"})) << words;
    }
    const std::string words = "ports=2 buffer=4 load=0.9 duration=100000 scheduler=";
    EXPECT_EQ(run_as(scenario_of(words + "islip"), scenario_of(words + "pim")).at("loss").outcome,
              verdict::fail);
}

TEST(TinyIslip, LeavesAChainThatIsTooSlowWithoutRefusingTheScenario) {
    for (const std::string words :
         {"ports=1 buffer=100000", "ports=1 buffer=2200", "ports=8 outputs=1 buffer=2"})
        EXPECT_EQ(solve(scenario_of(words + " scheduler=islip load=0.1")).stable, true) << words;
}

// Round robins carry 0.826 of this pattern, and the model somewhat more.
TEST(SampledBands, EndBeforeASchedulerMayBeSaturated) {
    const auto kind_at = [](const std::string& load) {
        const std::string words = "ports=16 scheduler=islip iterations=2 pattern=diagonal load=";
        return solve(scenario_of(words + load)).at("delay").expected.value().kind;
    };
    EXPECT_EQ(kind_at("0.7"), oracle_kind::approximate);
    EXPECT_EQ(kind_at("0.79"), oracle_kind::lower_bound);
}

TEST(MaximumWeight, StaysUnderItsBoundAndNearsItsHeavyTrafficLimit) {
    const std::string words = "ports=2 load=0.95 duration=400000 scheduler=";
    const result outcome = run(scenario_of(words + "maximum-weight"));
    EXPECT_EQ(failures_of(outcome), "");
    const double delay = outcome.at("delay").simulated->value;
    EXPECT_LT(delay, outcome.figures.at("delay_upper_bound"));
    // The limit leaves out a term that does not grow with the load.
    EXPECT_NEAR(delay, outcome.figures.at("heavy_traffic_delay"), 2);
    const std::string light = "ports=2 load=0.5 duration=50000 scheduler=";
    const result late =
        run_as(scenario_of(light + "maximum-weight"), scenario_of(light + "islip latency=4"));
    EXPECT_THAT(failures_of(late), testing::HasSubstr("drift of the squared queues"));
}

TEST(SampledModels, CallOnlyASureOverloadUnstable) {
    const std::string words = "fabric=fifo traffic=packets pattern=hotspot ";
    EXPECT_EQ(solve(scenario_of(words + "load=0.3")).stable, true);
    EXPECT_FALSE(solve(scenario_of(words + "load=0.46")).stable.has_value());
    EXPECT_EQ(solve(scenario_of("fabric=fifo traffic=packets load=0.7")).stable, false);
}

TEST(OutputQueues, AreExactUnderPacketsAndBatches) {
    for (const char* words :
         {"fabric=output ports=5 traffic=packets pattern=unbalanced load=0.7 buffer=10",
          "fabric=output ports=9 traffic=packets pattern=diagonal load=0.6",
          "fabric=mctg ports=6 outputs=3 channels=2 traffic=packets pattern=hotspot buffer=4",
          "fabric=mctg ports=9 outputs=2 channels=2 traffic=batches batch=0.5,0,0.2,0,0.3",
          "fabric=output ports=3 outputs=1 traffic=batches batch=0.6,0,0,0.4 buffer=5"}) {
        const result outcome = run(scenario_of(std::string(words) + " precision=0.02"));
        EXPECT_EQ(failures_of(outcome), "") << words;
        EXPECT_EQ(outcome.at("delay").expected.value().kind, oracle_kind::exact) << words;
        EXPECT_EQ(outcome.at("delay").outcome, verdict::pass) << words;
    }
    const std::string batches = "fabric=output ports=2 outputs=1 traffic=batches batch=";
    EXPECT_THAT(refusal_of(batches + "0.5,0.2"), testing::HasSubstr("must sum to 1"));
    EXPECT_THAT(refusal_of(batches + "0.5,0,0,0.5"), testing::HasSubstr("needs an input"));
    EXPECT_EQ(solve(scenario_of(batches + "0.4,0,0.6")).stable, false);
    // Other oracles see the batches' mean of 0.7 as the load.
    EXPECT_EQ(solve(scenario_of(batches + "0.6,0.1,0.3 output-ready=0.6")).stable, false);
    EXPECT_NE(solve(scenario_of(batches + "0.6,0.1,0.3 output-ready=0.8")).stable, false);
}

TEST(QueueLengths, AreSimulatedBesideTheOracles) {
    const result outcome = run(scenario_of("fabric=output ports=8 load=0.7 duration=200000"));
    const auto& [simulated_step, simulated] = outcome.simulated_distributions.at("queue");
    const auto& [exact_step, exact] = outcome.expected_distributions.at("queue");
    EXPECT_EQ(simulated_step, exact_step);
    for (std::size_t length = 0; length < 6; ++length) {
        // Five standard errors of 90,000 readings.
        EXPECT_NEAR(simulated.at(length), exact[length], 5 * std::sqrt(exact[length] / 9e4));
    }
}

TEST(InputOrders, MeetTheirFormulasOnBothEngines) {
    const std::string alone = "fabric=unslotted ports=1 load=0.6 lengths=imix duration=1000000 ";
    for (const auto& [order, name] : {std::pair{"input-order=random", "delay_second_moment"},
                                      {"input-order=priority urgent-share=0.3", "urgent_delay"}}) {
        const result outcome = run(scenario_of(alone + order));
        EXPECT_EQ(failures_of(outcome), "");
        EXPECT_EQ(outcome.at(name).expected.value().kind, oracle_kind::exact);
        EXPECT_EQ(outcome.at(name).outcome, verdict::pass);
        EXPECT_TRUE(engines_agree(
            std::string("fabric=unslotted ports=5 load=0.6 buffer=9 duration=2000 ") + order));
    }
    const result in_order = run_as(scenario_of(alone + "input-order=random"), scenario_of(alone));
    EXPECT_EQ(in_order.at("delay_second_moment").outcome, verdict::fail);
}

}  // namespace
}  // namespace crosspoint::tb
