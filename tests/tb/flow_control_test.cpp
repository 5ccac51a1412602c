// Backpressure, credits and stalling sinks. CROSSPOINT_SCENARIOS sets how many scenarios are drawn.

#include <crosspoint/traffic/random_stream.hpp>

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <cstdlib>

#include "rtl_models/schedulers/registry.hpp"
#include "tb/run.hpp"
#include "tb/scenario/kinds.hpp"
#include "tb/slotted/flow_checks.hpp"
#include "tb/slotted/stage_queues.hpp"
#include "tests/tb/support.hpp"

namespace crosspoint::tb {
namespace {

using testing::HasSubstr;

const std::string lossless = "flow-control=backpressure ";

// Expects an exact oracle of that value, and a run that agrees with it.
void expect_exactly(const std::string& words,
                    const std::vector<std::pair<std::string, double>>& values) {
    SCOPED_TRACE(words);
    const result outcome = run(scenario_of(words + " duration=200000"));
    EXPECT_EQ(failures_of(outcome), "");
    for (const auto& [name, value] : values) {
        const std::optional<oracle>& expected = outcome.at(name).expected;
        ASSERT_TRUE(expected && expected->kind == oracle_kind::exact) << name;
        EXPECT_NEAR(expected->value, value, 1e-9 * value) << name;
        // A periodic run has no error but the cells of the period that it cuts short.
        EXPECT_TRUE(agrees(outcome, name, value, 1e-5));
    }
}

// From an independent solver of the chain.
TEST(StallingSinks, GiveTheReferenceValuesOfAnOutputQueue) {
    expect_exactly("fabric=output ports=4 buffer=8 load=0.6 output-ready=0.8",
                   {{"throughput", 0.5984841918069235},
                    {"loss", 0.0025263469884608974},
                    {"delay", 2.014506980067112}});
    expect_exactly("fabric=output ports=3 buffer=20 load=0.7 output-ready=0.75",
                   {{"throughput", 0.696949488334075},
                    {"loss", 0.004357873808464162},
                    {"delay", 7.857003173143171}});
}

// Geo/Geo/1, where a cell may leave in its own slot: (1 - r) / (r - load).
TEST(StallingSinks, MakeOneFlowAGeometricQueueInAnyFabric) {
    for (const char* fabric : {"fabric=output", "fabric=fifo", "fabric=bifurcated queues=1"}) {
        for (const std::string& limit : {std::string(), lossless + "buffer=2 round-trip=2"}) {
            expect_exactly(fmt::format("{} ports=1 load=0.5 output-ready=0.7 {}", fabric, limit),
                           {{"delay", 1.5}});
        }
    }
}

TEST(StallingSinks, LoseWhatFindsThemBusyWithoutABuffer) {
    expect_exactly("fabric=mctg ports=3 outputs=1 channels=3 buffer=0 load=0.6 output-ready=0.9",
                   {{"loss", 0.1}});
}

// One ready output of two is always matched, and two give 3/2 matches.
TEST(StallingSinks, AreHiddenFromTheScheduler) {
    expect_exactly("ports=2 traffic=saturated output-ready=0.5",
                   {{"throughput", (0.5 * 1 + 0.25 * 1.5) / 2}});
}

TEST(StallingSinks, AreServedAtOnceByEverySchedulerThatTheOraclesTrust) {
    for (const rtl::scheduler_kind& kind : rtl::scheduler_kinds()) {
        if (kind.name == "serena") continue;
        expect_exactly(
            fmt::format("ports=3 outputs=1 traffic=saturated output-ready=0.6 scheduler={}",
                        kind.name),
            {{"throughput", 0.2}});
    }
}

TEST(Backpressure, MakesAFifoTheUnlimitedOneCellForCell) {
    for (const std::string words : {"ports=5 load=0.55", "ports=70 load=0.4 output-ready=0.8",
                                    "ports=3 traffic=packets arbiter=round-robin load=0.45"}) {
        const std::string common = "fabric=fifo warmup=0 duration=3000 " + words + ' ';
        const auto digest = [&](const std::string& more) {
            return simulate(scenario_of(common + more)).run->digest;
        };
        EXPECT_EQ(digest(lossless + "buffer=1"), digest("")) << words;
        EXPECT_EQ(digest(lossless + "buffer=3 round-trip=3"), digest("")) << words;
        EXPECT_NE(digest(lossless + "buffer=2 round-trip=3"), digest("")) << words;
    }
    expect_exactly(lossless + "fabric=fifo ports=2 buffer=2 traffic=saturated",
                   {{"throughput", 0.75}});
}

TEST(Backpressure, MakesOutputsWithoutBuffersAFifoSwitch) {
    expect_exactly(lossless + "fabric=output ports=2 buffer=0 traffic=saturated",
                   {{"throughput", 0.75}});
}

TEST(Credits, BelowTheRoundTripCapTheThroughput) {
    for (const char* traffic : {"traffic=saturated", "load=0.9"}) {
        const std::string one_flow = lossless + traffic + " ports=1 round-trip=5 ";
        expect_exactly(one_flow + "fabric=fifo buffer=2", {{"throughput", 0.4}});
        expect_exactly(one_flow + "fabric=voq buffer=3", {{"throughput", 0.6}});
        expect_exactly(one_flow + "fabric=output buffer=3", {{"throughput", 0.8}});
    }
    expect_exactly(lossless + "traffic=saturated ports=1 round-trip=5 buffer=7",
                   {{"throughput", 1}});
}

// One credit is a Geo/D/1 queue, whose wait is load T (T - 1) / (2 (1 - load T)).
TEST(Credits, KeepCellsAtTheirSourceAsServersWould) {
    expect_exactly(lossless + "ports=1 buffer=1 round-trip=4 load=0.2",
                   {{"delay", 6}, {"source_wait", 6}});
    const result several = run(scenario_of(lossless + "ports=1 buffer=3 round-trip=7 load=0.35"));
    EXPECT_EQ(several.at("source_wait").outcome, verdict::pass);
}

// By Little's law, the rest of the delay is the time in the switch's queues.
TEST(Backpressure, SplitsTheDelayBetweenTheSourceAndTheSwitch) {
    const result outcome = simulate(scenario_of(
        lossless + "ports=4 buffer=2 round-trip=2 load=0.5 output-ready=0.8 duration=100000"));
    const auto value = [&](const char* name) { return outcome.at(name).simulated->value; };
    EXPECT_GT(value("source_wait"), 0.1);
    EXPECT_NEAR(value("delay") - value("source_wait"),
                4 * value("queue_mean") / value("throughput"), 0.01);
}

TEST(FlowControl, IsRefusedByNameWhereItMeansNothing) {
    EXPECT_THAT(refusal_of("round-trip=2"), HasSubstr("`round-trip` does not apply"));
    for (const std::string fabric :
         {"fabric=load-balanced ", "fabric=clos element=load-balanced "}) {
        EXPECT_THAT(refusal_of(fabric + lossless),
                    testing::ContainsRegex("`flow-control`.*no path carries credits"));
        EXPECT_THAT(refusal_of(fabric + "output-ready=0.5"),
                    testing::ContainsRegex("`output-ready`.*no output queue"));
    }
    EXPECT_THAT(refusal_of("output-ready=0"), HasSubstr("`output-ready`"));
}

std::string drawn_with_flow_control(unsigned number) {
    traffic::random_stream stream(number, "flow-control", 0);
    const auto pick = [&](const std::vector<std::string>& choices) {
        return choices[stream.below(static_cast<unsigned>(choices.size()))] + ' ';
    };
    const std::string speedup = pick({"", "", "", "speedup=2", "speedup=1.5 output-buffer=1"});
    const std::string name(rtl::scheduler_kinds()[number % rtl::scheduler_kinds().size()].name);
    std::string words =
        pick({"scheduler=" + name + ' ' + speedup, "scheduler=islip latency=2 " + speedup,
              "fabric=fifo " + speedup, "fabric=bifurcated outputs=4", "fabric=output",
              "fabric=mctg channels=2", "fabric=output outputs=1", "outputs=1"});
    words += pick({"ports=1", "ports=2", "ports=3", "ports=5", "ports=8", "ports=66"});
    const bool is_output = words.starts_with("fabric=output") || words.starts_with("fabric=mctg");
    words += pick({"", is_output ? "buffer=0" : "buffer=1", "buffer=1", "buffer=2", "buffer=6"});
    words += pick({"load=0.1", "load=0.3", "load=0.5", "load=0.9", "traffic=saturated",
                   "traffic=packets load=0.3", "load=0.3 pattern=hotspot hotspot=2"});
    words += pick({"output-ready=0.7", lossless, lossless + "output-ready=0.8",
                   lossless + "round-trip=3", lossless + "round-trip=2 output-ready=0.9"});
    return words + "seed=" + std::to_string(number);
}

TEST(FlowControl, LosesNothingAndGivesOneDigestOverDrawnScenarios) {
    const char* const asked = std::getenv("CROSSPOINT_SCENARIOS");
    for (unsigned number = 0; number < (asked == nullptr ? 120 : std::stoul(asked)); ++number) {
        const std::string words = drawn_with_flow_control(number);
        SCOPED_TRACE(words);
        const scenario shape = scenario_of(words);
        const result outcome = run(scenario_of(
            fmt::format("{} duration={}", words, 200'000 / (shape.count("ports") + 4))));
        EXPECT_EQ(failures_of(outcome), "");
        const cell_counts& counts = outcome.run->counts;
        EXPECT_EQ(counts.offered, counts.delivered + counts.lost + counts.queued);
        EXPECT_TRUE(counts.lost == 0 || !shape.is("flow-control", "backpressure"));
        EXPECT_TRUE(engines_agree(words + " warmup=0 duration=300"));
    }
}

// A credit gate that mislays one credit, or finds one, in its hundredth slot.
struct miscounting_gate {
    rtl::credit_gate gate;
    int error;
    unsigned slots = 0;

    void admit(const rtl::cell_list& offers, rtl::cell_list& entered, rtl::cell_list& refused) {
        gate.admit(offers, {}, entered, refused);
    }
    void give_back(const rtl::cell_list& left) {
        const int miscount = ++slots >= 100 && !left.empty() ? std::exchange(error, 0) : 0;
        rtl::cell_list counted = left;
        if (miscount < 0) counted.close(counted.end() - 1);
        if (miscount > 0) counted.push_back(left[0]);
        gate.give_back(counted);
    }
};

// Its queues are unlimited, so that a credit too many loses no cell.
std::string failures_with_miscount(int error, const std::string& engine) {
    const scenario subject = scenario_of(
        lossless + "ports=3 buffer=3 round-trip=4 load=0.6 iterations=3 duration=5000 " + engine);
    const scenario unlimited = scenario_of("ports=3 iterations=3");
    return failures_of(run_with_fault(subject, [&](slotted_design& design) {
        const rtl::credit_terms terms{.size = {3, 3}, .queues = 3, .credits = 3, .round_trip = 4};
        rtl::circuit parts;
        const auto gate = parts.add_block("gate", [=] {
            return miscounting_gate{rtl::credit_gate(terms), error};
        });
        const auto entered = parts.add_link<rtl::cell_list>("entered");
        const auto refused = parts.add_link<rtl::cell_list>("refused");
        parts.step<&miscounting_gate::admit>(gate, rtl::circuit::offers, entered, refused);
        const auto ends = parts.include("", fabric_of(unlimited).slotted(unlimited).hardware,
                                        entered, rtl::circuit::ready);
        parts.step<&miscounting_gate::give_back>(gate, ends.departures);
        parts.set_outputs({refused, ends.departures, ends.drops});
        design.hardware = parts;
    }));
}

TEST(SeededFault, OneCreditLeakedOrInventedFailsTheCredits) {
    for (const char* engine : {"engine=fast", "engine=systemc"}) {
        EXPECT_EQ(failures_with_miscount(0, engine), "");
        EXPECT_THAT(failures_with_miscount(-1, engine), HasSubstr("although a credit was due"));
        EXPECT_THAT(failures_with_miscount(1, engine), HasSubstr("entered without a credit"));
    }
}

std::string failures_with_hardware_of(const std::string& claimed, const std::string& actual) {
    const scenario built = scenario_of(actual);
    return failures_of(
        run_with_fault(scenario_of(claimed + " duration=5000"), [&](slotted_design& design) {
            design.hardware = fabric_of(built).slotted(built).hardware;
        }));
}

TEST(SeededFault, CreditsASlotEarlyOrLateAndDropsUnderBackpressureAreCaught) {
    for (const std::string common :
         {"fabric=output load=0.4 buffer=1 ", "fabric=fifo load=0.4 buffer=2 "}) {
        const std::string trip = common + lossless + "round-trip=";
        EXPECT_THAT(failures_with_hardware_of(trip + "3", trip + "2"),
                    HasSubstr("without a credit"));
        EXPECT_THAT(failures_with_hardware_of(trip + "3", trip + "4"), HasSubstr("credit was due"));
        EXPECT_THAT(failures_with_hardware_of(trip + "1", common), HasSubstr("lossless: slot "));
    }
}

// The switch is that of `actual`, and its input queues are held to two places.
std::string failures_under_speedup(bool refuses, unsigned round_trip,
                                   const rtl::input_queued_parameters& actual) {
    const scenario subject =
        scenario_of((refuses ? lossless : "") +
                    "ports=3 speedup=1.5 output-buffer=1 buffer=2 load=0.9 warmup=0 duration=2000");
    return failures_of(run_with_fault(subject, [&](slotted_design& design) {
        const stage_queues inside = make_stage_queues(design.size, 3);
        rtl::input_queued_parameters tapped = actual;
        tapped.tap_core = inside.tap;
        design.hardware = rtl::input_queued_circuit(tapped);
        design.observers.clear();
        design.observers.push_back(make_input_queue_check(
            {design.size, 3, 2, refuses, round_trip, inside.crossed, inside.dropped}));
    }));
}

TEST(SeededFault, InputQueuesAreCheckedUnderSpeedup) {
    const auto built = [](std::uint32_t buffer, rtl::admission policy) {
        return rtl::input_queued_parameters{.size = {3, 3},
                                            .queues = 3,
                                            .buffer = buffer,
                                            .scheduler = {[] {
                                                return rtl::make_scheduler("pim", {{3, 3}});
                                            }},
                                            .policy = policy,
                                            .speedup = 1.5,
                                            .output_buffer = 1};
    };
    EXPECT_EQ(failures_under_speedup(true, 3, built(2, {true, 3})), "");
    EXPECT_THAT(failures_under_speedup(true, 3, built(2, {true, 2})),
                HasSubstr("without a credit"));
    EXPECT_THAT(failures_under_speedup(true, 3, built(2, {true, 4})), HasSubstr("credit was due"));
    EXPECT_EQ(failures_under_speedup(false, 1, built(2, {})), "");
    EXPECT_THAT(failures_under_speedup(false, 1, built(1, {})), HasSubstr("had room"));
    EXPECT_THAT(failures_under_speedup(false, 1, built(3, {})), HasSubstr("was full"));
    for (const auto& [words, name] : {std::pair{lossless, "credits"}, {"", "input-buffer"}}) {
        EXPECT_THAT(
            simulate(scenario_of(words + "speedup=2 buffer=2 duration=100")).run->invariants,
            testing::Contains(testing::Field(&invariant::name, name)));
    }
}

TEST(SeededFault, ACellForASinkThatIsNotReadyIsCaught) {
    const scenario subject = scenario_of("load=0.3 output-ready=0.99 duration=5000");
    const result outcome = run_with_fault(subject, [](slotted_design& design) {
        rtl::circuit deaf;
        deaf.set_outputs(
            deaf.include("", design.hardware, rtl::circuit::offers, rtl::circuit::all_ready));
        design.hardware = deaf;
    });
    EXPECT_THAT(failures_of(outcome), HasSubstr("sink-ready: slot "));
}

// A switch that shows only its ports, and changes the first cell to leave from slot 100 on.
class sealed_fabric final : public rtl::slotted_fabric {
public:
    using change = std::function<void(rtl::cell_list&)>;

    sealed_fabric(const rtl::circuit& inside, change once)
        : inside_(make_fabric(inside)), once_(std::move(once)) {}

    rtl::slot_outcome run_slot(const rtl::cell_list& offers, const rtl::readiness& ready) override {
        const rtl::slot_outcome outcome = inside_->run_slot(offers, ready);
        departures_ = outcome.departures;
        if (++slots_ > 100 && once_ && !departures_.empty()) std::exchange(once_, {})(departures_);
        return {outcome.refused, departures_, outcome.drops};
    }

private:
    std::unique_ptr<slotted_fabric> inside_;
    change once_;
    rtl::cell_list departures_;
    unsigned slots_ = 0;
};

TEST(FlowScoreboard, NeedsNoLookInsideToSeeACellLostRepeatedOrAltered) {
    const auto failures = [](const sealed_fabric::change& once) {
        const scenario subject = scenario_of(lossless + "ports=4 buffer=2 load=0.5 duration=2000");
        return failures_of(run_with_fault(subject, [&](slotted_design& design) {
            design.observers.clear();
            design.board = make_flow_scoreboard({.size = design.size});
            design.hardware = rtl::black_box([&, inside = design.hardware] {
                return std::make_unique<sealed_fabric>(inside, once);
            });
        }));
    };
    EXPECT_EQ(failures({}), "");
    EXPECT_THAT(failures([](rtl::cell_list& cells) { cells.close(cells.end() - 1); }),
                HasSubstr("queue-order: "));
    EXPECT_THAT(failures([](rtl::cell_list& cells) { cells.push_back(cells[0]); }),
                HasSubstr("no such cell was in the switch"));
    EXPECT_THAT(failures([](rtl::cell_list& cells) { *cells.begin() = rtl::cell(100, 900, 0); }),
                HasSubstr("no such cell was in the switch"));
}

}  // namespace
}  // namespace crosspoint::tb
