#include <fmt/core.h>
#include <gmock/gmock.h>

#include "designs/verilator/cache.hpp"
#include "rtl_models/schedulers/registry.hpp"
#include "rtl_models/schedulers/wrapper.hpp"
#include "tests/check/support.hpp"

namespace crosspoint::check {
namespace {

using testing::HasSubstr;

std::string arbiter_mutant(int fault) {
    return every_promise + fmt::format(R"(kind = "arbiter"
        ports = 5
        files = ["rtl/mutant_arbiter.sv"]
        top = "mutant_arbiter"
        tie.fault = {}
        [signals]
        clock = "clk"
        reset = "rst"
        request = "req"
        grant = "gnt"
        ready = "ready"
        enable = "enable")",
                                       fault);
}

std::string scheduler_mutant(int fault, std::string_view like = "") {
    return scheduler_promises + (like.empty() ? "" : fmt::format("behaves-like = '{}'\n", like)) +
           fmt::format(R"(kind = "scheduler"
        ports = 4
        files = ["rtl/mutant_scheduler.sv"]
        top = "mutant_scheduler"
        requests-may-drop = false
        tie.fault = {}
        signals = {{clock = "clk", reset = "rst", request = "req", grant = "gnt"}})",
                       fault);
}

struct mutant {
    std::string name;
    std::string toml;
    std::string failing;
    /// How far shrinking must get on the first of those properties.
    std::size_t most_stretches = 3;
};

void PrintTo(const mutant& each, std::ostream* out) {
    *out << each.name;
}

class mutants : public testing::TestWithParam<mutant> {};

TEST_P(mutants, fail_on_the_right_properties_and_replay) {
    const workspace files;
    const check_result result = files.check(GetParam().toml);
    EXPECT_EQ(failed(result), GetParam().failing);
    EXPECT_EQ(result.outcome, GetParam().failing.empty() ? tb::verdict::pass : tb::verdict::fail);
    const designs::user_design design{result.subject};
    bool is_first = true;
    for (const property_result& each : result.properties) {
        if (!each.failure) continue;
        if (std::exchange(is_first, false)) {
            EXPECT_LE(result.counterexamples.at(each.name).stimulus.size(),
                      GetParam().most_stretches);
        }
        const check_result again =
            run_check(design, {.replay = each.replay_file, .out = files.folder()});
        ASSERT_TRUE(again.counterexamples.contains(each.name)) << each.name;
        const counterexample& repeated = again.counterexamples.at(each.name);
        EXPECT_EQ(repeated.what.cycle, each.failure->cycle);
        EXPECT_EQ(repeated.what.steps, steps_in(result.counterexamples.at(each.name).stimulus));
        EXPECT_EQ(repeated.what.message, each.summary);
    }
}

INSTANTIATE_TEST_SUITE_P(
    check, mutants,
    testing::Values(
        mutant{"scans_downwards_and_is_correct", arbiter_mutant(12), ""},
        mutant{"wraps_at_a_power_of_two", arbiter_mutant(1), "work-conserving starvation-free"},
        mutant{"unfair_when_some_request", arbiter_mutant(2), "fair"},
        mutant{"pointer_never_updated", arbiter_mutant(3), "starvation-free fair"},
        mutant{"grants_unasked_at_one_port", arbiter_mutant(4), "grant-has-request fair"},
        mutant{"second_grant_once_in_100000", arbiter_mutant(5), "single-grant"},
        mutant{"stalls_in_one_state", arbiter_mutant(6), "work-conserving starvation-free"},
        mutant{"second_grant_on_a_count", arbiter_mutant(7), "single-grant"},
        mutant{"ignores_ready", arbiter_mutant(8), "starvation-free fair", 2400},
        mutant{"ignores_enable", arbiter_mutant(9), "starvation-free fair"},
        mutant{"stalls_after_a_later_reset", arbiter_mutant(10), "work-conserving"},
        mutant{"slightly_unfair", arbiter_mutant(11), "fair"},
        mutant{"mirrored_islip_is_correct", scheduler_mutant(5, "islip"), ""},
        mutant{"moves_on_a_refused_grant", scheduler_mutant(1, "islip"),
               "starvation-free behaves-like"},
        mutant{"starves_when_one_input_wants_two", scheduler_mutant(2), "starvation-free fair"},
        mutant{"pim_from_a_random_offset", scheduler_mutant(3, "pim"), "fair behaves-like"},
        mutant{"accepts_every_grant", scheduler_mutant(4, "islip"), "single-grant"}),
    testing::PrintToStringParamName());

TEST(check, writes_the_counterexample_as_a_waveform) {
    const workspace files;
    const check_result result = files.check(arbiter_mutant(4), 2000);
    const property_result& unasked = result.at("grant-has-request");
    ASSERT_TRUE(unasked.failure);
    EXPECT_EQ(result.counterexamples.at(unasked.name).what.requesters, std::vector<std::size_t>{3});
    const std::string vcd = designs::read_bytes(unasked.vcd_file);
    const auto code_of = [&](const std::string& name) { return vcd[vcd.find(name + " $end") - 2]; };
    const std::uint64_t cycle = unasked.failure->cycle;
    // Two cycles of reset come first. Inputs change at the start of a cycle, and the clock after.
    const std::size_t start = vcd.find(fmt::format("#{}\n", 10 * (cycle + 2)));
    const std::string changes = vcd.substr(start, vcd.find("\n#", start) - start);
    EXPECT_THAT(changes, HasSubstr(fmt::format("b00000 {}", code_of("req"))));
    EXPECT_THAT(changes, HasSubstr(fmt::format("b01000 {}", code_of("gnt"))));
    EXPECT_THAT(changes, HasSubstr(fmt::format("b0{:b} {}", cycle, code_of("crosspoint_cycle"))));
}

TEST(check, names_what_stops_a_design) {
    const workspace files;
    EXPECT_THAT(
        files.refusal(arbiter_mutant(13)),
        testing::ContainsRegex("in cycle 7, mutant_arbiter called .finish at .*arbiter.sv:"));
    EXPECT_THAT(files.refusal(arbiter_mutant(14)), HasSubstr("hangs: a loop has run"));
    EXPECT_THAT(files.refusal(arbiter_mutant(15)), HasSubstr("hangs: a combinational loop"));
    EXPECT_THAT(files.refusal(arbiter_mutant(16)), HasSubstr("credit underflow"));
}

std::string built_in(std::string_view kind, int ports, std::string_view name,
                     std::string_view more) {
    return fmt::format("kind = '{}'\nports = {}\nbuilt-in = '{}'\n{}\n", kind, ports, name, more);
}

TEST(check, gives_the_built_ins_their_known_verdicts) {
    const workspace files;
    const auto arbiter = [&](int ports, const char* name, const std::string& more = "") {
        return failed(files.check(every_promise + built_in("arbiter", ports, name, more), 20'000));
    };
    for (const char* name : {"round-robin", "random", "matrix"}) {
        for (const int ports : {1, 3, 67}) EXPECT_EQ(arbiter(ports, name), "") << name << ports;
    }
    EXPECT_EQ(arbiter(3, "fixed-priority"), "starvation-free fair");
    EXPECT_EQ(arbiter(3, "weighted-round-robin", "weights = [1, 255, 40]"), "");
    EXPECT_EQ(arbiter(3, "round-robin", "weights = [4, 5, 4]"), "fair");
    EXPECT_EQ(arbiter(6, "round-robin", "max-wait = 5\nlatency = 3"), "");
    EXPECT_EQ(arbiter(6, "round-robin", "max-wait = 4"), "starvation-free");

    const auto scheduler = [&](const char* name, const std::string& more = "") {
        return failed(files.check(every_promise + built_in("scheduler", 3, name, more), 5000));
    };
    EXPECT_EQ(scheduler("islip", "requests-may-drop = false"), "work-conserving");
    EXPECT_EQ(scheduler("pim", "iterations = 3\noutputs = 5"), "");
    EXPECT_EQ(scheduler("wavefront"), "fair");
    EXPECT_EQ(scheduler("maximum-size"), "starvation-free");
    EXPECT_EQ(scheduler("maximum-weight-age"), "");
}

TEST(check, tells_schedulers_apart_by_their_statistics) {
    const workspace files;
    const auto likeness = [&](const char* kind, const char* name, const char* like,
                              std::optional<std::uint64_t> steps = 200'000) {
        const std::string claim = fmt::format("behaves-like = '{}'", like);
        return files.check(built_in(kind, 4, name, claim), steps).at("behaves-like").outcome;
    };
    EXPECT_EQ(likeness("scheduler", "islip", "pim"), tb::verdict::fail);
    EXPECT_EQ(likeness("scheduler", "pim-input-first", "pim", std::nullopt), tb::verdict::fail);
    EXPECT_EQ(likeness("scheduler", "weighted-round-robin", "islip"), tb::verdict::pass);
    EXPECT_EQ(likeness("arbiter", "random", "round-robin"), tb::verdict::fail);
    EXPECT_EQ(likeness("arbiter", "fixed-priority", "round-robin"), tb::verdict::fail);
}

TEST(check, finds_the_rhythm_that_starves_islip) {
    const workspace files;
    for (const int ports : {4, 16}) {
        const check_result result =
            files.check(built_in("scheduler", ports, "islip", "promises = ['starvation-free']"));
        ASSERT_EQ(failed(result), "starvation-free") << ports;
        EXPECT_THAT(result.at("starvation-free").failure.value_or(failure_report{}).steps,
                    testing::Contains(testing::Contains(HasSubstr("steps repeat"))));
    }
}

/// The comparisons that fail when `design` claims to be `reference`.
std::string unlike(const rtl::scheduler& design, const rtl::scheduler& reference, unsigned ports) {
    contract terms;
    terms.is_scheduler = true;
    terms.inputs = terms.outputs = ports;
    time_limit never;
    const auto statistics = [&](const rtl::scheduler& subject) {
        return run_workloads(subject, terms, 600'000 / ports, 1, never).statistics;
    };
    std::string metrics;
    for (const comparison& each : compare(statistics(design), statistics(reference))) {
        if (each.outcome == tb::verdict::fail) metrics += each.metric + ';';
    }
    return metrics;
}

TEST(check, tells_three_iterations_from_four) {
    for (const char* name : {"islip", "pim"}) {
        for (const unsigned ports : {4U, 16U}) {
            const auto with = [&](unsigned iterations, std::uint64_t seed) {
                return rtl::make_scheduler(
                    name, {.size = {ports, ports}, .iterations = iterations, .seed = seed});
            };
            EXPECT_NE(unlike(*with(3, 1), *with(4, 2), ports), "") << name << ports;
            EXPECT_EQ(unlike(*with(3, 1), *with(3, 2), ports), "") << name << ports;
        }
    }
}

/// Hides one queue whenever its input has another request.
class starving final : public rtl::scheduler_wrapper<starving> {
public:
    using scheduler_wrapper::scheduler_wrapper;

    void choose(const rtl::request_matrix& requests, rtl::matching& chosen) const override {
        inner().choose(hiding(requests), chosen);
    }
    void commit(const rtl::request_matrix& requests, const rtl::matching& chosen) override {
        inner().commit(hiding(requests), chosen);
    }

private:
    static rtl::request_matrix hiding(rtl::request_matrix requests) {
        if (requests.test(5, 0)) requests.set(5, 9, false);
        return requests;
    }
};

TEST(check, sees_one_starved_queue_among_256) {
    const auto pim = [] { return rtl::make_scheduler("pim", {.size = {16, 16}, .iterations = 2}); };
    EXPECT_THAT(unlike(starving{pim()}, *pim(), 16), HasSubstr("least-served queue"));
}

TEST(check, ends_without_a_verdict_when_its_time_is_up) {
    const workspace files;
    const designs::user_design design{designs::read_arbiter_file(
        files.write("a.toml", every_promise + built_in("arbiter", 4, "random", "")))};
    const check_result result =
        run_check(design, {.random_steps = 10'000'000'000, .timeout_seconds = 1e-9});
    EXPECT_EQ(result.outcome, tb::verdict::inconclusive);
    EXPECT_THAT(result.at("single-grant").summary, HasSubstr("the time ran out"));
}

TEST(check, shows_an_unlike_design_beside_its_reference) {
    const workspace files;
    const check_result result =
        files.check(built_in("scheduler", 2, "rrm", "behaves-like = 'wavefront'"), 1000);
    const std::string vcd = designs::read_bytes(result.at("behaves-like").vcd_file);
    EXPECT_THAT(vcd, HasSubstr("$var wire 4 % reference_grant $end"));
    EXPECT_THAT(vcd, HasSubstr("$var wire 4 # grant $end"));
    EXPECT_THAT(vcd, testing::ContainsRegex("b(1001|0110) %"));
    EXPECT_THAT(vcd, HasSubstr("b0001 #"));
}

TEST(check, refuses_a_replay_that_would_not_fit_in_memory) {
    const workspace files;
    const designs::user_design design{designs::read_arbiter_file(
        files.write("a.toml", built_in("scheduler", 1024, "islip", "")))};
    std::string lines;
    for (int line = 0; line < 2000; ++line) lines += fmt::format("1: 0>{}\n", line % 2);
    EXPECT_THAT([&] { run_check(design, {.replay = files.write("a.replay", lines)}); },
                testing::ThrowsMessage<std::invalid_argument>(HasSubstr("at most 1219 lines")));
}

// The fairness test runs on thousands of sets, and must cry wolf on none.
TEST(check, passes_random_designs_on_every_seed) {
    const workspace files;
    const designs::user_design design{designs::read_arbiter_file(
        files.write("a.toml", every_promise + built_in("arbiter", 4, "random", "")))};
    for (std::uint64_t seed = 0; seed < 40; ++seed) {
        EXPECT_EQ(failed(run_check(design, {seed, 10'000, {}, files.folder()})), "") << seed;
    }
}

}  // namespace
}  // namespace crosspoint::check
