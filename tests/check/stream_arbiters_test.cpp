#include <fmt/core.h>
#include <gmock/gmock.h>

#include "tests/check/support.hpp"

namespace crosspoint::check {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;

// As in mutant_stream.sv.
enum class mux_style {
    gated,
    parked,
    output_buffer,
    input_buffers,
    two,
    classes,
    weighted,
    turnaround
};
enum class mux_fault {
    none,
    no_lock,
    loses_lock_in_gap,
    wrong_word,
    forgets_when_idle,
    shares_pointer,
    swaps_classes,
    misses_lowered_weight,
    third_grant,
    deadlocks,
    overwrites_buffer
};

const std::string held = "hold = 'until-acknowledged'\n";
const std::string no_starving = "promises = ['starvation-free', 'fair']\n";
const std::string valid_bit = "grant-valid = 'out_valid'\n";
const std::string words = "data-in = 'data'\ndata-out = 'out_data'\n";
const std::string packets = "last = 'last'\n";

std::string mux(mux_style style, mux_fault fault, const std::string& keys,
                const std::string& signals = "") {
    return fmt::format(R"(kind = "arbiter"
        ports = 4
        files = ["rtl/mutant_stream.sv"]
        top = "mutant_stream"
        requests-may-drop = false
        tie = {{style = {}, fault = {}{}}}
        {}
        [signals]
        clock = "clk"
        reset = "rst"
        request = "valid"
        grant = "ready"
        ready = "out_ready"
        {})",
                       static_cast<int>(style), static_cast<int>(fault),
                       signals.find(packets) == std::string::npos ? ", last = true" : "", keys,
                       signals);
}

struct mux_case {
    std::string name;
    mux_style style;
    mux_fault fault;
    std::string failing, keys, signals{};
};

void PrintTo(const mux_case& each, std::ostream* out) {
    *out << each.name;
}

class stream_mutants : public testing::TestWithParam<mux_case> {};

TEST_P(stream_mutants, fail_and_replay_while_their_twins_pass) {
    const workspace files;
    const mux_case& each = GetParam();
    const check_result twin =
        files.check(mux(each.style, mux_fault::none, each.keys, each.signals), 20'000);
    EXPECT_EQ(twin.outcome, tb::verdict::pass) << to_json(twin);
    if (each.fault == mux_fault::none) return;

    const check_result result =
        files.check(mux(each.style, each.fault, each.keys, each.signals), 20'000);
    EXPECT_EQ(failed(result), each.failing);
    const designs::user_design design{result.subject};
    for (const auto& [name, example] : result.counterexamples) {
        const check_result again =
            run_check(design, {.replay = result.at(name).replay_file, .out = files.folder()});
        EXPECT_EQ(again.at(name).summary, example.what.message);
    }
}

using enum mux_style;
using enum mux_fault;
const std::string by_class = every_promise + "priorities = [0, 0, 1, 1]";

INSTANTIATE_TEST_SUITE_P(
    check, stream_mutants,
    testing::Values(
        mux_case{"offer_in_a_valid_bit", gated, no_lock, "grant-held", held, valid_bit},
        mux_case{"offer_in_a_word", gated, no_lock, "grant-held", held, words},
        mux_case{"gap_in_a_packet", gated, loses_lock_in_gap, "packets-whole", every_promise,
                 packets},
        mux_case{"word_of_a_loser", gated, wrong_word, "data-intact", every_promise, words},
        mux_case{"idle_step", gated, forgets_when_idle, "fair behaves-like",
                 every_promise + "behaves-like = 'round-robin'"},
        mux_case{"parking", parked, none, "", every_promise + held + "parks = true",
                 valid_bit + words + packets},
        mux_case{"buffer_unseen", output_buffer, none, "", every_promise},
        mux_case{"buffer", output_buffer, overwrites_buffer, "grant-held data-intact",
                 no_starving + held, valid_bit + words + packets},
        mux_case{"buffers_at_inputs", input_buffers, loses_lock_in_gap, "packets-whole",
                 no_starving, valid_bit + words + packets},
        mux_case{"two_grants", two, third_grant, "single-grant", "grants = 2\nmax-wait = 2"},
        mux_case{"two_fair_grants", two, none, "", every_promise + "grants = 2"},
        mux_case{"one_pointer_for_all_classes", classes, shares_pointer, "starvation-free fair",
                 by_class},
        mux_case{"classes_swapped", classes, swaps_classes, "priority-order",
                 "priorities = [0, 0, 1, 1]"},
        mux_case{"weights_that_vary", weighted, misses_lowered_weight, "starvation-free fair",
                 every_promise + "weights = [1, 3, 5, 2]\nmax-wait = 21\nvary.weight = [1, 7]"},
        mux_case{"idle_steps_lose_nothing", turnaround, deadlocks, "starvation-free",
                 "max-wait = 3"}),
    testing::PrintToStringParamName());

TEST(stream_arbiter, passes_nothing_that_was_never_put_to_the_test) {
    const workspace files;
    const check_result result = files.check(mux(gated, no_lock, held), 2000);
    const property_result& hold = result.at("grant-held");
    EXPECT_EQ(hold.outcome, tb::verdict::inconclusive);
    EXPECT_EQ(hold.premise.value_or(premise_count{1}).count, 0);
    EXPECT_THAT(hold.summary, HasSubstr("map the offer"));
    EXPECT_GT(result.at("single-grant").premise.value_or(premise_count{}).count, 1000);
    EXPECT_EQ(result.outcome, tb::verdict::inconclusive);
    EXPECT_THAT(result.tied_inputs, Contains("last = true"));
    EXPECT_THAT(result.unnamed_inputs, ElementsAre("data", "weight"));
}

TEST(stream_arbiter, shows_the_steps_that_cause_a_failure) {
    const workspace files;
    const check_result result = files.check(mux(gated, loses_lock_in_gap, "", packets), 2000);
    const table_rows steps = result.at("packets-whole").failure.value_or(failure_report{}).steps;
    // The headings, a first beat, and the intruder's.
    ASSERT_EQ(steps.size(), 3);
    EXPECT_EQ(steps[1][1], steps[1][2]);
    EXPECT_NE(steps[1][2], steps[2][2]);
}

TEST(stream_arbiter, names_the_key_that_a_failure_may_lack) {
    const workspace files;
    EXPECT_THAT(files.check(mux(parked, none, ""), 1000).notes,
                Contains(HasSubstr("parks = true")));
    EXPECT_THAT(files.check(mux(two, none, ""), 1000).notes, Contains(HasSubstr("`grants`")));
    EXPECT_THAT(files.refusal(mux(gated, none, "vary.weight = [1, 8]")),
                HasSubstr("vary.weight: 8 does not fit in 3 bits"));
    EXPECT_THAT(files.refusal(mux(gated, none, "priorities = [0]")), HasSubstr("needs 4 numbers"));
}

TEST(stream_arbiter, replays_words_and_packets_as_they_are_written) {
    const workspace files;
    const designs::user_design design{designs::read_arbiter_file(
        files.write("a.toml", mux(gated, wrong_word, "vary.weight = [1, 7]", words + packets)))};
    const std::string line =
        "1: 0 1 gap beats=2 more=0,3 weight[2]=7 data=0x200000000000000001,0x000000000000000002,"
        "0x000000000000000003,0x000000000000000004\n";
    const std::string replay = files.write("a.replay", line);
    const contract& terms = design.file().terms;
    EXPECT_EQ(format_sequence(read_sequence(replay, terms), terms), line);
    EXPECT_THAT(
        run_check(design, {.replay = replay, .out = files.folder()}).at("data-intact").summary,
        HasSubstr("the output is 0x200000000000000001, the word of port 0"));
    for (const char* bad : {"1: weight[2]=0", "1: data=0x1", "1: more=4", "1: beats=0"}) {
        EXPECT_THROW(read_sequence(files.write("b.replay", bad), terms), std::invalid_argument)
            << bad;
    }
}

}  // namespace
}  // namespace crosspoint::check
