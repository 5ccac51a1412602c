// One run shared among jobs.

#include "tb/jobs.hpp"

#include <crosspoint/traffic/random_stream.hpp>

#include <gmock/gmock.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <csignal>
#include <cstdlib>
#include <functional>
#include <stdexcept>
#include <string>
#include <vector>

#include "tb/measure/controller.hpp"
#include "tb/measure/job_team.hpp"
#include "tb/run.hpp"
#include "tests/tb/support.hpp"

namespace crosspoint::tb {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

// What job `number` of seed 1 simulates, as a run of its own.
result job_by_itself(const std::string& words, unsigned number, const run_options& options) {
    const std::uint64_t seed =
        number == 0 ? 1 : traffic::random_stream(1, "job", number).peek() >> 12;
    return run(scenario_of(words + " seed=" + std::to_string(seed)), options);
}

TEST(Jobs, PoolExactlyWhatTheirReplicationsGiveByThemselves) {
    const run_options all{.pairs = true, .occupancy = true};
    for (const std::string fabric :
         {"scheduler=pim iterations=2", "fabric=fifo buffer=3 traffic=packets",
          "fabric=bifurcated queues=2", "fabric=output class-shares=0.3,0.7",
          "fabric=shared buffer=6", "fabric=buffered-crossbar", "fabric=butterfly radix=2",
          "fabric=clos radix=2", "fabric=load-balanced buffer=2 traffic=packets",
          "fabric=unslotted buffer=4", "buffer=2 flow-control=backpressure"}) {
        SCOPED_TRACE(fabric);
        const std::string words = fabric + " ports=4 load=0.4 controls=off warmup=100 duration=";
        const result pooled = run_in_jobs(scenario_of(words + "3002"), 3, all);
        std::uint64_t digest = 0;
        std::uint64_t offered = 0;
        double carried = 0;
        double pair_carried = 0;
        double delays = 0;
        double squares = 0;
        double longest = 0;
        double held = 0;
        for (unsigned number = 0; number < 3; ++number) {
            const unsigned duration = number < 2 ? 1001 : 1000;
            const result own = job_by_itself(words + std::to_string(duration), number, all);
            const double cells = own.at("throughput").simulated->value * duration;
            const double delay = own.at("delay").simulated->value;
            digest += own.run->digest;
            offered += own.run->counts.offered;
            carried += cells;
            pair_carried += own.pairs->metrics.at("throughput")[1][2] * duration;
            delays += cells * delay;
            squares += cells * (std::pow(own.figures.at("delay_deviation"), 2) + delay * delay);
            longest = std::max(longest, own.figures.at("delay_max"));
            held += own.breakdowns[0].rows[3].figures.at("queue_mean") * duration;
        }
        EXPECT_EQ(pooled.run->digest, digest);
        EXPECT_EQ(pooled.run->counts.offered, offered);
        EXPECT_EQ(pooled.run->duration, 3002U);
        EXPECT_EQ(pooled.run->replications, 3U);
        EXPECT_NEAR(pooled.at("throughput").simulated->value, carried / 3002, 1e-12);
        EXPECT_NEAR(pooled.at("delay").simulated->value, delays / carried, 1e-9);
        EXPECT_NEAR(pooled.figures.at("delay_deviation"),
                    std::sqrt(squares / carried - std::pow(delays / carried, 2)), 1e-9);
        EXPECT_EQ(pooled.figures.at("delay_max"), longest);
        EXPECT_NEAR(pooled.pairs->metrics.at("throughput")[1][2], pair_carried / 3002, 1e-12);
        EXPECT_NEAR(pooled.breakdowns[0].rows[3].figures.at("queue_mean"), held / 3002, 1e-9);
        EXPECT_EQ(failures_of(pooled), "");

        const result again = run_in_jobs(scenario_of(words + "3002 engine=systemc"), 3, all);
        EXPECT_EQ(again.run->digest, digest);
    }
}

TEST(Jobs, GiveOneResultForOneSeedAndStopAtThePrecision) {
    const scenario subject = scenario_of("fabric=output ports=4 load=0.8 class-shares=0.5,0.5");
    const result pooled = run_in_jobs(subject, 2);
    EXPECT_EQ(to_json(pooled), to_json(run_in_jobs(subject, 2)));
    EXPECT_EQ(pooled.outcome, verdict::pass);
    EXPECT_EQ(pooled.run->stopped, stop_reason::precision);
    const result alone = run_in_jobs(subject, 1);
    EXPECT_EQ(to_json(alone), to_json(run(subject)));
    EXPECT_EQ(pooled.run->warmup, alone.run->warmup);
    EXPECT_LE(pooled.run->duration, 2 * alone.run->duration);
}

// With a single class, its percentiles are those of the switch, if both come from all jobs.
TEST(Jobs, PoolThePercentilesOfEachClass) {
    const result pooled = run_in_jobs(
        scenario_of("fabric=output ports=4 load=0.95 class-shares=0.999999999,0.000000001 "
                    "warmup=500 duration=8000"),
        4);
    for (const char* name : {"delay_p90", "delay_p99"}) {
        const estimate own = *find_metric(pooled.classes()[0].metrics, name)->simulated;
        EXPECT_EQ(own.value, pooled.at(name).simulated->value);
        EXPECT_EQ(own.confidence.high, pooled.at(name).simulated->confidence.high);
    }
}

// CROSSPOINT_JOB_SEEDS=1000 measures the coverage.
TEST(Jobs, GiveIntervalsThatCover) {
    const char* const asked = std::getenv("CROSSPOINT_JOB_SEEDS");
    const int seeds = asked != nullptr ? std::atoi(asked) : 60;
    for (const unsigned jobs : {2, 7}) {
        int covered = 0;
        for (int seed = 1; seed <= seeds; ++seed) {
            const result pooled = run_in_jobs(
                scenario_of("fabric=output ports=2 load=0.8 warmup=500 duration=40000 seed=" +
                            std::to_string(seed)),
                jobs);
            const interval found = pooled.at("delay").simulated->confidence;
            covered += found.low <= 1 && 1 <= found.high ? 1 : 0;  // (N - 1) / N p / (2 (1 - p))
        }
        EXPECT_NEAR(covered, 0.95 * seeds, 3.5 * std::sqrt(0.05 * 0.95 * seeds)) << jobs;
        RecordProperty("covered_by_" + std::to_string(jobs), covered);
    }
}

TEST(Jobs, FindOverloadWithTheoryAndWithout) {
    for (const char* words :
         {"fabric=fifo ports=4 load=0.9", "ports=4 scheduler=drrm pattern=unbalanced load=1"}) {
        const result pooled = run_in_jobs(scenario_of(words), 2);
        const result alone = run(scenario_of(words));
        EXPECT_EQ(pooled.stable, false) << words;
        EXPECT_EQ(pooled.outcome, alone.outcome) << words;
        const estimate carried = *alone.at("throughput").simulated;
        EXPECT_TRUE(agrees(pooled, "throughput", carried.value, carried.standard_error)) << words;
    }
}

TEST(Jobs, StillAverageOverStartsThatDecide) {
    const result pooled = run_in_jobs(scenario_of("scheduler=rrm load=0.7 duration=10000"), 2);
    EXPECT_GE(pooled.run->replications, 8U);
    EXPECT_GT(pooled.at("throughput").simulated->standard_error, 0.004);
}

// Runs as it should for 1,000 slots, and then calls `fault`, which tells if an invariant broke.
class faulty_simulation final : public simulation {
public:
    faulty_simulation(const scenario& subject, std::function<bool()> fault)
        : inner_(make_simulation(subject)), fault_(std::move(fault)) {}

    [[nodiscard]] const measurement_plan& plan() const override { return inner_->plan(); }
    std::uint64_t advance(std::uint64_t time) override {
        time_ += time;
        is_broken_ = time_ > 1000 && fault_();
        return inner_->advance(time);
    }
    void collect(batch& into) override { inner_->collect(into); }
    [[nodiscard]] std::uint64_t backlog() const override { return inner_->backlog(); }
    [[nodiscard]] bool broke_invariant() const override { return is_broken_; }
    void finish(result& measured) override {
        inner_->finish(measured);
        if (is_broken_) measured.run->invariants.front().violation = "slot 1000: seeded";
    }

private:
    std::unique_ptr<simulation> inner_;
    std::function<bool()> fault_;
    std::uint64_t time_ = 0;
    bool is_broken_ = false;
};

result with_fault_in_second_job(const std::function<bool()>& fault) {
    const scenario subject = scenario_of("ports=4 load=0.5 warmup=0 duration=100000");
    job_team team(
        2, {[&](unsigned /*job*/) { return scenario(subject); },
            [&](const scenario& own) { return std::make_unique<faulty_simulation>(own, fault); }});
    return measure(subject, *make_simulation(subject), {}, {}, team);
}

TEST(Jobs, ReportWhatGoesWrongInAnyOfThem) {
    const result broken = with_fault_in_second_job([] { return true; });
    EXPECT_EQ(broken.run->stopped, stop_reason::invariant);
    EXPECT_EQ(broken.run->invariants.front().violation, "job 2, slot 1000: seeded");
    EXPECT_THAT([] { with_fault_in_second_job([]() -> bool { throw std::logic_error("oops"); }); },
                ThrowsMessage<std::runtime_error>(HasSubstr("job 2: oops")));
    EXPECT_THAT([] { with_fault_in_second_job([] { return kill(getpid(), SIGKILL) == 0; }); },
                ThrowsMessage<std::runtime_error>(HasSubstr("job 2: its process crashed")));
}

TEST(Jobs, AllStopAtAnInterrupt) {
    std::atomic<bool> interrupt = false;
    const result partial =
        run_in_jobs(scenario_of("ports=4 load=0.5 warmup=0 duration=10000000000"), 3,
                    {.on_progress = [&](const run_progress& now) { interrupt = now.done > 30000; },
                     .interrupt = &interrupt});
    EXPECT_EQ(partial.run->stopped, stop_reason::interrupted);
    EXPECT_NEAR(partial.at("throughput").simulated->value, 0.5, 0.02);
}

TEST(Jobs, RefuseByNameWhatCannotBeSplit) {
    const auto expect_refusal = [](const std::string& words, const run_options& options,
                                   const char* name) {
        EXPECT_THAT([&] { run_in_jobs(scenario_of(words), 4, options); },
                    ThrowsMessage<std::invalid_argument>(
                        testing::AllOf(HasSubstr(name), HasSubstr("--jobs 4"))));
    };
    expect_refusal("load=0.5 engine=systemc", {.vcd_file = "unused.vcd"}, "--vcd");
    expect_refusal("load=0.5", {.log_file = "unused.csv"}, "--log");
    expect_refusal("load=0.5", {.readmemh_folder = "unused"}, "--readmemh");
    expect_refusal("load=0.5 duration=3", {}, "duration");
    expect_refusal("traffic=trace load=0.5 trace=examples/traces/incast.csv", {}, "`trace`");
}

}  // namespace
}  // namespace crosspoint::tb
