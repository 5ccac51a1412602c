#include "tests/cli/results.hpp"
#include "tests/explore/scratch_folder.hpp"

namespace crosspoint::cli {
namespace {

using testing::AllOf;
using testing::ContainsRegex;
using testing::HasSubstr;

const std::string incast =
    " --fabric output --ports 11 --traffic trace --trace tests/files/incast/a.csv --line-rate 25G";

TEST(Units, AreTakenWhereverARateASizeOrATimeIs) {
    const auto found = result_of(
        "solve --traffic packets --line-rate 10Gb/s --cell-size 0.125KiB --buffer 2MB --load 2.5G "
        "--packet-length 1500B --warmup 1024ns --duration 1025ns");
    const auto& keys = found["scenario"];
    EXPECT_EQ(keys["line-rate"], 1e10);
    EXPECT_EQ(keys["buffer"], 15625);
    EXPECT_EQ(keys["load"], 0.25);
    EXPECT_EQ(keys["packet-length"], 12);
    EXPECT_EQ(keys["warmup"], 10);
    EXPECT_EQ(keys["duration"], 11);
    EXPECT_DOUBLE_EQ(found["units"]["slot_seconds"], 102.4e-9);
    EXPECT_EQ(result_of("solve --buffer 1000B")["scenario"]["buffer"], 15);
    EXPECT_FALSE(result_of("solve").contains("units"));
    const std::string unslotted =
        "solve --fabric unslotted --ports 2 --line-rate 1G --duration 1ms";
    EXPECT_EQ(result_of(unslotted + " --packet-size 1250B")["scenario"]["duration"], 100);
    EXPECT_THAT(refusal_by(unslotted), HasSubstr("needs a `packet-size`"));
}

TEST(Units, AreRefusedWhereTheyAreAmbiguousOrDoNotFit) {
    const std::pair<std::string, const char*> cases[] = {
        {"--buffer 64K", "a size is written like"},
        {"--buffer 64kb", "a size is written like"},
        {"--buffer 32B", "'32B' comes to 0"},
        {"--buffer 1us --line-rate 1G", "a size is written like"},
        {"--duration 1ms", "needs a `line-rate`"},
        {"--line-rate 25GB", "a rate is written like"},
        {"--line-rate 10G --load 25G", "comes to 2.5"},
        {"--fabric unslotted --buffer 1KiB", "it counts packets"}};
    for (const auto& [words, cause] : cases)
        EXPECT_THAT(refusal_by("solve " + words), HasSubstr(cause));
}

TEST(Units, AreNamedInEveryTable) {
    EXPECT_THAT(crosspoint("solve --fabric output").out, ContainsRegex("delay +[0-9.]+ +slots"));
    EXPECT_THAT(crosspoint("run" + incast).out,
                AllOf(HasSubstr("141.6 µs"), HasSubstr("A slot of 64 bytes lasts 20.48 ns"),
                      HasSubstr("output 0, with a mean of 6912 cells (432 KiB) and a peak of 13824 "
                                "cells (864 KiB)")));
}

TEST(Units, GoIntoTheRangesOfASweep) {
    explore::scratch_folder scratch;
    const std::string sweep =
        "sweep --method solve --jobs 1 --fabric output --line-rate 25G --out ";
    const program_run ran =
        crosspoint(sweep + scratch / "a" + " --buffer 256B:1KiB:x2 --load 5G:10G:5G");
    EXPECT_THAT(ran.out, ContainsRegex("1024B +10G .* 10 Gb/s .* ns"));
    EXPECT_EQ(
        nlohmann::json::parse(scratch.read("a/points/00005.json"))["result"]["scenario"]["buffer"],
        16);
    EXPECT_THAT(refusal_by(sweep + scratch / "b" + " --buffer 4:1KiB:x2"), HasSubstr("one kind"));
}

TEST(Units, GoIntoGoals) {
    const std::string size = "size --fabric output --find load --goal ";
    EXPECT_EQ(result_of(size + "delay<=102.4ns --line-rate 10G")["found"],
              result_of(size + "delay<=2")["found"]);
    EXPECT_THAT(refusal_by(size + "delay<=2us"), HasSubstr("`line-rate`"));
    EXPECT_THAT(refusal_by(size + "loss<=2us"), HasSubstr("does not suit"));
}

TEST(SizingOnATrace, IsExact) {
    const auto found = result_of("size --find buffer --goal loss<=0" + incast);
    EXPECT_EQ(found["found"], 13824);
    EXPECT_EQ(found["found_bytes"], 884736);
    EXPECT_EQ(found["size"]["method"], "exact");
    EXPECT_EQ(found["size"]["neighbour"]["value"], 13823);
    EXPECT_EQ(found["verdict"], "pass");
    // Each cell less of buffer loses one more of the 15,360.
    EXPECT_EQ(result_of("size --find buffer --goal loss<=0.1" + incast)["found"], 13824 - 1536);
    EXPECT_EQ(crosspoint("size --find buffer --goal loss<=0,delay_max<=200us" + incast).exit_code,
              1);
}

}  // namespace
}  // namespace crosspoint::cli
