// The bench for whole switches, against a switch in C++ with faults that can be turned on.

#include <fmt/core.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <set>

#include "check/streams/switch_campaign.hpp"
#include "tests/check/fake_switch.hpp"
#include "tests/traffic/scratch_file.hpp"

namespace crosspoint::check::streams {
namespace {

using test::fake_shape;
using test::fake_switch;
using test::switch_fault;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::ThrowsMessage;

switch_terms packet_switch(unsigned inputs, unsigned outputs, unsigned data_bits = 8) {
    switch_terms terms{.inputs = inputs,
                       .outputs = outputs,
                       .data_bits = data_bits,
                       .has_in_last = true,
                       .has_out_last = true};
    terms.promises.set(index_of(switch_property::packets_whole))
        .set(index_of(switch_property::starvation_free))
        .set(index_of(switch_property::fair));
    return terms;
}

switch_findings check_fake(const switch_terms& terms, const fake_shape& shape,
                           std::uint64_t cycles = 24'000, std::uint64_t seed = 1) {
    fake_switch device{terms, shape};
    return run_switch_campaign(terms, device, cycles, seed);
}

std::vector<std::string> failures_in(const switch_findings& found) {
    std::vector<std::string> names;
    for (std::size_t index = 0; index < found.failures.size(); ++index) {
        if (found.failures[index]) names.emplace_back(switch_property_names[index]);
    }
    return names;
}

std::string story_of(const switch_findings& found) {
    std::string story;
    for (const auto& each : found.failures) {
        if (each) story += each->what.message + '\n' + format_script(each->stimulus).substr(0, 800);
    }
    return story;
}

script script_from(const std::string& text, const switch_terms& terms) {
    const traffic::scratch_file file{text};
    return read_script(file.path(), terms);
}

TEST(BeatTags, NameTheirInputAndRepeatAsLateAsTheyCan) {
    for (const unsigned inputs : {1, 2, 3, 16, 70, 256}) {
        for (const unsigned bits : {8, 9, 32, 64, 512}) {
            const beat_tags tags{packet_switch(inputs, 2, bits)};
            const unsigned count_bits = tags.bits() - std::bit_width(inputs - 1);
            const std::uint64_t period = std::uint64_t{1} << std::min(count_bits, 7U);
            std::set<std::uint64_t> distinct;
            for (unsigned input = 0; input < inputs; ++input) {
                for (std::uint64_t serial = 1000; serial < 1000 + period; ++serial) {
                    const std::uint64_t tag = tags.of(input, serial);
                    ASSERT_LE(tag, tags.all_ones());
                    ASSERT_EQ(tags.input_of(tag), input);
                    distinct.insert(tag);
                }
            }
            EXPECT_EQ(distinct.size(), inputs * period);
        }
    }
}

TEST(SwitchBench, PassesCorrectSwitchesOfEveryBuild) {
    const fake_shape shapes[] = {{},
                                 {.output_depth = 2},
                                 {.input_depth = 40, .output_depth = 300},
                                 {.output_depth = 90, .delay = 80},
                                 {.input_depth = 300, .stores_packets = true},
                                 {.output_depth = 16, .queues_at_outputs = true}};
    std::uint64_t seed = 0;
    for (const auto& [inputs, outputs] : {std::pair{2U, 1U}, {3U, 5U}, {4U, 4U}}) {
        for (const fake_shape& shape : shapes) {
            const switch_findings found =
                check_fake(packet_switch(inputs, outputs), shape, 12'000, ++seed);
            EXPECT_THAT(failures_in(found), IsEmpty()) << seed << ": " << story_of(found);
            EXPECT_THAT(found.seen.premises, testing::Each(testing::Gt(0))) << seed;
            EXPECT_FALSE(found.left_a_wait) << seed;
        }
    }
}

TEST(SwitchBench, TakesOnePortAndMoreThan64) {
    const switch_findings one = check_fake(packet_switch(1, 1), {.output_depth = 2});
    EXPECT_THAT(failures_in(one), IsEmpty());
    EXPECT_EQ(one.seen.premises[index_of(switch_property::fair)], 0);
    EXPECT_EQ(one.seen.premises[index_of(switch_property::packets_whole)], 0);
    const switch_findings many = check_fake(packet_switch(70, 3), {.output_depth = 2}, 4000);
    EXPECT_THAT(failures_in(many), IsEmpty()) << story_of(many);
}

TEST(SwitchBench, ARoundRobinLosesToEachRivalOnce) {
    switch_terms terms = packet_switch(4, 2);
    terms.stated_max_wait = 3;
    for (const fake_shape& shape : {fake_shape{}, {.output_depth = 20, .delay = 5}}) {
        const switch_findings found = check_fake(terms, shape);
        EXPECT_THAT(failures_in(found), IsEmpty()) << story_of(found);
        EXPECT_EQ(found.seen.longest_wait, 3);
    }
    terms.stated_max_wait = 2;
    EXPECT_THAT(failures_in(check_fake(terms, {})), ElementsAre("starvation-free"));
}

TEST(SwitchBench, HoldsSharesToTheWeights) {
    switch_terms terms = packet_switch(3, 1);
    terms.weights = {2, 1, 1};
    EXPECT_THAT(failures_in(check_fake(terms, {})), ElementsAre("fair"));
}

struct mutant {
    const char* name;
    switch_fault fault;
    switch_property broken;
    const char* says;
    std::size_t most_lines;
};

class SwitchMutant : public testing::TestWithParam<mutant> {};

TEST_P(SwitchMutant, FailsItsPropertyWithAShortReplay) {
    const mutant& faulty = GetParam();
    for (const auto& [inputs, bits] : {std::pair{4U, 8U}, {16U, 8U}, {4U, 32U}}) {
        const switch_terms terms = packet_switch(inputs, 3, bits);
        fake_switch device{terms, {.fault = faulty.fault, .output_depth = 4}};
        const switch_findings found = run_switch_campaign(terms, device, 24'000, inputs + bits);
        SCOPED_TRACE(fmt::format("{} inputs of {} bits: {}", inputs, bits, story_of(found)));
        const std::optional<counterexample>& example = found.failures[index_of(faulty.broken)];
        ASSERT_TRUE(example);
        EXPECT_THAT(example->what.message, HasSubstr(faulty.says));
        EXPECT_LE(example->stimulus.size(), faulty.most_lines);
        // Of the ways in which a beat can go wrong, only the true one is named.
        for (std::size_t other = 0; other <= index_of(switch_property::flow_order); ++other) {
            if (other != index_of(faulty.broken) &&
                faulty.fault != switch_fault::gives_up_after_5000_stalls) {
                EXPECT_FALSE(found.failures[other]) << switch_property_names[other];
            }
        }
        const script replayed = script_from(format_script(example->stimulus), terms);
        const auto again = replay_script(terms, device, replayed).failures[index_of(faulty.broken)];
        ASSERT_TRUE(again);
        EXPECT_EQ(again->what.cycle, example->what.cycle);
        EXPECT_EQ(again->what.message, example->what.message);
    }
}

#define MUTANT(fault, property, says, lines)                                \
    mutant {                                                                \
#fault, switch_fault::fault, switch_property::property, says, lines \
    }

INSTANTIATE_TEST_SUITE_P(
    Faults, SwitchMutant,
    testing::Values(MUTANT(loses_when_full, delivered_once, "never comes out", 5),
                    MUTANT(loses_one_flow, delivered_once, "that input 1 offered for output 0", 1),
                    MUTANT(repeats_after_stall, delivered_once, "a copy of", 4),
                    MUTANT(survives_reset, delivered_once, "does not owe", 3),
                    MUTANT(flips_a_bit, data_intact, "in place of", 5),
                    MUTANT(flips_all_ones, data_intact, "in place of the beat 0xff", 3),
                    MUTANT(forgets_last, data_intact, "without its `last`", 5),
                    MUTANT(misroutes, right_output, "gives the beat", 5),
                    MUTANT(swaps_when_full, flow_order, "comes out before", 5),
                    MUTANT(blinks_valid, output_stable, "takes valid down", 4),
                    MUTANT(gives_up_after_5000_stalls, output_stable, "before its beat", 3),
                    MUTANT(waits_for_ready, deadlock_free, "waits for valid", 2),
                    MUTANT(jams_when_full, deadlock_free, "every sink", 5),
                    MUTANT(keeps_the_last_beat, deadlock_free, "push it out", 1),
                    MUTANT(unlocks_in_a_gap, packets_whole, "inside a packet", 3),
                    MUTANT(unlocks_on_idle_last, packets_whole, "inside a packet", 3),
                    MUTANT(unlocks_after_256_beats, packets_whole, "inside a packet", 2),
                    MUTANT(fixed_priority, starvation_free, "packets in a row", 1),
                    MUTANT(pointer_steps_by_one, fair, "is due", 1)),
    [](const auto& each) { return each.param.name; });

TEST(SwitchBench, CountsBeatsWhereTheDataCannotNameThem) {
    for (const unsigned bits : {0, 1}) {
        switch_terms terms = packet_switch(4, 2, bits);
        const switch_findings good = check_fake(terms, {.output_depth = 4});
        EXPECT_THAT(failures_in(good), IsEmpty()) << story_of(good);
        EXPECT_EQ(good.seen.premises[index_of(switch_property::flow_order)], 0);
        EXPECT_EQ(good.seen.premises[index_of(switch_property::packets_whole)], 0);
        for (const auto& [fault, name] :
             {std::pair{switch_fault::loses_when_full, "delivered-once"},
              {switch_fault::repeats_after_stall, "delivered-once"},
              {switch_fault::misroutes, "right-output"},
              {switch_fault::fixed_priority, "starvation-free"}}) {
            EXPECT_THAT(failures_in(check_fake(terms, {.fault = fault, .output_depth = 4})),
                        testing::Contains(name));
        }
    }
}

TEST(SwitchBench, StopsWhenItsTimeIsUp) {
    const switch_terms terms = packet_switch(4, 4);
    fake_switch device{terms, {}};
    time_limit clock{1e-9};
    const switch_findings found = run_switch_campaign(terms, device, 1'000'000, 1, &clock);
    EXPECT_TRUE(found.cut_short);
    EXPECT_LT(found.seen.cycles, 1000);
}

TEST(SwitchReplay, ReadsWhatItWrites) {
    const std::string text = "3: 0>1+ 1~0=7f 2>1*4=a stall=0 wait=1\n1: reset\n20:\n";
    EXPECT_EQ(format_script(script_from("# a note\n\n" + text, packet_switch(3, 2))), text);
}

TEST(SwitchReplay, DataThatTwoInputsShareRaisesNoFalseAlarm) {
    const switch_terms terms = packet_switch(2, 1);
    fake_switch device{terms, {.output_depth = 4}};
    const script stimulus = script_from("1: 0>0=9\n1: 0>0+=5 1>0+=5\n2: 0>0=6 1>0=7\n", terms);
    EXPECT_THAT(failures_in(replay_script(terms, device, stimulus)), IsEmpty());
}

TEST(SwitchReplay, NamesTheLineAndTheWordThatIsWrong) {
    const switch_terms terms{.inputs = 3, .outputs = 2, .data_bits = 8, .can_reset = false};
    for (const auto& [line, problem] : {std::pair{"0>1", "a colon"},
                                        {"x: 0>1", "a number of cycles"},
                                        {"1: 3>1", "an input from 0 to 2"},
                                        {"1: 0>2", "an output from 0 to 1"},
                                        {"1: 0", "needs `>`"},
                                        {"1: 0>1+", "needs `in-last`"},
                                        {"1: 0>1=100", "up to ff"},
                                        {"1: 0>1 0>0", "second word"},
                                        {"1: reset", "needs the signal `reset`"},
                                        {"1: stall=1x", "is no word"}}) {
        const std::string text = fmt::format("1:\n{}\n", line);
        EXPECT_THAT([&] { script_from(text, terms); }, ThrowsMessage<std::invalid_argument>(AllOf(
                                                           HasSubstr(":2: "), HasSubstr(problem))));
    }
}

}  // namespace
}  // namespace crosspoint::check::streams
