#include <gmock/gmock.h>

#include <cmath>

#include "tb/measure/controller.hpp"
#include "tests/tb/support.hpp"

namespace crosspoint::tb {
namespace {

result run_of(const std::string& words) {
    return run(scenario_of(words));
}

TEST(Run, StopsAtThePrecisionThatWasAskedFor) {
    const result coarse = run_of("fabric=output load=0.9 precision=0.05");
    const result fine = run_of("fabric=output load=0.9");
    const estimate delay = *fine.at("delay").simulated;
    EXPECT_EQ(fine.run->stopped, stop_reason::precision);
    EXPECT_LE(delay.confidence.high - delay.confidence.low, 2 * 0.01 * delay.value);
    EXPECT_LT(coarse.run->duration, fine.run->duration);
    for (const char* name : {"throughput", "delay", "queue_mean", "queue_variance", "delay_p90"}) {
        EXPECT_EQ(fine.at(name).outcome, verdict::pass) << name;
    }
}

TEST(Run, KeepsToAGivenWarmupDurationAndCap) {
    const result given = run_of("ports=3 load=1 buffer=2 warmup=123 duration=4567");
    EXPECT_EQ(given.run->warmup, 123U);
    EXPECT_EQ(given.run->duration, 4567U);
    const cell_counts counts = given.run->counts;
    EXPECT_EQ(counts.offered, 3U * (123 + 4567));
    EXPECT_EQ(counts.offered, counts.delivered + counts.lost + counts.queued);

    const result capped = run_of("fabric=output load=0.5 precision=1e-5 max-duration=30000");
    EXPECT_EQ(capped.run->duration, 30'000U);
    EXPECT_EQ(capped.run->stopped, stop_reason::cap);
}

// Each queue gains 0.25 cells a slot, so the buffers take 20,000 slots to fill.
TEST(Run, WaitsOutALongTransient) {
    const result filled = run_of("fabric=output ports=2 outputs=1 load=0.625 buffer=5000");
    EXPECT_GT(filled.run->warmup, 20'000U);
    EXPECT_EQ(filled.at("delay").outcome, verdict::pass);
}

TEST(Run, IsInconclusiveWhenTooShortForItsCorrelations) {
    const result hasty = run_of("fabric=output load=0.99 warmup=0 duration=3000");
    EXPECT_EQ(hasty.outcome, verdict::inconclusive);
    EXPECT_EQ(run_of("duration=1 warmup=0").outcome, verdict::inconclusive);
}

TEST(Run, GivesAnUpperLimitWhenNoLossIsSeen) {
    const result outcome = run_of("fabric=output buffer=60 load=0.5");
    const metric& loss = outcome.at("loss");
    EXPECT_EQ(loss.simulated->value, 0);
    EXPECT_GT(loss.simulated->confidence.high,
              1 / static_cast<double>(outcome.run->counts.offered));
    EXPECT_EQ(loss.outcome, verdict::inconclusive);
    EXPECT_LT(loss.expected->value, 1e-30);
    EXPECT_GT(loss.expected->value, 0);
}

TEST(Run, ReportsAnOverloadEarlyWithItsThroughputAndNoDelay) {
    // Theory knows of the first three; the last has to be found.
    for (const char* words : {"load=0.9", "fabric=fifo load=0.7 duration=1e10",
                              "fabric=output load=0.6 pattern=hotspot hotspot=4",
                              "scheduler=islip pattern=diagonal load=0.98 duration=1e10"}) {
        const result outcome = run_of(words);
        EXPECT_EQ(outcome.stable, false) << words;
        EXPECT_EQ(failures_of(outcome), "") << words;
        EXPECT_LT(outcome.at("throughput").simulated->confidence.high,
                  outcome.subject.real("load"));
        EXPECT_EQ(find_metric(outcome.metrics, "delay"), nullptr) << words;
        EXPECT_LT(outcome.run->counts.queued, most_backlog / 10) << words;
    }
    EXPECT_EQ(run_of("load=0.9").outcome, verdict::pass);
    EXPECT_EQ(solve(scenario_of("fabric=output load=1")).stable, false);
}

TEST(Run, DoesNotTakeASlowClimbForAnOverload) {
    for (const char* words :
         {"fabric=output ports=64 load=0.995", "scheduler=islip ports=64 load=0.97",
          "fabric=output load=0.9 traffic=packets packet-length=200"}) {
        EXPECT_EQ(simulate(scenario_of(std::string(words) + " duration=50000")).stable, true)
            << words;
    }
}

TEST(Run, HandlesTheEdges) {
    for (const char* words : {"load=0", "ports=1 load=1", "fabric=fifo ports=1 traffic=saturated",
                              "fabric=output buffer=0 load=1",
                              "fabric=output ports=4 pattern=unbalanced unbalance=1 load=1",
                              "ports=1 outputs=70 load=0.9",
                              "fabric=fifo ports=70 outputs=1 load=0.01 precision=0.1"}) {
        const result outcome = run_of(words);
        EXPECT_EQ(failures_of(outcome), "") << words;
        EXPECT_EQ(outcome.stable, true) << words;
        EXPECT_EQ(outcome.outcome, verdict::pass) << words;
    }
}

TEST(Solve, NeverCarriesMoreThanTheOutputsCan) {
    const auto throughput = [](const std::string& words) {
        return solve(scenario_of(words)).at("throughput").expected->value;
    };
    EXPECT_NEAR(throughput("fabric=unslotted outputs=1 arbiter=random traffic=saturated"), 1.0 / 16,
                1e-12);
    for (const char* words :
         {"ports=5 buffer=2 load=1", "ports=8 buffer=2 load=1", "ports=5 buffer=5 load=0.999999"}) {
        const std::string fifo = std::string("fabric=fifo ") + words;
        const double simulated = simulate(scenario_of(fifo)).at("throughput").simulated->value;
        EXPECT_NEAR(throughput(fifo), simulated, 0.02 * simulated) << words;
    }
}

TEST(Run, ShowsWhichPortsSuffer) {
    const result outcome =
        run_of("fabric=output ports=4 buffer=3 load=0.7 pattern=hotspot hotspot=4");
    const auto& outputs = outcome.breakdowns.at(1).rows;
    const auto loss = [&](int output) { return *find_metric(outputs.at(output).metrics, "loss"); };
    EXPECT_GT(loss(0).simulated->value, 100 * loss(1).simulated->value);
    EXPECT_EQ(loss(0).outcome, verdict::pass);
    EXPECT_LT(outcome.figures.at("output_fairness"), 0.98);
    EXPECT_GT(outcome.figures.at("input_fairness"), 0.9999);
}

TEST(Run, KeepsWhatItMeasuredWhenInterrupted) {
    std::atomic<bool> interrupt = false;
    const auto stop_late = [&](const run_progress& now) {
        interrupt = !now.warming_up && now.done > 20'000;
    };
    const result outcome = run(scenario_of("fabric=output duration=1e10"),
                               {.on_progress = stop_late, .interrupt = &interrupt});
    EXPECT_EQ(outcome.run->stopped, stop_reason::interrupted);
    EXPECT_TRUE(agrees(outcome, "delay", outcome.at("delay").expected->value));
}

// With as many fabric cycles as inputs, every cell reaches its output buffer in its own slot.
TEST(Speedup, OfThePortCountMakesAnOutputQueuedSwitch) {
    const std::string common = " ports=4 load=0.9 warmup=0 duration=20000";
    const double ideal = run_of("fabric=output" + common).at("delay").simulated->value;
    const auto delay = [&](const char* words) {
        return run_of(words + common).at("delay").simulated->value;
    };
    EXPECT_NEAR(delay("fabric=fifo speedup=4"), ideal, 1e-2);  // Other cells are left at the end.
    EXPECT_GT(delay("fabric=fifo speedup=1.5"), ideal + 0.1);
}

// A quick share of bench/coverage.cpp. The limits are four standard deviations of 200 runs.
TEST(Intervals, CoverTheTruthAndRaiseNoFalseAlarm) {
    for (const char* words : {"ports=5 iterations=2 traffic=saturated duration=3000",
                              "fabric=output ports=4 load=0.9 buffer=6 duration=20000"}) {
        int covered = 0;
        for (int seed = 1; seed <= 200; ++seed) {
            const result outcome = run_of(words + (" seed=" + std::to_string(seed)));
            const metric* delay = find_metric(outcome.metrics, "delay");
            const metric& judged = delay != nullptr ? *delay : outcome.at("throughput");
            const interval ends = judged.simulated->confidence;
            covered += ends.low <= judged.expected->value && judged.expected->value <= ends.high;
            EXPECT_EQ(failures_of(outcome), "") << words << " seed " << seed;
        }
        EXPECT_GE(covered, 178) << words;
        EXPECT_LT(covered, 200) << words;
    }
}

}  // namespace
}  // namespace crosspoint::tb
