#include <fmt/core.h>
#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include "tests/cli/program.hpp"
#include "tests/traffic/capture_writer.hpp"
#include "tests/traffic/scratch_file.hpp"

namespace crosspoint::cli {
namespace {

using nlohmann::json;
using testing::HasSubstr;
using traffic::scratch_file;

json json_of(std::vector<std::string> arguments) {
    arguments.insert(arguments.end(), {"--format", "json"});
    const program_run ran = run_program(arguments);
    EXPECT_EQ(ran.exit_code, 0) << ran.err;
    return json::parse(ran.out);
}

// Windows of 10 ms with 1 packet, and 3 more for each of three square waves that is high.
std::string bursty_trace() {
    std::string text;
    for (int window = 0; window < 8000; ++window) {
        const int packets = 1 + 3 * (window % 2 + window / 10 % 2 + window / 160 % 2);
        for (int packet = 0; packet < packets; ++packet)
            text += fmt::format("{}e-4 100\n", 100 * window + packet);
    }
    return text;
}

TEST(Fit, WritesSelfSimilarTrafficThatRunAccepts) {
    const scratch_file trace(bursty_trace());
    const scratch_file scenario("", ".toml");
    const json fit = json_of({"fit", trace.path(), "--line-rate", "1e6", "--out", scenario.path()});
    EXPECT_EQ(fit["window"], 0.01);
    EXPECT_NEAR(fit["rate"], 550, 2);
    // The waves are orthogonal, with equal variances and lag-1 correlations of 1 - 2 / half a
    // period.
    EXPECT_NEAR(fit["correlation"], (-1 + 0.8 + 158.0 / 160) / 3, 0.002);

    const json keys =
        json_of({"run", scenario.path(), "--duration", "100", "--warmup", "0"})["scenario"];
    EXPECT_EQ(keys["traffic"], "self-similar");
    EXPECT_NEAR(keys["load"], fit["rate"].get<double>() * 800 / 1e6, 1e-6);
    EXPECT_NEAR(keys["hurst"][0], fit["hurst"], 0.0005);
    EXPECT_NEAR(keys["correlation"][0], fit["correlation"], 0.0005);
    EXPECT_THAT(
        run_program({"fit", trace.path(), "--line-rate", "1e3", "--out", scenario.path()}).err,
        HasSubstr("--line-rate is below"));
}

TEST(Fit, WritesAReplayOfATraceThatIsTooShortWhateverItsName) {
    for (const char* text : {"0,0,20,64\n1,3,1,65\n2,3,1,1\n", "5,0,20,256\n"}) {
        const scratch_file trace(text, " \"é\\\nload = 1.csv");
        const scratch_file scenario("", ".toml");
        const json fit =
            json_of({"fit", std::filesystem::relative(trace.path()), "--out", scenario.path()});
        EXPECT_TRUE(fit["hurst"].is_null());
        EXPECT_THAT(fit["warnings"][0].get<std::string>(), HasSubstr("replays the trace"));
        EXPECT_EQ(json_of({"run", scenario.path()})["counts"]["delivered"], 4);
    }
}

TEST(Fit, EveryFormatHasTheCountsAndThePadding) {
    const scratch_file trace("0 64\n2 65\n");
    const std::string command = "fit " + trace.path().string() + " --cell-size 64 --header 4";
    EXPECT_THAT(crosspoint(command).out,
                testing::AllOf(testing::ContainsRegex("bytes +129\n"),
                               testing::ContainsRegex("\n4 +65 +4.5 +0.5 +1.070 +best")));
    EXPECT_THAT(crosspoint(command + " --format csv").out,
                testing::AllOf(testing::StartsWith("packets,bytes,seconds,rate,"),
                               HasSubstr("\n2,129,2.0,1.0,"), HasSubstr(",4,64,37.5,33.5,")));
    const json fit = json::parse(crosspoint(command + ",8 --format json").out);
    EXPECT_EQ(fit["packets"], 2);
    EXPECT_EQ(fit["padding"].size(), 4U);
    EXPECT_EQ(fit["padding"][2]["overhead_mean"], 43.5);
}

TEST(Fit, DamageGetsAWarningOrAnErrorFromFitAndRun) {
    const std::string capture = traffic::capture_writer()
                                    .pcap_header(1)
                                    .pcap_packet(2, 0, 60, "a")
                                    .pcap_packet(1, 0, 60, "b")
                                    .pcap_packet(3, 0, 60, "cut")
                                    .bytes;
    const scratch_file damaged(capture.substr(0, capture.size() - 1), ".pcap");
    const scratch_file empty("", ".pcap");
    for (const std::string command : {"fit ", "run --traffic trace --trace "}) {
        const program_run warned = crosspoint(command + damaged.path().string());
        EXPECT_EQ(warned.exit_code, 0);
        EXPECT_THAT(warned.err,
                    testing::AllOf(HasSubstr("truncated after packet 2"),
                                   HasSubstr("packet 2: the timestamp steps back by 1 s")));
        const program_run refused = crosspoint(command + empty.path().string());
        EXPECT_EQ(refused.exit_code, 2);
        EXPECT_THAT(refused.err, HasSubstr("the file is empty"));
    }
}

TEST(Fit, RefusesBadOptionsAndLeavesTheTraceAlone) {
    const scratch_file trace("0 64\n2 65\n");
    const std::string name = trace.path().string();
    const std::vector<std::pair<std::string, std::string>> cases{
        {"--out " + name, "--out would overwrite"},
        {"--out " + name + "/x.toml", "cannot write " + name},
        {"--window 0", "--window must be"},
        {"--window 1e-300", "too short"},
        {"--cell-size 64.5", "--cell-size takes whole bytes"},
        {"--load 0.5 --line-rate 1e9", "not both"}};
    for (const auto& [options, message] : cases) {
        const program_run ran = crosspoint(fmt::format("fit {} {}", name, options));
        EXPECT_EQ(ran.exit_code, 2) << options;
        EXPECT_THAT(ran.err, HasSubstr(message));
    }
    EXPECT_EQ(std::filesystem::file_size(trace.path()), 10U);
}

}  // namespace
}  // namespace crosspoint::cli
