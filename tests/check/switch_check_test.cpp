// `check` of a whole switch, from its file to its report.

#include "check/streams/switch_check.hpp"

#include <fmt/core.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "support/text/line_reader.hpp"
#include "tests/check/fake_switch.hpp"
#include "tests/check/support.hpp"
#include "tests/check/switch_files.hpp"

namespace crosspoint::check::streams {
namespace {

using tb::verdict;
using testing::HasSubstr;

std::string names_with(verdict outcome, const check_report& result) {
    std::string names;
    for (const property_result& each : result.properties) {
        if (each.outcome == outcome) names += (names.empty() ? "" : " ") + each.name;
    }
    return names;
}

const measurement& row_of_workload(const switch_result& result, std::string_view workload) {
    for (const measurement& row : result.performance.value().measurements) {
        if (row.workload == workload) return row;
    }
    throw std::out_of_range(std::string{workload});
}

class SwitchCheck : public testing::Test {
protected:
    designs::switch_file read(const std::string& toml) const {
        return designs::read_switch_file(user.write("design.toml", toml));
    }
    switch_result check(const std::string& toml, std::optional<std::uint64_t> cycles = 20'000,
                        const std::filesystem::path& replay = {}) const {
        return run_switch_check(std::make_shared<designs::stream_design>(read(toml)),
                                {.random_steps = cycles, .replay = replay, .out = user.folder()});
    }
    /// The example's file, with `claim` in place of its own, and a switch in C++.
    switch_result check_fake(const std::string& claim, const test::fake_shape& shape) const {
        designs::switch_file file =
            read(replaced(example_switch(), "behaves-like = \"fifo\"", claim));
        file.terms.data_bits = 16;
        test::fake_switch device{file.terms, shape};
        return run_switch_check(file, device, {.random_steps = 150'000, .out = user.folder()});
    }
    switch_result check_partial(const std::string& keys, const std::string& signals,
                                bool bug) const {
        return check(
            fmt::format("kind = 'switch'\nfiles = ['rtl/partial_switches.sv']\n"
                        "top = 'partial_switches'\n{}\n[tie]\nbug = {}\n"
                        "[signals]\nclock = 'clk'\nreset = 'rst'\n{}",
                        keys, bug, signals));
    }

    workspace user;
};

TEST_F(SwitchCheck, TheExamplePassesAndCarriesTheHeadOfLineValue) {
    const switch_result result = check(example_switch(), 100'000);
    EXPECT_EQ(names_with(verdict::pass, result),
              "delivered-once data-intact right-output flow-order output-stable deadlock-free "
              "packets-whole starvation-free fair behaves-like");
    for (const property_result& each : result.properties) EXPECT_GT(each.premise->count, 0);
    EXPECT_EQ(result.found.seen.longest_wait, 3);
    EXPECT_EQ(result.performance->latency.least, 1);
    EXPECT_EQ(result.performance->latency.most, 1);
    const measurement& saturated = row_of_workload(result, "saturated");
    EXPECT_TRUE(saturated.reference_is_exact);
    EXPECT_NEAR(saturated.reference->value, 0.6552, 1e-4);  // Karol, Hluchyj and Morgan, table I.
    EXPECT_NEAR(saturated.design.value, 0.6552, 5 * saturated.design.standard_error);
    EXPECT_THAT(to_json(result), HasSubstr(R"("reference": "fifo with arbiter = )"));
}

TEST_F(SwitchCheck, EachMutantFailsItsOwnProperty) {
    // Some faults also cost throughput, and one that starves an input is unfair too.
    const char* const failures[] = {
        "",           "delivered-once", "delivered-once", "data-intact",   "right-output",
        "flow-order", "output-stable",  "deadlock-free",  "packets-whole", "starvation-free",
        "fair",       "behaves-like"};
    for (std::size_t fault = 0; fault < std::size(failures); ++fault) {
        SCOPED_TRACE(fault);
        const std::string toml = mutant_switch(fault);
        const switch_result result = check(toml);
        const std::string failed = names_with(verdict::fail, result);
        EXPECT_THAT(failed, testing::StartsWith(failures[fault]));
        if (fault == 0 || fault == 11) {
            EXPECT_EQ(failed, failures[fault]);
            continue;
        }
        const property_result& broken = result.at(failures[fault]);
        ASSERT_TRUE(broken.failure);
        EXPECT_LE(broken.failure->steps.size(), 8);
        EXPECT_THAT(support::read_text_file(broken.vcd_file), HasSubstr("in_valid_i"));
        const switch_result again = check(toml, std::nullopt, broken.replay_file);
        EXPECT_EQ(again.at(failures[fault]).summary, broken.summary);
    }
}

/// A sound switch, which flips a bit or stops in the 500th cycle after its `faulty_run`-th
/// power-up.
class switch_with_late_fault final : public designs::stream_device {
public:
    switch_with_late_fault(const switch_terms& terms, std::uint64_t faulty_run, bool stops)
        : sound_(terms, {}), faulty_run_(faulty_run), stops_(stops) {}

    void power_up() override {
        sound_.power_up();
        ++runs_;
        cycles_ = 0;
    }
    unsigned reset() override { return sound_.reset(); }
    void cycle(stream_ports& ports) override {
        sound_.cycle(ports);
        if (runs_ != faulty_run_ || ++cycles_ < 500) return;
        for (sink_pins& sink : ports.sinks) {
            if (cycles_ == 500) sink.data ^= 1;
            if (stops_) sink.valid = false;
        }
        if (stops_) ports.source_ready.assign(ports.sources.size(), 0);
    }
    void record(std::ostream* /*out*/) override {}

private:
    test::fake_switch sound_;
    std::uint64_t faulty_run_, runs_ = 0, cycles_ = 0;
    bool stops_;
};

TEST_F(SwitchCheck, AFaultThatShowsOnlyWhileTheSwitchIsMeasuredIsNoPass) {
    designs::switch_file file = read(replaced(example_switch(), "behaves-like = \"fifo\"", ""));
    file.terms.data_bits = 16;
    const auto check_with = [&](std::uint64_t faulty_run, bool stops) {
        switch_with_late_fault device{file.terms, faulty_run, stops};
        return run_switch_check(file, device, {.random_steps = 5000, .out = user.folder()});
    };
    const switch_result sound = check_with(0, false);
    ASSERT_EQ(names_with(verdict::fail, sound), "");
    for (const bool stops : {false, true}) {
        // The campaign is followed by the lone beats, and then by the saturated workload.
        const switch_result result = check_with(sound.found.runs + 2, stops);
        EXPECT_EQ(result.outcome, verdict::fail) << stops;
        EXPECT_THAT(result.at("delivered-once").summary, HasSubstr("were measured")) << stops;
    }
}

TEST_F(SwitchCheck, TheTimeLimitEndsAReplay) {
    const designs::switch_file file = read(example_switch());
    test::fake_switch device{file.terms, {}};
    const switch_result result = run_switch_check(
        file, device,
        {.replay = user.write("long.replay", "1000000000: 0>0"), .timeout_seconds = 0.01});
    EXPECT_EQ(result.outcome, verdict::inconclusive);
    EXPECT_THAT(result.at("delivered-once").summary, HasSubstr("raise --timeout"));
}

TEST_F(SwitchCheck, AFixedPipelineIsAllowedForAndAnIdleCycleIsNot) {
    const std::string fifo = "behaves-like = 'fifo'";
    const switch_result deep = check_fake(fifo, {.input_depth = 8, .output_depth = 16, .delay = 5});
    EXPECT_EQ(deep.outcome, verdict::pass);
    EXPECT_EQ(deep.performance->latency.mean, 7);
    for (const auto fault :
         {test::switch_fault::idles_after_a_packet, test::switch_fault::idles_now_and_then}) {
        EXPECT_EQ(names_with(verdict::fail, check_fake(fifo, {.fault = fault, .output_depth = 2})),
                  "behaves-like");
    }
    const switch_result urgent = check_fake(fifo, {.fault = test::switch_fault::fixed_priority});
    EXPECT_EQ(urgent.at("behaves-like").outcome, verdict::pass);
    EXPECT_EQ(urgent.performance->reference.name, "fifo with arbiter = fixed-priority");
}

TEST_F(SwitchCheck, TellsInputQueuesFromOutputQueues) {
    const test::fake_shape queued{.output_depth = 64, .queues_at_outputs = true};
    EXPECT_EQ(check_fake("behaves-like = 'output'", queued).outcome, verdict::pass);
    EXPECT_EQ(names_with(verdict::fail, check_fake("behaves-like = 'fifo'", queued)),
              "behaves-like");
    for (const char* claim : {"behaves-like = 'output'", "behaves-like = 'voq'"}) {
        EXPECT_EQ(names_with(verdict::fail, check_fake(claim, {})), "behaves-like");
    }
    const switch_result unclaimed = check_fake("", queued);
    EXPECT_EQ(unclaimed.outcome, verdict::pass);
    EXPECT_GT(row_of_workload(unclaimed, "saturated").design.value, 0.9);
}

TEST_F(SwitchCheck, ACrossbarWithoutOutputPinsIsHeldToItsPromises) {
    const auto run = [&](bool bug) {
        return check_partial("ports = 3\noutputs = 2\npromises = ['starvation-free', 'fair']",
                             "in-valid = 'vld'\nin-ready = 'xbar_rdy'\nin-destination = 'dest'",
                             bug);
    };
    const switch_result good = run(false);
    EXPECT_EQ(names_with(verdict::pass, good), "delivered-once deadlock-free starvation-free fair");
    EXPECT_THAT(good.tied_inputs, testing::ElementsAre(HasSubstr("bug")));
    EXPECT_THAT(good.unnamed_inputs, testing::Contains("eop"));
    EXPECT_EQ(names_with(verdict::fail, run(true)), "starvation-free fair");
}

TEST_F(SwitchCheck, MultiplexersThatLackSomeSignalsShowTheirFaults) {
    struct row {
        const char *keys, *signals, *failure;
    };
    for (const auto& [keys, signals, failure] :
         {row{"ports = 3\npromises = ['starvation-free', 'fair']",
              "in-valid = 'vld'\nin-ready = 'buffered_rdy'\nout-valid = 'buffered_vld'",
              "delivered-once"},
          row{"ports = 3\npromises = ['packets-whole', 'starvation-free', 'fair']",
              "in-valid = 'vld'\nin-ready = 'packet_sel'\nin-last = 'eop'", "packets-whole"},
          row{"ports = 3\npromises = ['starvation-free', 'fair']",
              "in-valid = 'vld'\nin-ready = 'payload_rdy'\nin-data = 'din'\n"
              "out-data = 'payload_out'",
              "data-intact"},
          row{"ports = 1",
              "in-valid = 'vld[0]'\nin-ready = 'wide_rdy'\nout-valid = 'wide_vld'\n"
              "in-data = 'wide_in'\nout-data = 'wide_out'",
              "data-intact"}}) {
        SCOPED_TRACE(signals);
        const std::string all = fmt::format("{}\nout-ready = 'out_rdy'", signals);
        EXPECT_EQ(check_partial(keys, all, false).outcome, verdict::pass);
        EXPECT_EQ(names_with(verdict::fail, check_partial(keys, all, true)), failure);
    }
}

TEST_F(SwitchCheck, APropertyThatWasNeverPutToTheTestIsInconclusive) {
    const switch_result result =
        check(example_switch(), std::nullopt, user.write("one.replay", "1: 0>1\n"));
    EXPECT_EQ(names_with(verdict::inconclusive, result),
              "flow-order output-stable packets-whole starvation-free fair");
}

TEST_F(SwitchCheck, RefusesABadFileByItsLine) {
    const std::string good = example_switch();
    const std::string claim = "behaves-like = \"fifo\"";
    struct row {
        std::string old, fresh, problem;
    };
    for (const auto& [old, fresh, problem] :
         {row{claim, "behaves-like = 'islip'", ":7: behaves-like: 'islip' is none of the fabrics"},
          row{claim, claim + "\nreference.load = 1", ":8: reference.load: is no key of"},
          row{claim, claim + "\nreference.arbiter = 'best'", ":8: reference.arbiter"},
          row{claim, "reference.buffer = 4", "needs `behaves-like`"},
          row{claim, "destinations = [0, 1, 2]", ":7: destinations: needs 4 numbers"},
          row{claim, "destinations = [0, 1, 2, 2]", "the same value"},
          row{claim, "destinations = [0, 1, 2, 4]",
              "has 2 bits for each input, which cannot hold 4"},
          row{claim, "latency = 1", ":7: latency: unknown key"},
          row{"\"fair\"", "'work-conserving'", ":6: promises"},
          row{"outputs = 4", "outputs = 2", "has 4 bits, and with outputs = 2"},
          row{"in-destination", "# ", "`in-destination` is missing"},
          row{"out-data", "# ", "signals.in-data: needs `out-data` too"},
          row{"\"out_data_o\"", "'out_data_o[15:0]'", "has 4 bits for each output"},
          row{"\"in_ready_o\"", "'in_valid_i'", "has no output"}}) {
        const std::string toml = replaced(good, old, fresh);
        EXPECT_THAT([&] { check(toml); },
                    testing::ThrowsMessage<std::invalid_argument>(HasSubstr(problem)));
    }
}

}  // namespace
}  // namespace crosspoint::check::streams
