// What a pass rests on, as a user and a script see it.

#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include <filesystem>
#include <string>

#include "tests/cli/program.hpp"
#include "tests/explore/scratch_folder.hpp"

namespace crosspoint::cli {
namespace {

using nlohmann::json;
using testing::EndsWith;
using testing::HasSubstr;
using testing::Not;

// No model holds the delay of so unfair an arbiter, but the output queue bounds it.
const std::string bounded_run =
    "run --engine fast --fabric fifo --arbiter fixed-priority --ports 4 --load 0.4 --precision "
    "0.03";
const std::string exact_run =
    "run --engine fast --fabric output --ports 4 --buffer 2 --load 0.8 --precision 0.03";

TEST(Confirmed, LeavesOutAMetricWhoseBandIsWide) {
    const program_run table = crosspoint(
        "run --engine fast --scheduler pim --iterations 2 --ports 8 --pattern diagonal --load 0.9 "
        "--buffer 8 --duration 40000 --require "
        "delay");
    EXPECT_THAT(table.out, HasSubstr("Not confirmed (the model's band is too wide): delay"));
    EXPECT_EQ(table.exit_code, 3);
}

TEST(Confirmed, LeavesOutAMetricThatOnlyMetABound) {
    const program_run table = crosspoint(bounded_run + " --strict");
    EXPECT_EQ(table.exit_code, 0);
    EXPECT_THAT(table.out, HasSubstr("Not confirmed (it only met a bound): delay\n"));
    EXPECT_THAT(table.out, EndsWith("Verdict: pass (throughput only)\n"));

    const json result = json::parse(crosspoint(bounded_run + " --format json").out);
    EXPECT_EQ(result.at("verdict"), "pass");
    EXPECT_EQ(result.at("metrics").at("delay").at("verdict"), "pass");
    EXPECT_EQ(result.at("confirmed"), json::array({"throughput", "loss"}));
    EXPECT_THAT(crosspoint(bounded_run + " --format csv").out,
                HasSubstr(",pass,pass,true,false,false,throughput only,\n"));
}

TEST(Confirmed, TheLastLineNamesAnOverloadAndIsPlainForAWholePass) {
    EXPECT_THAT(crosspoint("run --engine fast --load 0.9").out,
                EndsWith("Verdict: pass (overloaded)\n"));
    EXPECT_THAT(crosspoint(exact_run).out, EndsWith("Verdict: pass\n"));
}

TEST(Require, ExitsWithThreeUnlessEveryMetricIsConfirmed) {
    EXPECT_EQ(crosspoint(exact_run + " --require delay,loss --require queue_mean").exit_code, 0);
    EXPECT_EQ(crosspoint(bounded_run + " --require throughput").exit_code, 0);
    const program_run bounded = crosspoint(bounded_run + " --require throughput,delay");
    EXPECT_EQ(bounded.exit_code, 3);
    EXPECT_THAT(bounded.err, EndsWith("not confirmed: delay\n"));
    EXPECT_EQ(crosspoint("run --engine fast --traffic saturated --require delay").exit_code, 3);
}

TEST(Require, RefusesANameThatIsNoMetricBeforeItRuns) {
    const program_run refused = crosspoint(exact_run + " --require dealy");
    EXPECT_EQ(refused.exit_code, 2);
    EXPECT_EQ(refused.out, "");
    EXPECT_THAT(refused.err, HasSubstr("--require names 'dealy', but the metrics here are delay,"));
}

TEST(Require, HoldsEveryPointOfASweep) {
    const explore::scratch_folder scratch;
    const std::string sweep =
        "sweep --fabric output,fifo --arbiter fixed-priority --ports 4 --load 0.4 --precision 0.03 "
        "--jobs 1 --out " +
        (scratch / "sweep");
    const program_run first = crosspoint(sweep + " --require delay");
    EXPECT_EQ(first.exit_code, 3);
    EXPECT_THAT(first.out, HasSubstr("pass (throughput only)"));
    EXPECT_THAT(first.err, HasSubstr("delay is required, but confirmed at only 1 of 2 points"));
    EXPECT_EQ(crosspoint(sweep + " --require throughput").exit_code, 0);
    EXPECT_THAT(crosspoint(sweep + " --format csv").out,
                HasSubstr(",throughput only,throughput loss,"));
}

TEST(SweepTable, MarksAnInconclusiveValue) {
    const explore::scratch_folder scratch;
    const program_run done = crosspoint(
        "sweep --fabric output --ports 4 --load 0.9 --duration 100,100000 --jobs 1 --out " +
        (scratch / "sweep"));
    EXPECT_THAT(done.out, testing::ContainsRegex("\n100 [^\n]* \\? "));
    EXPECT_THAT(done.out, Not(testing::ContainsRegex("\n100000 [^\n]*\\?")));
}

TEST(SaturatedTraffic, SaysThatItIgnoresTheSharesOfAPattern) {
    const std::string note = "ignores the sizes of the pattern's shares";
    const std::string keys = " --pattern unbalanced --traffic saturated";
    EXPECT_THAT(crosspoint("solve --scheduler islip" + keys).out, HasSubstr(note));
    EXPECT_THAT(
        crosspoint("size --scheduler islip --find iterations --goal throughput>=0.99" + keys).out,
        HasSubstr(note));
    EXPECT_THAT(crosspoint("solve --fabric fifo" + keys).out, Not(HasSubstr(note)));
    EXPECT_THAT(crosspoint("solve --traffic saturated").out, Not(HasSubstr(note)));
}

TEST(SizeForStability, FindsTheGreatestLoadThatIsCarried) {
    const std::string size = "size --find load --goal stable --format json ";
    // A FIFO switch of four ports saturates at 0.6552, which theory knows.
    EXPECT_EQ(json::parse(crosspoint(size + "--fabric fifo --ports 4").out).at("found"), 0.655);
    // Only runs can tell that an unfair arbiter carries no more.
    const json unfair = json::parse(
        crosspoint(size + "--fabric fifo --ports 2 --arbiter fixed-priority --max-duration 1000000")
            .out);
    EXPECT_EQ(unfair.at("size").at("method"), "simulation");
    EXPECT_GT(unfair.at("found"), 0.6);
    EXPECT_LT(unfair.at("found"), 0.75);
    for (const char* keys : {"--buffer 4", "--goal stable>1"}) {
        EXPECT_EQ(crosspoint(size + keys).exit_code, 2) << keys;
    }
}

}  // namespace
}  // namespace crosspoint::cli
