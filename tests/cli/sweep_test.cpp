#include <gmock/gmock.h>

#include <algorithm>
#include <csignal>
#include <iomanip>
#include <random>
#include <sstream>
#include <thread>

#include "tests/cli/program.hpp"
#include "tests/explore/scratch_folder.hpp"

namespace crosspoint::cli {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;
using testing::HasSubstr;
using testing::Not;

class sweeps : public testing::Test {
protected:
    static constexpr int points = 24;

    program_run sweep(const std::string& folder, const std::string& more = "",
                      std::optional<delayed_signal> signal = {}) {
        return crosspoint(
            "sweep --ports 4 --scheduler islip --iterations 1,2 --buffer 3,5 "
            "--load 0.4:0.9:0.1 --duration 30000 --out " +
                scratch / folder + ' ' + more,
            signal);
    }
    int rows_in(const std::string& folder) {
        const std::string text = scratch.read(folder + "/results.csv");
        return static_cast<int>(std::count(text.begin(), text.end(), '\n')) - 1;
    }
    void expect_as_undisturbed(const std::string& folder) {
        if (!fs::exists(scratch / "undisturbed")) sweep("undisturbed", "--jobs 1");
        EXPECT_EQ(rows_in(folder), points);
        for (const std::string file : {"/results.csv", "/results.json"}) {
            EXPECT_TRUE(scratch.read(folder + file) == scratch.read("undisturbed" + file))
                << folder << file;
        }
    }

    explore::scratch_folder scratch;
};

TEST_F(sweeps, killed_at_random_moments_resume_to_the_same_results) {
    std::mt19937 random(1);
    int kills = 0;
    // The delays grow, so that a slow machine gets through too.
    for (unsigned limit = 10;; limit += limit / 10, ++kills) {
        const delayed_signal kill{SIGKILL, std::chrono::milliseconds(random() % limit)};
        const program_run ran = sweep("killed", "--jobs 3", kill);
        if (ran.exit_code == 0) break;
        ASSERT_EQ(ran.exit_code, 128 + SIGKILL) << ran.err;
    }
    EXPECT_GT(kills, 1);
    expect_as_undisturbed("killed");
    EXPECT_EQ(std::distance(fs::directory_iterator(scratch / "killed/points"), {}), points);
}

TEST_F(sweeps, in_shards_give_the_same_results_together_or_merged) {
    std::vector<std::jthread> shards;
    for (const std::string shard : {"0", "1", "2"}) {
        EXPECT_EQ(sweep(shard, "--shard " + shard + "/3").exit_code, 0);
        EXPECT_EQ(rows_in(shard), points / 3);
    }
    for (const std::string shard : {"0", "1", "2"}) {
        shards.emplace_back(
            [=, this] { EXPECT_EQ(sweep("shared", "--shard " + shard + "/3").exit_code, 0); });
    }
    shards.clear();
    expect_as_undisturbed("shared");

    EXPECT_EQ(run_program({"merge", scratch / "2", scratch / "0", scratch / "1", "--out",
                           scratch / "merged"})
                  .exit_code,
              0);
    expect_as_undisturbed("merged");

    EXPECT_THAT(crosspoint("report " + scratch / "0").err, HasSubstr("only 8 of its 24 points"));
    for (const char* other : {"1/points", "2/points"})
        fs::copy(scratch / other, scratch / "0/points");
    EXPECT_EQ(crosspoint("report " + scratch / "0").err, "");
    expect_as_undisturbed("0");
}

TEST_F(sweeps, that_cannot_write_say_so_and_spoil_nothing) {
    sweep("full", "--shard 0/2");
    const std::string before = scratch.read("full/results.csv");
    const program_run ran =
        run_tool({"prlimit", "--fsize=1000", CROSSPOINT_PROGRAM, "sweep", "--ports=4",
                  "--scheduler=islip", "--iterations=1,2", "--buffer=3,5", "--load=0.4:0.9:0.1",
                  "--duration=30000", "--out", scratch / "full"});
    EXPECT_EQ(ran.exit_code, 2);
    EXPECT_THAT(ran.err, HasSubstr("cannot write " + scratch / "full/points/"));
    EXPECT_EQ(scratch.read("full/results.csv"), before);
    EXPECT_THAT(sweep("full").err, HasSubstr("resuming after 12 of 24"));
    expect_as_undisturbed("full");
}

TEST_F(sweeps, never_mix_with_another_sweep_or_overwrite_other_files) {
    sweep("first", "--shard 0/12");
    const std::string before = scratch.read("first/results.csv");
    const program_run other = sweep("first", "--seed 2");
    EXPECT_EQ(other.exit_code, 2);
    EXPECT_THAT(other.err, HasSubstr("holds a different sweep (`seed` differs)"));
    sweep("second", "--seed 2 --shard 1/12");
    EXPECT_EQ(run_program({"merge", scratch / "second", "--out", scratch / "first"}).exit_code, 2);
    EXPECT_EQ(
        run_program({"merge", scratch / "first", scratch / "second", "--out", scratch / "both"})
            .exit_code,
        2);
    EXPECT_FALSE(fs::exists(scratch / "both"));
    EXPECT_EQ(scratch.read("first/results.csv"), before);

    scratch.write("results.csv", "mine");
    EXPECT_THAT(sweep("").err, HasSubstr("belongs to no sweep"));
    EXPECT_EQ(scratch.read("results.csv"), "mine");
}

TEST_F(sweeps, go_on_past_a_point_that_fails) {
    const program_run ran =
        crosspoint("sweep --fabric bifurcated --ports 4 --queues 2:4 --duration 2000 --out " +
                   scratch / "out");
    EXPECT_EQ(ran.exit_code, 2);
    EXPECT_THAT(ran.err, HasSubstr("point 1 failed: `queues` must divide"));
    EXPECT_EQ(rows_in("out"), 3);
    EXPECT_THAT(scratch.read("out/points/00002.json"), HasSubstr("\"digest\""));
}

TEST_F(sweeps, stop_at_ctrl_c_and_say_how_to_resume) {
    const program_run ran = crosspoint(
        "sweep --scheduler islip --duration 1e11 --out " + scratch / "out", {{SIGINT, 1s}});
    EXPECT_EQ(ran.exit_code, 128 + SIGINT);
    EXPECT_THAT(ran.err, HasSubstr("the same command resumes"));
    EXPECT_EQ(rows_in("out"), 0);
}

TEST_F(sweeps, refuse_bad_options_before_making_a_folder) {
    for (const char* bad :
         {"--shard 3/3", "--shard 1", "--shard 0/0", "--shard a/2", "--jobs 0", "--seed 1:1e9"}) {
        EXPECT_EQ(sweep("out", bad).exit_code, 2) << bad;
    }
    EXPECT_FALSE(fs::exists(scratch / "out"));
}

std::string field_of(const std::string& json, const std::string& name) {
    std::string value;
    std::istringstream text(json.substr(json.find(':', json.find('"' + name + '"')) + 1));
    text >> std::quoted(value);
    return value;
}

TEST_F(sweeps, give_commands_that_reproduce_each_point_on_either_engine) {
    const std::string name = "-it's $(echo x) \"q\" `y`";
    ASSERT_EQ(run_program({"sweep", "--name=" + name, "--ports", "3", "--duration", "2000",
                           "--engine", "fast,systemc", "--out", scratch / "out"})
                  .exit_code,
              0);
    const std::string digest = field_of(scratch.read("out/points/00000.json"), "digest");
    for (const char* file : {"out/points/00000.json", "out/points/00001.json"}) {
        const std::string command = field_of(scratch.read(file), "command");
        const program_run again =
            run_tool({"sh", "-c", "crosspoint() { \"$0\" \"$@\"; }; " + command + " --format json",
                      CROSSPOINT_PROGRAM});
        EXPECT_EQ(field_of(scratch.read(file), "digest"), digest);
        EXPECT_EQ(field_of(again.out, "digest"), digest);
        EXPECT_EQ(field_of(again.out, "name"), name);
    }
}

TEST_F(sweeps, keep_a_formula_in_a_name_or_file_name_as_text) {
    scratch.write("@SUM(1).csv", "1,0\n0,1\n");
    const program_run ran =
        run_tool({"env", "-C", scratch / "", CROSSPOINT_PROGRAM, "sweep", "--name", "=1+1,\"x\"",
                  "--ports", "2", "--pattern", "matrix", "--matrix", "@SUM(1).csv", "--duration",
                  "2000", "--out", "out", "--format", "csv"});
    EXPECT_EQ(ran.out, scratch.read("out/results.csv"));
    EXPECT_THAT(ran.out, HasSubstr("\n0,\"'=1+1,\"\"x\"\"\","));
    EXPECT_THAT(ran.out, HasSubstr(",'@SUM(1).csv,"));
    EXPECT_THAT(ran.out, Not(HasSubstr(",@")));
}

}  // namespace
}  // namespace crosspoint::cli
