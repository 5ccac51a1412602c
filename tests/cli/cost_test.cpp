#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include "tests/cli/program.hpp"
#include "tests/explore/scratch_folder.hpp"

namespace crosspoint::cli {
namespace {

using nlohmann::json;
using testing::AllOf;
using testing::HasSubstr;

json cost_of(const std::string& words) {
    const program_run run = crosspoint("cost --format json " + words);
    EXPECT_EQ(run.exit_code, 0) << run.err;
    return json::parse(run.out);
}

// Each cell has a round area, and each arc a delay that no load changes. Time is in picoseconds.
std::string round_cells() {
    const auto arc = [](const char* from, const char* more, int delay) {
        std::string text = std::string{"timing() { related_pin : \""} + from + "\"; " + more;
        for (const char* table : {"cell_rise", "cell_fall", "rise_transition", "fall_transition"}) {
            text += std::string{table} + "(t) { values(\"" + std::to_string(delay) + ',' +
                    std::to_string(delay) + "\",\"" + std::to_string(delay) + ',' +
                    std::to_string(delay) + "\"); }\n";
        }
        return text + "}\n";
    };
    const auto input = [](const char* name, const char* more = "") {
        return std::string{"pin("} + name + ") { direction : input; capacitance : 1; " + more +
               "}\n";
    };
    const auto output = [](const char* function, const std::string& arcs) {
        return std::string{"pin(Y) { direction : output; function : \""} + function + "\";\n" +
               arcs + "}}\n";
    };
    std::string thresholds;
    for (const char* kind : {"input", "output", "slew_lower", "slew_upper"}) {
        for (const char* edge : {"rise", "fall"}) {
            const char* percent = kind == std::string{"slew_upper"} ? "80" : "50";
            thresholds += std::string{kind} + "_threshold_pct_" + edge + " : " + percent + ";\n";
        }
    }
    const char* inverts = "timing_sense : negative_unate; ";
    return "library(round_cells) { delay_model : table_lookup; time_unit : \"1ps\"; "
           "capacitive_load_unit(1,ff);\n" +
           thresholds +
           "lu_table_template(t) { variable_1 : input_net_transition; variable_2 : "
           "total_output_net_capacitance;\n"
           "index_1(\"1,1000\"); index_2(\"1,1000\"); }\n"
           "cell(BUF) { area : 2; " +
           input("A") + output("A", arc("A", "timing_sense : positive_unate; ", 100)) +
           "cell(INV) { area : 1; " + input("A") + output("!A", arc("A", inverts, 100)) +
           "cell(NAND) { area : 3; " + input("A") + input("B") +
           output("!(A&B)", arc("A", inverts, 200) + arc("B", inverts, 200)) +
           "cell(NOR) { area : 3; " + input("A") + input("B") +
           output("!(A|B)", arc("A", inverts, 200) + arc("B", inverts, 200)) +
           "cell(DFF) { area : 10; ff(IQ,IQN) { clocked_on : \"C\"; next_state : \"D\"; }\n" +
           input("C", "clock : true; ") + input("D") +
           output("IQ", arc("C", "timing_type : rising_edge; ", 500)) + "}\n";
}

std::string gate_file(const std::string& top, const std::string& clock) {
    return "kind = 'arbiter'\nports = 1\nfiles = ['a b;c.sv']\ntop = '" + top + "'\n" +
           "signals = {" + clock + "request = 'a', grant = 'y'}\n";
}

TEST(cost_command, gives_the_figures_that_a_small_design_must_have) {
    explore::scratch_folder scratch;
    scratch.write("a b;c.sv", R"(
        module gate #(parameter NOTE = "") (input clk, a, output y);
          reg q; always @(posedge clk) q <= a; assign y = !(q && a);
        endmodule
        module latched (input clk, a, output reg y); always @* if (clk) y = a; endmodule)");
    const std::string liberty = " --liberty " + scratch.write("round.lib", round_cells());
    const json cost = cost_of(scratch.write("gate.toml", gate_file("gate", "clock = 'clk', ") +
                                                             "parameters.NOTE = 'a; shell b'") +
                              liberty);
    EXPECT_EQ(cost["area"], 13);
    EXPECT_EQ(cost["cells"], 2);
    EXPECT_EQ(cost["flip_flops"], 1);
    EXPECT_EQ(cost["period_ns"], 0.7);
    EXPECT_EQ(cost["library"], "round_cells");
    EXPECT_THAT(cost["note"], HasSubstr("before layout"));

    EXPECT_THAT(crosspoint("cost " + scratch.write("b.toml", gate_file("gate", ""))).err,
                HasSubstr("does not reach"));
    EXPECT_THAT(crosspoint("cost " + scratch.write("c.toml", gate_file("latched", ""))).err,
                HasSubstr("latches"));
}

TEST(cost_command, times_the_falling_edge_as_the_rising_one_and_refuses_both) {
    explore::scratch_folder scratch;
    scratch.write("a b;c.sv", R"(
        module falling (input clk, a, output y);
          reg q; always @(negedge clk) q <= a; assign y = !(q && a);
        endmodule
        module both (input clk, a, output y);
          reg p, q; always @(posedge clk) p <= a; always @(negedge clk) q <= a; assign y = !(p && q);
        endmodule)");
    const std::string liberty = " --liberty " + scratch.write("round.lib", round_cells());
    // The flip-flop and the gate of the rising edge, and an inverter in the clock, which is ideal.
    const json cost =
        cost_of(scratch.write("f.toml", gate_file("falling", "clock = '!clk', ")) + liberty);
    EXPECT_EQ(cost["area"], 14);
    EXPECT_EQ(cost["flip_flops"], 1);
    EXPECT_EQ(cost["period_ns"], 0.7);
    EXPECT_THAT(crosspoint("cost " + scratch.write("b.toml", gate_file("both", "clock = 'clk', ")) +
                           liberty)
                    .err,
                HasSubstr("both edges"));
}

TEST(cost_command, grows_with_iterations_and_counts_the_pointers) {
    const json one = cost_of("--scheduler islip --ports 3");
    const json two = cost_of("--scheduler islip --ports 3 --iterations 2");
    EXPECT_EQ(one["flip_flops"], 2 * 3 * 2);  // The mask of each arbiter, less its lowest bit.
    EXPECT_GT(two["area"], one["area"]);
    EXPECT_GT(two["period_ns"], one["period_ns"]);
    EXPECT_EQ(cost_of("--arbiter matrix --ports 5")["flip_flops"], 5 * 4 / 2);
}

TEST(cost_command, refuses_bad_input_with_the_cause) {
    const auto refusal = [](const std::string& words) {
        const program_run run = crosspoint(words);
        EXPECT_EQ(run.exit_code, 2) << words;
        return run.err;
    };
    EXPECT_THAT(refusal("cost"), HasSubstr("one of"));
    EXPECT_THAT(refusal("cost --scheduler serena"), HasSubstr("islip, drrm, pim, wavefront"));
    EXPECT_THAT(refusal("cost --scheduler wavefront --iterations 2"), HasSubstr("iterates"));
    EXPECT_THAT(refusal("cost examples/rtl/islip.toml --ports 8"), HasSubstr("[parameters]"));
    EXPECT_THAT(refusal("cost --scheduler islip --liberty README.md"),
                HasSubstr("no Liberty file"));
}

TEST(sweep_cost, is_added_to_a_finished_sweep_where_there_is_rtl) {
    explore::scratch_folder scratch;
    const std::string sweep =
        "sweep --ports 3 --scheduler islip,serena --load 0.5 --duration 2000 --jobs 1 --format "
        "json --out " +
        scratch / "s";
    EXPECT_FALSE(json::parse(crosspoint(sweep).out)["points"][0].contains("cost"));
    const program_run run = crosspoint(sweep + " --cost");
    const json points = json::parse(run.out)["points"];
    EXPECT_EQ(points[0]["cost"]["area"], cost_of("--scheduler islip --ports 3")["area"]);
    EXPECT_FALSE(points[1].contains("cost"));
    EXPECT_THAT(run.err, AllOf(HasSubstr("no cost for serena"), HasSubstr("report.html")));
    EXPECT_THAT(scratch.read("s/results.csv"),
                HasSubstr(",area,cells,flip_flops,period_ns,library,"));
}

}  // namespace
}  // namespace crosspoint::cli
