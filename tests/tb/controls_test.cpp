// The shadow output queue, as a bound and as a control variate.

#include <gmock/gmock.h>

#include <cmath>
#include <numeric>
#include <string>

#include "tb/measure/batch_series.hpp"
#include "tb/measure/series_statistics.hpp"
#include "tb/run.hpp"
#include "tb/scenario/kinds.hpp"
#include "tb/slotted/design.hpp"
#include "tests/tb/support.hpp"
#include "tests/traffic/scratch_file.hpp"

namespace crosspoint::tb {
namespace {

TEST(Shadow, HasTheDelayOfTheOutputQueuedSwitchOnTheSameTrace) {
    const std::string trace = " ports=4 traffic=trace trace=examples/traces/incast.csv load=0.05";
    const result ideal = run(scenario_of("fabric=output" + trace));
    const result real = run(scenario_of("scheduler=pim latency=1" + trace));
    const metric& delay = real.at("delay");
    EXPECT_DOUBLE_EQ(real.figures.at("output_queued_delay"), ideal.at("delay").simulated->value);
    EXPECT_EQ(delay.expected->kind, oracle_kind::lower_bound);
    EXPECT_GT(delay.simulated->value, delay.expected->value);
    // Every run meets it, so it confirms nothing.
    EXPECT_EQ(real.outcome, verdict::unchecked);
    EXPECT_THAT(real.confirmed(), testing::IsEmpty());
    EXPECT_FALSE(ideal.at("delay").expected);
    EXPECT_FALSE(run(scenario_of("buffer=1" + trace)).figures.contains("output_queued_delay"));
}

TEST(Controls, HaveAMeanOfZero) {
    const traffic::scratch_file lengths("1,6,2\n9,1,3\n2,2,12\n", ".csv");
    for (const std::string& words :
         {std::string("ports=5 outputs=7 load=0.7"),
          std::string("ports=3 pattern=hotspot input-loads=0.2,0.9,0.5"),
          std::string("ports=3 traffic=packets packet-length=5 load=0.5"),
          std::string("ports=4 traffic=packets packet-length=3 pattern=log-diagonal "
                      "input-loads=0.2,0.7,0,0.5"),
          "ports=3 traffic=packets load=0.4 length-matrix=" + lengths.path().string()}) {
        const auto model = make_simulation(scenario_of("buffer=2 " + words));
        batch_series series;
        for (int count = 0; count < 200; ++count) {
            model->advance(5000);
            batch next = series.blank(model->plan().sum_count);
            model->collect(next);
            series.add(std::move(next));
        }
        ASSERT_GE(model->plan().controls.size(), 2U) << words;
        for (const std::size_t sum : model->plan().controls) {
            const std::vector<double> control = series.sums(sum);
            const double error = error_of_sum(control).standard_error;
            EXPECT_GT(error, 0);
            EXPECT_NEAR(std::accumulate(control.begin(), control.end(), 0.0), 0, 4 * error)
                << words;
        }
    }
}

// The plain average is the estimate without controls, from the very same runs.
double variance_ratio(const std::string& words, int seeds) {
    double sums[2]{};
    double squares[2]{};
    for (int seed = 1; seed <= seeds; ++seed) {
        const result outcome = simulate(scenario_of(words + " seed=" + std::to_string(seed)));
        const metric& delay = outcome.at("delay");
        const double values[]{delay.plain.value_or(*delay.simulated).value, delay.simulated->value};
        for (const int side : {0, 1}) {
            sums[side] += values[side];
            squares[side] += values[side] * values[side];
        }
    }
    return (squares[0] - sums[0] * sums[0] / seeds) / (squares[1] - sums[1] * sums[1] / seeds);
}

// Forty seeds measure such a ratio only to a factor of two. bench_coverage has the figures.
TEST(Controls, CutTheVarianceOfDelay) {
    EXPECT_GT(
        variance_ratio("scheduler=islip iterations=4 load=0.8 traffic=packets packet-length=8 "
                       "warmup=4000 duration=50000",
                       40),
        5);
    EXPECT_GT(variance_ratio("iterations=3 load=0.85 warmup=1000 duration=20000", 40), 2);
}

TEST(Controls, ChangeTheLengthOfARunOnlyWhenAskedTo) {
    const std::string words =
        "ports=8 scheduler=islip iterations=3 load=0.8 traffic=packets packet-length=4 "
        "precision=0.02";
    const result sharpened = run(scenario_of(words));
    const result plain = run(scenario_of(words + " controls=off"));
    const result shortened = run(scenario_of(words + " controls=shorten"));
    EXPECT_EQ(sharpened.run->digest, plain.run->digest);
    EXPECT_EQ(sharpened.at("delay").plain->value, plain.at("delay").simulated->value);
    EXPECT_EQ(sharpened.at("throughput").simulated->value, plain.at("throughput").simulated->value);
    EXPECT_LT(3 * shortened.run->duration, plain.run->duration);
    const estimate quick = *shortened.at("delay").simulated;
    EXPECT_LE(quick.confidence.high - quick.confidence.low, 2 * 0.02 * quick.value);
    EXPECT_TRUE(agrees(plain, "delay", quick.value, quick.standard_error));
}

TEST(Controls, NeverCheckAnOutputQueueWithItself) {
    for (const char* words : {"fabric=output", "fabric=output buffer=9", "fabric=fifo speedup=4"}) {
        const result outcome =
            run(scenario_of(words + std::string(" ports=4 load=0.8 duration=20000")));
        EXPECT_FALSE(outcome.at("delay").plain) << words;
    }
}

// Correcting for the extra arrivals would give back the delay that theory expects.
TEST(Controls, DoNotMaskASourceThatSendsTooMuch) {
    const scenario claimed = scenario_of("ports=2 buffer=6 load=0.6");
    slotted_design design = fabric_of(claimed).slotted(claimed);
    design.shape_traffic = [&](source_pointer /*right*/) {
        const scenario faulty = scenario_of("ports=2 buffer=6 load=0.62");
        return make_cell_source(faulty, fabric_of(faulty).slotted(faulty));
    };
    const result outcome =
        run(claimed, *make_simulation(claimed, std::move(design)), predict(claimed));
    EXPECT_FALSE(outcome.at("delay").plain);
    EXPECT_EQ(outcome.at("delay").outcome, verdict::fail);
    EXPECT_EQ(outcome.at("throughput").outcome, verdict::fail);
}

}  // namespace
}  // namespace crosspoint::tb
