#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include <csignal>
#include <fstream>
#include <map>

#include "tests/cli/program.hpp"
#include "tests/traffic/scratch_file.hpp"

namespace crosspoint::cli {
namespace {

using nlohmann::json;
using testing::HasSubstr;
using traffic::scratch_file;

json json_of(const std::string& words) {
    const program_run done = crosspoint(words + " --format json");
    EXPECT_EQ(done.exit_code, 0) << done.err;
    EXPECT_EQ(done.err, "");
    return json::parse(done.out);
}

TEST(RunCommand, PrintsTheMeasurementBesideTheory) {
    const program_run done = crosspoint(
        "run --fabric voq --ports 16 --scheduler pim --iterations 3 --traffic saturated --strict");
    EXPECT_EQ(done.exit_code, 0);
    EXPECT_THAT(done.out, testing::ContainsRegex("throughput +0\\.97.* 0\\.9727 +pass"));
    EXPECT_THAT(done.out, testing::EndsWith("Verdict: pass\n"));
    EXPECT_EQ(done.err, "");
}

TEST(RunCommand, WritesTheFieldsThatScriptsRelyOn) {
    const json result = json_of("run --fabric output --ports 3 --buffer 2 --load 0.7");
    EXPECT_EQ(result.at("schema"), 1);
    EXPECT_EQ(result.at("scenario").at("outputs"), 3);
    EXPECT_EQ(result.at("scenario").at("engine"), "systemc");
    EXPECT_EQ(result.at("digest").get<std::string>().size(), 16U);
    EXPECT_EQ(result.at("stable"), true);
    EXPECT_EQ(result.at("verdict"), "pass");
    const json& counts = result.at("counts");
    EXPECT_EQ(counts.at("offered"), counts.at("delivered").get<long>() +
                                        counts.at("lost").get<long>() +
                                        counts.at("queued").get<long>());
    for (const char* name : {"throughput", "delay", "loss", "queue_mean", "queue_variance"}) {
        const json& metric = result.at("metrics").at(name);
        EXPECT_LT(metric.at("ci").at(0), metric.at("simulated"));
        EXPECT_GT(metric.at("ci").at(1), metric.at("simulated"));
        EXPECT_GT(metric.at("stderr"), 0);
        EXPECT_EQ(metric.at("verdict"), "pass");
        const json& oracle = metric.at("oracle");
        EXPECT_EQ(oracle.at("kind"), "exact");
        EXPECT_EQ(oracle.at("accept"), json::array({oracle.at("value"), oracle.at("value")}));
    }
    EXPECT_EQ(result.at("inputs").size(), 3U);
}

TEST(RunCommand, ShowsTheFiguresOfSolveBesideItsOwn) {
    const std::string unslotted = " --fabric unslotted --ports 4 --load 0.3 --duration 100";
    EXPECT_EQ(json_of("run" + unslotted).at("figures").at("max_load"),
              json_of("solve" + unslotted).at("figures").at("max_load"));
    const std::string balanced = " --fabric load-balanced --ports 3 --buffer 2 --duration 100";
    const json both = json_of("run" + balanced).at("figures");
    EXPECT_EQ(both.at("theory_worst_pair_delay"),
              json_of("solve" + balanced).at("figures").at("worst_pair_delay"));
    EXPECT_NE(both.at("theory_worst_pair_delay"), both.at("worst_pair_delay"));
}

TEST(SolveCommand, GivesOnlyOracles) {
    const json result = json_of("solve --fabric output --ports 2 --outputs 1 --load 0.4");
    EXPECT_EQ(result.at("metrics").at("delay").size(), 1U);
    EXPECT_NEAR(result.at("metrics").at("delay").at("oracle").at("value"), 1, 1e-12);
    EXPECT_FALSE(result.contains("digest"));
    const json overloaded = json_of("solve --fabric output --ports 4 --outputs 1 --load 0.5");
    EXPECT_EQ(overloaded.at("stable"), false);
    EXPECT_FALSE(overloaded.at("metrics").contains("delay"));
}

TEST(ListCommand, NamesWhatCanBeRun) {
    const json all = json_of("list");
    for (const char* section : {"fabrics", "schedulers", "traffic", "oracles", "keys"}) {
        EXPECT_FALSE(all.at(section).empty()) << section;
    }
    EXPECT_THAT(crosspoint("list").out, HasSubstr("pim-input-first"));
    EXPECT_THAT(crosspoint("run --help").out,
                testing::AllOf(HasSubstr("--packet-length"), HasSubstr("Examples:")));
    EXPECT_EQ(crosspoint("help run").out, crosspoint("run --help").out);
}

TEST(ExitCode, IsTwoWithTheCauseForBadInput) {
    const scratch_file malformed("ports = = 4\n", ".toml");
    const std::pair<std::string, const char*> cases[] = {
        {"run --prots 4", "unknown option '--prots'; did you mean '--ports'?"},
        {"rnu", "did you mean 'run'?"},
        {"run --fabric fifo --channels 2", "`channels` does not apply with fabric = fifo"},
        {"run --load 1.2", "`load` must be"},
        {"solve --load nan", "`load` must be"},
        {"run --ports 0", "`ports` must be"},
        {"run --ports 1000000", "`ports` must be"},
        {"run --ports", "--ports needs a value"},
        {"--ports 4", "a command comes first"},
        {"run --load 0.1,0.2", "only `sweep` takes lists"},
        {"run --format jsn",
         "--format must be table, json or csv, not 'jsn'; did you mean 'json'?"},
        {"run absent.toml", "absent.toml"},
        {"run " + malformed.path().string(), ".toml:1: this is not valid TOML"},
        {"run one.toml two.toml", "unexpected argument 'two.toml'"},
        {"run --vcd absent/folder.vcd", "cannot write absent/folder.vcd"},
        {"run --vcd never.vcd --engine fast", "`engine` must be systemc"},
        {"run --vcd /dev/full --duration 10 --warmup 0", "cannot write /dev/full"},
    };
    for (const auto& [words, cause] : cases) {
        const program_run done = crosspoint(words);
        EXPECT_EQ(done.exit_code, 2) << words;
        EXPECT_THAT(done.err, HasSubstr(cause));
        EXPECT_EQ(done.out, "") << words;
    }
}

TEST(ExitCode, IsThreeOnlyWhenStrictAndNothingIsConfirmed) {
    const std::string no_oracle = "run --scheduler islip --buffer 2 --duration 2000";
    EXPECT_THAT(crosspoint(no_oracle).out,
                HasSubstr("Not confirmed (no oracle applies): throughput"));
    EXPECT_EQ(crosspoint(no_oracle).exit_code, 0);
    EXPECT_EQ(crosspoint(no_oracle + " --strict").exit_code, 3);
}

TEST(UsersText, StaysTextInEveryFormat) {
    const auto printed = [](const char* format) {
        return run_program(
                   {"solve", "--fabric=output", "--name", "=1+\"2\",\x1b[2J", "--format", format})
            .out;
    };
    EXPECT_THAT(printed("csv"), HasSubstr(",\"'=1+\"\"2\"\",\x1b[2J\"\n"));
    EXPECT_EQ(json::parse(printed("json")).at("scenario").at("name"), "=1+\"2\",\x1b[2J");
    EXPECT_THAT(printed("table"), testing::StartsWith("=1+\"2\",?[2J\n"));
}

TEST(CtrlC, PrintsWhatWasMeasuredAsPartial) {
    const program_run done =
        crosspoint("run --fabric output --duration 1e10 --warmup 0 --format json",
                   delayed_signal{SIGINT, std::chrono::milliseconds(1000)});
    EXPECT_EQ(done.exit_code, 0);
    const json result = json::parse(done.out);
    EXPECT_EQ(result.at("partial"), true);
    EXPECT_GT(result.at("counts").at("offered"), 0);
}

// The value of each signal, by its dotted name, just before each falling edge.
using snapshot = std::map<std::string, unsigned long>;
std::vector<snapshot> read_cycles(const std::filesystem::path& path) {
    std::ifstream file(path);
    std::vector<std::string> scopes;
    std::map<std::string, std::string> names;
    std::string word;
    for (std::string skipped, code; file >> word && word != "$dumpvars";) {
        if (word == "$scope" && file >> skipped >> word) {
            scopes.push_back(scopes.empty() ? "" : scopes.back() + word + '.');
        } else if (word == "$upscope") {
            scopes.pop_back();
        } else if (word == "$var" && file >> skipped >> skipped >> code >> word) {
            names[code] = scopes.back() + word;
        }
    }
    std::vector<snapshot> cycles;
    snapshot now;
    for (std::string code; file >> word;) {
        if (word[0] == '#' && now.at("clk") == 1) cycles.push_back(now);
        if (word[0] == '0' || word[0] == '1') now[names.at(word.substr(1))] = word[0] - '0';
        if (word[0] == 'b' && file >> code)
            now[names.at(code)] = std::stoul(word.substr(1), nullptr, 2);
    }
    return cycles;
}

void expect_consistent(const snapshot& cycle, int input, int output) {
    const std::string in = "input_" + std::to_string(input);
    const auto bit = [&](const std::string& name, int index) {
        return cycle.at(name) >> index & 1;
    };
    unsigned long accepted = 0;
    for (const std::string stage : {"iteration_0.", "iteration_1."}) {
        EXPECT_LE(bit(stage + "accept." += in, output), bit(stage + "grant." += in, output));
        EXPECT_LE(bit(stage + "grant." += in, output),
                  bit(stage + "request.output_" += std::to_string(output), input));
        accepted += bit(stage + "accept." += in, output);
    }
    EXPECT_EQ(bit("crossbar." + in, output), accepted);
    EXPECT_EQ(bit("iteration_0.request.output_" + std::to_string(output), input),
              cycle.at("depth." + in + ".queue_" + std::to_string(output)) > 0 ? 1U : 0U);
}

TEST(Vcd, ShowsEachIterationTheCrossbarAndTheDepths) {
    const scratch_file waves("", ".wave");
    const json result =
        json_of("run --ports 3 --iterations 2 --load 0.9 --warmup 0 --duration 60 --vcd " +
                waves.path().string());
    const std::vector<snapshot> cycles = read_cycles(waves.path());
    ASSERT_EQ(cycles.size(), 61U);
    EXPECT_EQ(cycles[0].at("reset"), 1U);
    EXPECT_EQ(cycles[1].at("reset"), 0U);
    int crossed = 0;
    for (const snapshot& cycle : cycles) {
        for (int pair = 0; pair < 9; ++pair) expect_consistent(cycle, pair / 3, pair % 3);
        for (const char* input : {"0", "1", "2"})
            crossed += cycle.at(std::string("crossbar.input_") + input) != 0;
    }
    EXPECT_EQ(crossed, result.at("counts").at("delivered"));
}

TEST(Vcd, EndsAfterItsSlotsAndLeavesTheRunUnchanged) {
    const scratch_file waves("", ".vcd");
    const std::string words = "run --fabric fifo --ports 3 --warmup 0 --duration 300";
    EXPECT_EQ(json_of(words + " --vcd-slots 20 --vcd " + waves.path().string()).at("digest"),
              json_of(words).at("digest"));
    EXPECT_EQ(read_cycles(waves.path()).size(), 21U);
}

}  // namespace
}  // namespace crosspoint::cli
