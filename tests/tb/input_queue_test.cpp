#include <crosspoint/analytical/errors.hpp>

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <cmath>

#include "tb/bands/input_queue_models.hpp"
#include "tests/analytical/input_queue_cases.hpp"
#include "tests/tb/support.hpp"

namespace crosspoint::tb {
namespace {

using testing::Contains;
using testing::HasSubstr;

oracle solved(const std::string& words, const std::string& name) {
    return solve(scenario_of(words)).at(name).expected.value();
}

TEST(Bands, ComeFromTheCornersOfOneCell) {
    const std::vector<double> measured{1, 1, 1000,  0, 1, endless, 2000,       100,
                                       2, 1, -1000, 0, 2, endless, 0,          0,
                                       4, 1, 500,   0, 4, endless, unmeasured, 0};
    calibrated_model model;
    model.axes = {{"a", {1, 2, 4}}, {"b", {1, endless}}};
    model.metrics = {"delay"};
    model.measured = measured;
    const interval inside = band_at(model, {1.5, 7}, "delay").value();
    EXPECT_NEAR(std::log(inside.low), -0.1 - 0.15, 1e-12);
    EXPECT_NEAR(std::log(inside.high), 0.22 + 0.15, 1e-12);
    EXPECT_NEAR(std::log(band_at(model, {4, 1}, "delay").value().high), 0.075, 1e-12);
    EXPECT_TRUE(band_at(model, {3, 1}, "delay"));
    EXPECT_FALSE(band_at(model, {3, 2}, "delay"));
    EXPECT_FALSE(band_at(model, {0.5, 1}, "delay"));
    EXPECT_FALSE(band_at(model, {5, 1}, "delay"));
    EXPECT_FALSE(band_at(model, {1, 1}, "loss"));
}

TEST(Bands, AreMeasuredOnTheGridsAsTheyAreNow) {
    for (const calibrated_model* model : calibrated_models()) {
        const std::size_t width = model->axes.size() + 2 * model->metrics.size();
        ASSERT_EQ(model->measured.size() % width, 0U) << model->name;
        for (std::size_t start = 0; start < model->measured.size(); start += width) {
            for (std::size_t axis = 0; axis < model->axes.size(); ++axis) {
                ASSERT_THAT(model->axes[axis].lines, Contains(model->measured[start + axis]))
                    << model->name;
            }
        }
    }
}

TEST(Bands, FailNoCorrectSwitchOffTheGrid) {
    traffic::random_stream stream(7, "off the grid", 0);
    int confirmed = 0;
    for (int done = 0; done < 100;) {
        const calibrated_model& model =
            done % 2 == 0 ? pim_approximation("best") : fifo_approximation("best");
        std::optional<settings> written = model.scenario_at(draw_point(model, stream));
        if (!written) continue;
        const unsigned slots = (1U << 22) / (scenario(*written).count("ports") + 8);
        written->set("seed", std::to_string(++done))
            .set("precision", "0.03")
            .set("max-duration", std::to_string(slots));
        const result outcome = run(scenario(*written));
        EXPECT_EQ(failures_of(outcome), "") << "scenario " << done;
        confirmed += outcome.at("delay").outcome == verdict::pass ? 1 : 0;
    }
    EXPECT_GE(confirmed, 50) << "bands that confirm little are no bands";
}

// Each fault keeps every invariant, so that only theory can catch it.
TEST(Faults, AreCaughtByTheOracles) {
    for (const auto& [claimed, fault, symptom] : {
             std::tuple{"ports=12 iterations=3 load=0.82 buffer=10", "iterations=2", "delay"},
             {"ports=12 iterations=2 load=0.95 buffer=8", "buffer=7", "delay"},
             {"fabric=bifurcated ports=24 queues=4 load=0.6", "contention=restricted", "delay"},
             {"fabric=fifo ports=24 load=0.55 buffer=4", "buffer=3", "loss"},
             {"fabric=mctg ports=24 outputs=6 channels=5 load=0.9", "channels=4", "delay"},
             {"fabric=mctg ports=24 outputs=6 channels=4 load=0.9 buffer=8", "buffer=7", "loss"},
         }) {
        const std::string words = fmt::format("{} precision=0.03 ", claimed);
        EXPECT_EQ(run(scenario_of(words)).at(symptom).outcome, verdict::pass) << claimed;
        EXPECT_EQ(run_as(scenario_of(words), scenario_of(words + fault)).at(symptom).outcome,
                  verdict::fail)
            << claimed;
    }
}

TEST(Bifurcated, AgreesWithAnIndependentSimulator) {
    for (const reference::bifurcated_case& c : reference::bifurcated_cases) {
        std::string words = fmt::format(
            "fabric=bifurcated ports={} queues={} contention={} precision=0.05 max-duration={}",
            c.ports, c.queues, c.restricted ? "restricted" : "free", 20000 + 1000000 / c.ports);
        words += c.load > 0 ? fmt::format(" load={}", c.load) : " traffic=saturated";
        if (c.buffer > 0) words += fmt::format(" buffer={}", c.buffer);
        const result outcome = simulate(scenario_of(words));
        EXPECT_EQ(failures_of(outcome), "") << words;
        for (const auto& [name, expected] :
             {std::pair{"throughput", c.throughput}, {"delay", c.delay}, {"loss", c.loss}}) {
            if (expected.value == 0) continue;
            EXPECT_TRUE(agrees(outcome, name, expected.value, expected.standard_error)) << words;
        }
    }
}

TEST(Models, AreChosenByTheKey) {
    const std::string fifos = "fabric=bifurcated ports=16 queues=2 ";
    EXPECT_NEAR(solved(fifos + "traffic=saturated", "throughput").value, 0.7894198157, 1e-9);
    EXPECT_NEAR(solved(fifos + "traffic=saturated model=paper", "throughput").value,
                3 - std::sqrt(5), 1e-12);
    EXPECT_NEAR(solved(fifos + "load=0.6 model=paper", "delay").value, 1.578947, 1e-6);
    EXPECT_EQ(solved(fifos + "load=0.6 model=geo-g-1", "delay").model, "large-switch Geo/G/1");
    EXPECT_EQ(solved(fifos + "load=0.6 model=paper buffer=4", "loss").kind,
              oracle_kind::approximate);
    EXPECT_NEAR(solved("ports=8 iterations=2 load=0.6 buffer=10 model=paper", "delay").value,
                1.459042, 1e-5);
    EXPECT_EQ(solved("ports=4 load=0.6 model=refined", "delay").model, "refined tagged queue");
    EXPECT_EQ(solved("ports=2 load=0.6 buffer=4", "delay").kind, oracle_kind::exact);
    EXPECT_THAT(refusal_of("scheduler=islip model=refined"), HasSubstr("model"));
}

TEST(Models, AreNotUsedOutsideTheirAssumptions) {
    for (const char* words :
         {"pattern=log-diagonal", "traffic=packets packet-length=40", "speedup=2 latency=1",
          "scheduler=rrm", "fabric=fifo arbiter=fixed-priority", "traffic=self-similar",
          "pattern=hotspot hotspot=1.1", "scheduler=islip ports=3", "output-ready=0.9",
          "scheduler=islip flow-control=backpressure", "scheduler=islip model=paper"}) {
        for (const metric& each :
             solve(scenario_of(fmt::format("load=0.5 buffer=5 {}", words))).metrics) {
            EXPECT_NE(each.expected->kind, oracle_kind::approximate) << words;
        }
    }
    EXPECT_TRUE(solved("ports=8 load=0.5", "delay").accept);
    EXPECT_FALSE(solved("ports=8 outputs=9 load=0.5", "delay").accept);
    EXPECT_FALSE(solved("ports=80 load=0.5", "delay").accept);
}

TEST(Models, ThatAreTooLargeStopSolveButNotRun) {
    const scenario large = scenario_of("ports=300 iterations=3 load=0.5 buffer=10 duration=300");
    EXPECT_THROW(solve(large), analytical::too_large);
    const result outcome = run(large);
    EXPECT_FALSE(outcome.at("delay").is_confirmed());
    EXPECT_THAT(outcome.notes, Contains(HasSubstr("300 ports; the limit is 256")));
}

TEST(Models, CallAnOverloadUnstableAtAnySize) {
    for (const char* words :
         {"ports=16 load=0.7", "ports=1024 load=0.7 model=paper", "fabric=fifo ports=8 load=0.7",
          "fabric=fifo ports=1024 load=0.6", "fabric=bifurcated ports=256 queues=4 load=0.9"}) {
        const result answer = solve(scenario_of(words));
        EXPECT_EQ(answer.stable, false) << words;
        EXPECT_EQ(find_metric(answer.metrics, "delay"), nullptr) << words;
        EXPECT_LT(answer.at("throughput").expected->value, answer.subject.real("load")) << words;
    }
    EXPECT_THAT(refusal_of("fabric=bifurcated ports=16 queues=3"), HasSubstr("must divide"));
}

}  // namespace
}  // namespace crosspoint::tb
