#include <gmock/gmock.h>
#include <unistd.h>
#include <nlohmann/json.hpp>

#include "tests/cli/program.hpp"
#include "tests/explore/scratch_folder.hpp"

namespace crosspoint::cli {
namespace {

using nlohmann::json;
using testing::HasSubstr;
using testing::StartsWith;

std::string uri_decoded(std::string_view text) {
    std::string plain;
    for (std::size_t at = 0; at < text.size(); ++at) {
        const bool escaped = text[at] == '%';
        plain +=
            escaped ? static_cast<char>(std::stoi(std::string(text.substr(at + 1, 2)), nullptr, 16))
                    : text[at];
        at += escaped ? 2 : 0;
    }
    return plain;
}

// CROSSPOINT_BROWSER names a Chromium that is not `chromium` on the PATH.
class reports : public testing::Test {
protected:
    void SetUp() override {
        if (const char* chosen = std::getenv("CROSSPOINT_BROWSER")) browser_ = chosen;
        if (run_tool({"sh", "-c", "command -v \"$0\"", browser_}).exit_code != 0) {
            GTEST_SKIP() << "there is no " << browser_;
        }
    }

    // What report_probe.js saw. Every page must be free of errors and of markup from its data.
    json open(const std::string& file) {
        std::ifstream probe("tests/cli/report_probe.js");
        std::string page = scratch.read(file);
        page.insert(
            page.find("<title>"),
            "<script>" + std::string(std::istreambuf_iterator<char>(probe), {}) + "</script>");
        std::vector<std::string> words{browser_,
                                       "--headless",
                                       "--disable-gpu",
                                       "--disable-quic",
                                       "--no-first-run",
                                       "--disable-background-networking",
                                       "--disable-component-update",
                                       "--disable-sync",
                                       "--disable-dev-shm-usage",
                                       "--host-resolver-rules=MAP * ~NOTFOUND",
                                       "--user-data-dir=" + scratch / "profile",
                                       "--dump-dom",
                                       "file://" + scratch.write("probed.html", page)};
        if (geteuid() == 0) words.emplace_back("--no-sandbox");
        const program_run ran = run_tool(words);
        const std::size_t start = ran.out.find("[seen]");
        if (start == std::string::npos) throw std::runtime_error("the browser failed: " + ran.err);
        json seen = json::parse(
            uri_decoded(ran.out.substr(start + 6, ran.out.find("[/seen]") - start - 6)));
        EXPECT_EQ(seen["errors"].dump(), "[]");
        EXPECT_EQ(seen["injected"], 0);
        EXPECT_EQ(seen["scrolls_sideways"], false);
        for (const auto& [title, chart] : seen["charts"].items())
            EXPECT_GT(chart["coloured_pixels"], 200) << title;
        return seen;
    }

    explore::scratch_folder scratch;
    const std::string markup =
        "=</script><em>REPORT_DATA</em><img src=x onerror=fail()><!--<script>";

private:
    std::string browser_ = "chromium";
};

TEST_F(reports, draw_a_sweep_and_keep_its_names_as_text) {
    const std::string matrix = scratch.write("<img src=x>.csv", "0.5,0.5\n0.5,0.5\n");
    run_program({"sweep", "--name", markup, "--fabric", "output", "--ports", "2", "--buffer", "1,2",
                 "--load", "0.5:0.9:0.2", "--pattern", "matrix", "--matrix", matrix, "--duration",
                 "50000", "--out", scratch / "out"});
    ASSERT_EQ(crosspoint("report " + scratch / "out").out, scratch / "out/report.html\n");
    json seen = open("out/report.html");

    EXPECT_EQ(seen["title"], markup);
    EXPECT_EQ(seen["rows"], 6);
    EXPECT_THAT(seen["command"].get<std::string>(),
                HasSubstr("--buffer 1 --load 0.5 --pattern matrix --matrix '" + matrix));
    for (const char* metric : {"Throughput", "Delay", "Loss"}) {
        EXPECT_EQ(seen["charts"][metric]["x"], "load (cells per input per slot)");
        EXPECT_EQ(seen["charts"][metric]["simulated"], 6);
        EXPECT_EQ(seen["charts"][metric]["theory"], 6);
        EXPECT_TRUE(seen["charts"].contains(metric + std::string(" by pair")));
        EXPECT_EQ(seen["against_first_key"][metric]["x"], "buffer (cells)");
    }
    EXPECT_EQ(seen["charts"]["Loss"]["scale"], "logarithmic");
    EXPECT_TRUE(seen["charts"].contains("Delay distribution"));

    EXPECT_THAT(seen["downloads"]["throughput.png"].get<std::string>(),
                StartsWith("data:image/png;base64,iVBOR"));
    const json point = json::parse(scratch.read("out/points/00000.json"));
    EXPECT_THAT(
        seen["downloads"]["throughput.csv"].get<std::string>(),
        HasSubstr("\nbuffer 1,0.5," +
                  point["result"]["metrics"]["throughput"]["simulated"].dump().substr(0, 7)));
}

TEST_F(reports, make_charts_for_a_paper) {
    run_program({"sweep", "--name", markup, "--fabric", "output", "--ports", "4", "--buffer", "32",
                 "--line-rate", "25G", "--load", "0.1,0.5,0.95,0.99", "--duration", "20000",
                 "--out", scratch / "out"});
    const std::string report = "report " + scratch / "out" + " --svg " + scratch / "svg";
    ASSERT_EQ(crosspoint(report + " --chart queue_mean --x-range 0.9:1").exit_code, 0);
    EXPECT_THAT(scratch.read("svg/queue-mean.svg"),
                testing::AllOf(HasSubstr(">queue mean (cells)</text>"), HasSubstr(">0.92</text>"),
                               HasSubstr(">exact</text>")));
    EXPECT_THAT(crosspoint(report + " --y-range 3:1").err, HasSubstr("must be LOW:HIGH"));

    json seen = open("out/report.html");
    const json& throughput = seen["charts"]["Throughput"];
    EXPECT_EQ(throughput["x_labels"], json({"0.1", "0.5", "0.99"}));
    EXPECT_EQ(throughput["second_axis"], "Gb/s");
    EXPECT_GT(seen["charts"]["Delay"]["hollow"], 0);
    EXPECT_THAT(seen["text"].get<std::string>(), HasSubstr("pass (throughput"));
    EXPECT_NEAR(seen["zoomed"]["x_range"][0], 0.545, 0.01);
    EXPECT_EQ(seen["unzoomed"]["x_range"], throughput["x_range"]);
    EXPECT_THAT(seen["downloads"]["throughput.svg"].get<std::string>(),
                HasSubstr(">load (cells per input per slot)</text>"));
}

TEST_F(reports, plot_the_occupancy_under_a_trace) {
    crosspoint("run examples/trace.toml --report " + scratch / "run.html");
    json seen = open("run.html");
    EXPECT_EQ(seen["charts"]["Occupancy over time"]["second_axis"], "KiB");
    EXPECT_THAT(seen["text"].get<std::string>(), HasSubstr("is the time, in ns"));
}

TEST_F(reports, draw_a_single_run) {
    ASSERT_EQ(run_program({"run", "--name", markup, "--ports", "3", "--duration", "5000",
                           "--report", scratch / "run.html"})
                  .exit_code,
              0);
    json seen = open("run.html");
    EXPECT_EQ(seen["title"], markup);
    EXPECT_TRUE(seen["charts"].contains("Delay tail") && seen["charts"].contains("Delay by pair"));
    EXPECT_THAT(seen["text"].get<std::string>(), HasSubstr("Measured 5,000"));
}

TEST_F(reports, set_sweeps_against_a_study) {
    std::filesystem::copy("tests/explore/sweep-format-1", scratch / "old",
                          std::filesystem::copy_options::recursive);
    const std::string study = scratch.write("study.toml", "title = '" + markup + R"('
        [[section]]
        sweep = "old"
        metrics = ["delay"]
        [[section]]
        sweep = "old"
        metrics = ["throughput"]
        where = { queues = 2 }
        claim = [{ text = "<em>Lossless</em>", metric = "loss", most = 1e-9 }]
        [[section.printed]]
        label = "<em>Table</em>"
        metric = "throughput"
        of = "simulated"
        rows = { queues = [2] }
        columns = { load = [0.3, 0.6] }
        values = ["0.30 0.20"])");
    EXPECT_THAT(run_program({"report", scratch / "", "--study", study}).out,
                StartsWith("does not hold"));
    json seen = open("report.html");
    EXPECT_EQ(seen["charts"]["Throughput"]["printed"], 2);
    for (const char* text : {"<em>Lossless</em>\tdoes not hold", "1 of 2 agree", "error: 2"}) {
        EXPECT_THAT(seen["text"].get<std::string>(), HasSubstr(text));
    }
}

}  // namespace
}  // namespace crosspoint::cli
