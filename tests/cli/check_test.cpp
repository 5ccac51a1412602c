#include <gmock/gmock.h>
#include <unistd.h>
#include <nlohmann/json.hpp>

#include <cstdlib>
#include <filesystem>
#include <fstream>

#include "tests/cli/program.hpp"

namespace crosspoint::cli {
namespace {

namespace fs = std::filesystem;
using testing::HasSubstr;

TEST(check_command, reports_a_counterexample_that_replays) {
    const fs::path folder = fs::path(testing::TempDir()) / ("check-" + std::to_string(getpid()));
    fs::create_directories(folder);
    const std::string file = folder / "fixed.toml";
    std::ofstream(file) << "kind = 'arbiter'\nports = 2\nbuilt-in = 'fixed-priority'\n"
                           "promises = ['work-conserving']\nmax-wait = 3\n";
    const auto check = [&](std::vector<std::string> more) {
        more.insert(more.begin(), {"check", file, "--out", folder, "--seed", "7"});
        return run_program(more);
    };

    const program_run run = check({"--cycles", "1e4", "--format", "json"});
    EXPECT_EQ(run.exit_code, 1);
    const auto document = nlohmann::json::parse(run.out);
    EXPECT_EQ(document["verdict"], "fail");
    EXPECT_EQ(document["properties"]["work-conserving"]["verdict"], "pass");
    const auto& example = document["properties"]["starvation-free"]["counterexample"];
    EXPECT_EQ(example["cycle"], 3);
    EXPECT_EQ(example["ports"].dump(), "[1]");
    EXPECT_EQ(example["seed"], 7);
    EXPECT_EQ(example["sequence"].dump(), R"([{"request":[0,1],"steps":4}])");
    EXPECT_TRUE(fs::exists(example["vcd"].get<std::string>()));

    const program_run again = check({"--replay", example["replay"]});
    EXPECT_EQ(again.exit_code, 1);
    EXPECT_THAT(again.out, HasSubstr("starvation-free fails in cycle 3"));
    EXPECT_THAT(check({"--replay", example["replay"], "--format", "csv"}).out,
                HasSubstr("\nstarvation-free,fail,"));

    const std::string junit = check({"--replay", example["replay"], "--format", "junit"}).out;
    EXPECT_THAT(junit, HasSubstr(R"(tests="4" failures="1" errors="0" skipped="0")"));
    EXPECT_THAT(junit, HasSubstr("name=\"starvation-free\">\n      <failure message=\"port 1 "));

    std::ofstream(folder / "own.replay") << "3: 0 1\n1: 1\n";
    EXPECT_EQ(check({"--replay", folder / "own.replay"}).exit_code, 0);
    std::ofstream(folder / "own.replay") << "3: 0 1\n1: 2\n";
    const program_run refused = check({"--replay", folder / "own.replay"});
    EXPECT_EQ(refused.exit_code, 2);
    EXPECT_THAT(refused.err, HasSubstr("own.replay:2: "));
    fs::remove_all(folder);
}

TEST(check_command, names_what_goes_wrong_in_a_plug_in) {
    const std::string file = testing::TempDir() + "faulty-" + std::to_string(getpid()) + ".toml";
    const std::string choose = "crosspoint: in cycle 2 after a reset, `choose` of libfaulty.so ";
    int fault = 0;
    for (const std::string& expected :
         {choose + "crashed with a bad pointer", choose + "aborted", choose + "called exit",
          choose + "hangs", choose + "threw: no credit\n", choose + "connects input 0 to output 2",
          std::string("crosspoint: `clone` of libfaulty.so returned null")}) {
        std::ofstream(file) << "kind = 'scheduler'\nports = 2\nplugin = '" CROSSPOINT_FAULTY_PLUGIN
                            << "'\niterations = " << ++fault;
        setenv("CROSSPOINT_PLUGIN_SECONDS", expected.ends_with("hangs") ? "0.5" : "60", 1);
        for (const program_run& run :
             {run_program({"check", file}), run_program({"run", "--ports", "2", "--engine",
                                                         "systemc", "--scheduler-file", file})}) {
            EXPECT_EQ(run.exit_code, 2);
            EXPECT_THAT(run.err, testing::StartsWith(expected));
        }
    }
    unsetenv("CROSSPOINT_PLUGIN_SECONDS");
    fs::remove(file);
}

}  // namespace
}  // namespace crosspoint::cli
