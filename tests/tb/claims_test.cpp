// A design with `behaves-like` beside its built-in. CROSSPOINT_CLAIMS=WORD tries each kind of
// traffic and pattern whose keys hold that word; "traffic" is in all.

#include <crosspoint/traffic/random_stream.hpp>

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <algorithm>
#include <cstdlib>
#include <functional>
#include <string>
#include <vector>

#include "rtl_models/schedulers/registry.hpp"
#include "tb/run.hpp"
#include "tb/scenario/kinds.hpp"
#include "tb/slotted/design.hpp"
#include "tests/tb/support.hpp"
#include "tests/traffic/scratch_file.hpp"
#include "traffic/port_streams.hpp"

namespace crosspoint::tb {
namespace {

using testing::Contains;
using testing::HasSubstr;
using traffic::scratch_file;

constexpr unsigned ports = 8;

// Whether a connection is withheld, given a random stream to decide by.
using veto = std::function<bool(rtl::connection, traffic::random_stream&)>;

class withholding_scheduler final : public rtl::scheduler {
public:
    withholding_scheduler(std::unique_ptr<scheduler> correct, veto withheld)
        : correct_(std::move(correct)), withheld_(std::move(withheld)) {}

    void choose(const rtl::request_matrix& requests, rtl::matching& chosen) const override {
        offered_.clear();
        correct_->choose(requests, offered_);
        traffic::random_stream stream = stream_;
        for (const rtl::connection each : offered_) {
            if (!withheld_(each, stream)) chosen.push_back(each);
        }
    }
    void commit(const rtl::request_matrix& requests, const rtl::matching& /*chosen*/) override {
        correct_->commit(requests, offered_);
        stream_.advance(ports);
    }
    [[nodiscard]] std::unique_ptr<scheduler> clone() const override { return nullptr; }

private:
    std::unique_ptr<scheduler> correct_;
    veto withheld_;
    mutable rtl::matching offered_;
    traffic::random_stream stream_{1, "fault", 0};
};

scratch_file design_file(const std::string& built_in, const std::string& more) {
    return scratch_file{
        fmt::format("kind = 'scheduler'\nports = {}\nbuilt-in = '{}'\n{}\n", ports, built_in, more),
        ".toml"};
}

scenario with_design(const scratch_file& design, const std::string& words) {
    return scenario_of(
        fmt::format("ports={} scheduler-file={} {}", ports, design.path().string(), words));
}

// The design draws other random numbers than its reference, as a user's would.
result run_withholding(const std::string& name, const std::string& terms, const std::string& words,
                       const veto& withheld) {
    const scratch_file design = design_file(name, "iterations = 3\n" + terms);
    const scenario subject = with_design(design, words);
    return run_with_fault(subject, [&](slotted_design& parts) {
        *parts.tap = [&](std::unique_ptr<rtl::scheduler> /*own*/) {
            const auto seed = static_cast<std::uint64_t>(subject.integer("seed")) + 1000;
            return std::make_unique<withholding_scheduler>(
                rtl::make_scheduler(name, {.size = {ports, ports}, .iterations = 3, .seed = seed}),
                withheld);
        };
    });
}

result run_idling(const std::string& name, const std::string& words, double chance) {
    const traffic::coin idles(chance);
    return run_withholding(
        name, "behaves-like = '" + name + "'", words,
        [&](rtl::connection /*made*/, traffic::random_stream& stream) { return idles(stream); });
}

double excess_delay(const result& outcome) {
    const comparison& paired = outcome.at("delay").paired.value();
    return paired.difference.value / paired.value;
}

scratch_file bursty_trace() {
    traffic::random_stream stream(1, "trace", 0);
    std::string text = "time,input,output,length\n";
    for (unsigned packet = 0, time = 0; packet < 20'000; ++packet, time += stream.below(20)) {
        text += fmt::format("{},{},{},{}\n", time, stream.below(ports), stream.below(ports),
                            stream.below(4) == 0 ? 1500 : 64);
    }
    return scratch_file(text, ".csv");
}

std::vector<std::string> kinds_of_traffic(const scratch_file& trace) {
    const std::string recorded = "traffic=trace load=0.6 trace=" + trace.path().string();
    const char* const wanted = std::getenv("CROSSPOINT_CLAIMS");
    if (wanted == nullptr) {
        return {"load=0.7 pattern=diagonal",
                "traffic=packets packet-length=4 load=0.4 pattern=hotspot",
                "traffic=periodic frame=2 pattern=unbalanced buffer=8 max-duration=100000",
                "traffic=self-similar load=0.3 time-scales=2 correlation=0.3 max-duration=300000",
                recorded};
    }
    std::vector<std::string> all{recorded};
    for (const char* traffic :
         {"traffic=bernoulli load=0.5", "traffic=packets packet-length=8 load=0.5",
          "traffic=periodic frame=3",
          "traffic=self-similar load=0.3 time-scales=2 correlation=0.3"}) {
        for (const char* pattern :
             {"uniform", "hotspot", "diagonal", "log-diagonal", "unbalanced"}) {
            all.push_back(fmt::format("{} pattern={}", traffic, pattern));
        }
    }
    std::erase_if(
        all, [&](const std::string& words) { return words.find(wanted) == std::string::npos; });
    return all;
}

TEST(Claim, PassesIfTrueAndFailsForADelayThatIsFivePerCentLonger) {
    const scratch_file trace = bursty_trace();
    for (const std::string& words : kinds_of_traffic(trace)) {
        SCOPED_TRACE(words);
        const result honest = run_idling("pim", words, 0);
        EXPECT_EQ(failures_of(honest), "");
        EXPECT_THAT(honest.confirmed(), Contains("delay")) << honest.at("delay").reason;

        // Two short runs find how often it must idle to add 5%.
        double chance = 0.005;
        for (int step = 0; step < 2; ++step) {
            chance *=
                0.05 / excess_delay(run_idling("pim", words + " max-duration=200000", chance));
        }
        const result slower = run_idling("pim", words, chance);
        RecordProperty(words, fmt::format("{:.3f}", excess_delay(slower)));
        EXPECT_NEAR(excess_delay(slower), 0.05, 0.015);
        EXPECT_EQ(slower.at("delay").outcome, verdict::fail) << excess_delay(slower);
        EXPECT_EQ(slower.outcome, verdict::fail);
    }
}

// Each takes up to a minute. CROSSPOINT_LONG_CLAIM holds a chance of idling and then keys, such as
// "0.0004 load=0.5 pattern=diagonal".
TEST(Claim, IsDecidedUnderDefaultSelfSimilarTraffic) {
    const char* const wanted = std::getenv("CROSSPOINT_LONG_CLAIM");
    if (wanted == nullptr) GTEST_SKIP() << "set CROSSPOINT_LONG_CLAIM";
    std::size_t end = 0;
    const double chance = std::stod(wanted, &end);
    const result outcome =
        run_idling("pim", std::string("traffic=self-similar") + (wanted + end), chance);
    const comparison& paired = outcome.at("delay").paired.value();
    fmt::print("delay {:+.2f}% ± {:.2f}% after {} slots\n", 100 * excess_delay(outcome),
               100 * paired.difference.standard_error / paired.value, outcome.run->duration);
    EXPECT_EQ(outcome.at("delay").outcome, chance > 0 ? verdict::fail : verdict::pass)
        << outcome.at("delay").reason;
}

TEST(Claim, OfAnIdenticalDesignIsConfirmedInEveryMetricAndChangesNoRun) {
    const scratch_file design =
        design_file("islip", "behaves-like = 'islip'\niterations = 2\nlatency = 1");
    const std::string words = "load=0.6 traffic=packets packet-length=3 precision=0.05";
    const result outcome = run(with_design(design, words));
    const result built_in =
        run(scenario_of("ports=8 scheduler=islip iterations=2 latency=1 " + words));
    EXPECT_EQ(outcome.run->digest, built_in.run->digest);
    const metric& delay = outcome.at("delay");
    EXPECT_EQ(delay.expected->kind, oracle_kind::reference);
    EXPECT_TRUE(delay.paired->identical);
    EXPECT_EQ(delay.expected->value, built_in.at("delay").simulated->value);
    EXPECT_THAT(outcome.confirmed(),
                testing::IsSupersetOf({"throughput", "delay", "queue_variance", "delay_p90"}));
    EXPECT_EQ(outcome.at("throughput").expected->kind, oracle_kind::exact);
}

TEST(Claim, TellsOneSchedulerFromAnotherOnEitherEngine) {
    const scratch_file design = design_file("rrm", "behaves-like = 'islip'");
    for (const std::string engine : {"fast", "systemc"}) {
        const result outcome =
            run(with_design(design, "load=0.55 duration=20000 engine=" + engine));
        EXPECT_EQ(outcome.at("delay").outcome, verdict::fail) << engine;
    }
}

TEST(Claim, HoldsAnArbiterWithOrWithoutAPipeline) {
    for (const char* latency : {"0", "2"}) {
        const auto outcome = [&](const char* built_in) {
            const scratch_file design(
                fmt::format("kind = 'arbiter'\nports = 4\nbuilt-in = '{}'\nlatency = {}\n"
                            "behaves-like = 'round-robin'\n",
                            built_in, latency),
                ".toml");
            return run(scenario_of("fabric=fifo ports=4 load=0.2 precision=0.03 arbiter-file=" +
                                   design.path().string()));
        };
        EXPECT_THAT(outcome("round-robin").confirmed(), Contains("delay")) << latency;
        EXPECT_THAT(failures_of(outcome("fixed-priority")), HasSubstr("input 3 delay")) << latency;
    }
}

TEST(Claim, SeesOneSlowPairThatTheMeanHides) {
    const traffic::coin idles(0.1);
    const result outcome =
        run_withholding("islip", "behaves-like = 'islip'", "load=0.3",
                        [&](rtl::connection made, traffic::random_stream& stream) {
                            return made.input == 5 && made.output == 2 && idles(stream);
                        });
    EXPECT_LT(excess_delay(outcome), 0.03);
    EXPECT_THAT(failures_of(outcome), HasSubstr("input 5 output 2 delay"));
}

TEST(Claim, AllowsForAFixedPipeline) {
    // With one output to each input, a pipelined scheduler only adds its latency.
    const std::string words =
        "ports=4 scheduler=islip pattern=unbalanced unbalance=1 load=0.4 duration=20000";
    const auto delay_with = [&](double allowed) {
        return run_with_fault(scenario_of(words + " latency=3"),
                              [&](slotted_design& parts) {
                                  parts.claim = {scenario_of(words),
                                                 {"islip", [=] { return allowed; }, false}};
                              })
            .at("delay");
    };
    const double latency = simulate(scenario_of(words + " latency=3")).at("delay").simulated->value;
    EXPECT_EQ(delay_with(latency).outcome, verdict::pass);
    EXPECT_EQ(delay_with(latency - 1).outcome, verdict::fail);
}

TEST(Starvation, FailsASchedulerThatShouldServeTheQueue) {
    const veto starves = [](rtl::connection made, traffic::random_stream& /*stream*/) {
        return made.input == 5 && made.output == 2;
    };
    const scratch_file trace = bursty_trace();
    for (const char* terms : {"promises = ['starvation-free']", "behaves-like = 'pim'", ""}) {
        for (const std::string& words :
             {std::string("load=0.3"), std::string("load=0.3 buffer=16 precision=0.05"),
              "traffic=trace load=0.3 trace=" + trace.path().string()}) {
            EXPECT_THAT(failures_of(run_withholding("pim", terms, words, starves)),
                        HasSubstr("starvation-free: input 5 to output 2: its queue held cells"))
                << terms << ' ' << words;
        }
    }
    const result saturated =
        run_withholding("pim", "promises = ['starvation-free']", "traffic=saturated", starves);
    EXPECT_THAT(failures_of(saturated), HasSubstr("starvation-free: input 5 to output 2"));
    const result loaded = run_withholding("pim", "", "load=0.3", starves);
    EXPECT_EQ(loaded.stable, false);
    ASSERT_EQ(loaded.overloaded.size(), 1U);
    EXPECT_EQ(loaded.overloaded.front().label(), "input 5 output 2");
}

TEST(Starvation, IsNoFaultOfASchedulerThatPromisesNothingAndIsBusy) {
    const scratch_file design = design_file("fixed-priority", "");
    for (const char* words : {"traffic=saturated", "load=1", "load=1 buffer=4 precision=0.05"}) {
        EXPECT_EQ(failures_of(run(with_design(design, words))), "") << words;
    }
}

}  // namespace
}  // namespace crosspoint::tb
