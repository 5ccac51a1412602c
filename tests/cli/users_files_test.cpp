// Files as users' tools write them, each beside one that says the same in the plainest way.

#include <fmt/core.h>

#include <csignal>

#include "tests/cli/results.hpp"
#include "tests/explore/scratch_folder.hpp"

namespace crosspoint::cli {
namespace {

using testing::AllOf;
using testing::HasSubstr;

nlohmann::json replay_of(const std::string& file, const std::string& more = "") {
    return result_of(
        "run --engine fast --fabric output --ports 16 --traffic trace --load 0.2 --trace "
        "tests/files/" +
        file + more);
}

const std::string three_ports = "run --engine fast --fabric output --ports 3 --duration 20000 ";

TEST(UsersTraces, FindAddressesUnderAnyCaptureHeader) {
    for (const char* file : {"a.erf.pcap", "c.ppi.pcap", "e.cisco-in-type-50.pcap"}) {
        const auto found = replay_of(std::string("link-no-addresses/") + file);
        EXPECT_NEAR(simulated_in(found, "delay"), 25.5, 0.05) << file;
        EXPECT_THAT(found["readings"].dump(), HasSubstr("all 60 packets have an input"));
    }
}

TEST(UsersTraces, LeaveCaptureHeadersOutOfTheLength) {
    EXPECT_EQ(result_of("fit tests/files/wire-length/a.erf.pcap")["bytes"], 4410);
    EXPECT_EQ(result_of("fit tests/files/wire-length/b.radiotap.pcap")["bytes"], 5490);
    EXPECT_EQ(result_of("fit tests/files/wire-length/b.reference-no-radiotap.pcap")["bytes"], 5490);
}

TEST(UsersTraces, GiveAHostOnePortInACaptureAndItsExport) {
    for (const std::string name : {"host-port-differs/a", "host-port-differs/b"}) {
        EXPECT_EQ(replay_of(name + ".pcap")["digest"], replay_of(name + ".txt")["digest"]);
    }
}

TEST(UsersTraces, ReadTsharksFields) {
    const auto with_icmp = replay_of("tshark-fields/a.txt");
    EXPECT_THAT(with_icmp["readings"].dump(),
                AllOf(HasSubstr("is 10.0.0.6"), testing::Not(HasSubstr("10.0.0.6,10"))));
    EXPECT_THAT(with_icmp["warnings"].dump(), HasSubstr("of 60 rows, so it is drawn at random"));
    // The rows without an address are ARP. With their MAC addresses, the export is the capture.
    const auto reference = replay_of("tshark-fields/a.reference.pcap");
    EXPECT_NEAR(simulated_in(reference, "delay"), 21.55, 0.01);
    EXPECT_EQ(replay_of("tshark-fields/a.with-eth.txt")["digest"], reference["digest"]);
    const auto dated = replay_of("tshark-fields/c.txt");
    EXPECT_EQ(dated["digest"], replay_of("tshark-fields/e.csv")["digest"]);
    EXPECT_THAT(replay_of("tshark-fields/f.txt")["readings"].dump(),
                AllOf(HasSubstr("all 7 packets have"), HasSubstr("02:00:00:00:00:ff")));
    const auto by_ip = result_of("fit tests/files/tshark-fields/d.txt");
    EXPECT_EQ(by_ip["bytes"], 46 + 100 + 46 + 46 + 56 + 100);
    EXPECT_THAT(by_ip["warnings"].dump(),
                AllOf(HasSubstr("export frame.len"), HasSubstr("left out")));
}

TEST(UsersTraces, NameBothReadingsOfGaps) {
    const std::string fit = "fit tests/files/delta-times/a.csv";
    EXPECT_THAT(refusal_by(fit), HasSubstr("set `trace-columns` to gap=2 or to time=2"));
    EXPECT_NEAR(result_of(fit + " --trace-columns gap=Time")["seconds"], 0.005933, 1e-12);
    EXPECT_THAT(result_of(fit + " --trace-columns time=2")["warnings"].dump(), HasSubstr("sorted"));
}

TEST(UsersFiles, DoNotTakeAnAddressForANumber) {
    EXPECT_THAT(replay_of("ipv4-as-number/a.csv")["readings"].dump(), HasSubstr("192.168.100.200"));
    EXPECT_THAT(result_of(three_ports + "--pattern matrix --matrix "
                                        "tests/files/ipv4-as-number/c.matrix.csv")["readings"]
                    .dump(),
                HasSubstr("2 is '192.168.100.103'"));
}

TEST(UsersMatrices, KeepTheirOrderAndMatchColumnsByName) {
    const auto run = [](const char* file) {
        return result_of(three_ports +
                         "--input-loads 0.6,0.3,0.1 --pattern matrix --matrix "
                         "tests/files/matrix-labels/" +
                         file);
    };
    const auto reference = run("reference.csv");
    // Two inputs with loads p and q give an output a total delay of pq / (1 - p - q) in each slot.
    const auto waited = [](double p, double q) { return p * q / (1 - p - q); };
    EXPECT_NEAR(reference["metrics"]["delay"]["oracle"]["value"],
                waited(0.03, 0.05) + waited(0.06, 0.05) + waited(0.54, 0.27), 1e-9);
    EXPECT_EQ(run("a.csv")["digest"], reference["digest"]);
    EXPECT_EQ(run("c.csv")["digest"], reference["digest"]);
    EXPECT_THAT(run("a.csv")["readings"].dump(),
                HasSubstr("port 0 is '10.0.1.7', 1 is '10.0.2.5'"));
}

TEST(UsersMatrices, MayHoldRatesIdleInputsAndBlanks) {
    const std::string folder = "tests/files/matrix-rates/";
    const auto throughput = [](const std::string& words) -> double {
        const auto found = result_of(three_ports + words);
        EXPECT_EQ(found["verdict"], "pass") << words;
        return found["metrics"]["throughput"]["oracle"]["value"];
    };
    EXPECT_NEAR(throughput("--line-rate 100G --rates " + folder + "a.csv"), 0.945 / 3, 1e-12);
    EXPECT_NEAR(throughput("--load 0.85 --rates " + folder + "a.csv"), 0.63, 1e-12);
    EXPECT_NEAR(throughput("--load 0.6 --pattern matrix --matrix " + folder + "c.csv"), 0.4, 1e-12);
    EXPECT_NEAR(throughput("--pattern matrix --matrix " + folder + "d.csv"), 0.5, 1e-12);
    EXPECT_THAT(refusal_by(three_ports + "--pattern matrix --matrix " + folder + "a.csv"),
                HasSubstr("give the file as `rates`"));
    EXPECT_THAT(refusal_by(three_ports + "--rates " + folder + "a.csv"),
                HasSubstr("need a `line-rate`"));
    EXPECT_THAT(refusal_by(three_ports + "--line-rate 25G --rates " + folder + "a.csv"),
                HasSubstr("a.csv:2: the row sums to 42.5 Gb/s"));
    EXPECT_THAT(refusal_by(three_ports + "--line-rate 25G --rates " + folder + "c.csv"),
                HasSubstr("name the unit"));
}

TEST(UsersMatrices, AreRefusedByLineAndCause) {
    explore::scratch_folder scratch;
    const std::pair<const char*, const char*> cases[] = {
        {"0.5,0.5\n\n0.5,0.4\n", ":3: the row sums to 0.9"},
        {"1.5,-0.5\n0.5,0.5\n", ":1: the value -0.5 is negative"},
        {"1,0,0\n0,1,0\n", "2 rows of 3 values, but `ports` is 2 and there are 2 outputs"},
        {"1,0\n", "1 rows of 2 values"},
        {"0.5,0.5\n,1\n", ":2: the value (column 1) is missing"},
        {"0,0\n1,0\n", "this traffic sends from every input"}};
    for (const auto& [text, cause] : cases) {
        EXPECT_THAT(refusal_by("solve --ports 2 --traffic saturated --pattern matrix --matrix " +
                               scratch.write("m.csv", text)),
                    HasSubstr(cause));
    }
}

TEST(UsersSizes, AreTheMixThatTheyDescribe) {
    const std::pair<const char*, const char*> cases[] = {{"a.txt", "50x64+10x576+40x1500"},
                                                         {"c.txt", "20x100+50x1000+30x9000"},
                                                         {"d.txt", "2x64+1x576+1x1500"}};
    for (const std::string fabric : {"unslotted", "output --traffic packets"}) {
        const std::string run =
            "run --engine fast --ports 4 --load 0.4 --duration 20000 --fabric " + fabric;
        for (const auto& [file, mix] : cases) {
            EXPECT_EQ(result_of(run + " --lengths-from tests/files/lengths-cdf/" + file)["digest"],
                      result_of(run + " --lengths " + mix)["digest"]);
        }
    }
}

TEST(UsersSizes, TakeTheirUnitFromAKey) {
    explore::scratch_folder scratch;
    const std::string run = "run --engine fast --ports 4 --traffic packets --duration 2000 ";
    const std::string file =
        "--lengths-from " + scratch.write("s.csv", "size_packets,cdf\n1,0.5\n3,1\n");
    EXPECT_THAT(refusal_by(run + file), HasSubstr("the sizes are in 'packets'"));
    EXPECT_EQ(result_of(run + file + " --lengths-unit 100B")["digest"],
              result_of(run + "--lengths 1x100+1x300")["digest"]);
}

TEST(UsersFiles, ForReadmemhAreReplacedOnlyByARunThatEnds) {
    explore::scratch_folder scratch;
    scratch.write("grants.hex", "old");
    const std::string run = "run --engine fast --ports 2 --warmup 0 --readmemh " + scratch / ".";
    crosspoint(run + " --duration 1e11", delayed_signal{SIGKILL, std::chrono::milliseconds(300)});
    EXPECT_EQ(scratch.read("grants.hex"), "old");
    EXPECT_EQ(crosspoint(run + " --duration 100").exit_code, 0);
    EXPECT_THAT(scratch.read("grants.hex"), testing::StartsWith("// Grants"));
}

TEST(UsersTraces, SayWhenAPriorityIsNotUsed) {
    explore::scratch_folder scratch;
    const std::string file =
        scratch.write("t.csv", "time,in,out,len,prio\n0,0,1,64,3\n1,1,0,64,0\n");
    EXPECT_THAT(result_of("run --ports 2 --traffic trace --trace " + file)["warnings"].dump(),
                HasSubstr("('prio') is not used"));
}

TEST(Suggestions, KnowWhatPeopleCallThings) {
    const std::pair<const char*, const char*> cases[] = {
        {"--fabric oq", "did you mean 'output'?"},
        {"--scheduler MWM", "did you mean 'maximum-weight'?"},
        {"--burst 8", "'--traffic packets', whose bursts last `packet-length`"},
        {"--traffic bursty", "'packets'"},
        {"--traffic on-off", "'packets'"},
        {"--traffic poisson", "with 'fabric = unslotted'"},
        {"--poisson", "with '--fabric unslotted'"},
        {"--fabric islip", "'scheduler = islip'"},
        {"--bandwidth 25G", "'--line-rate'"},
        {"--fabric vqo", "'voq'"}};
    for (const auto& [words, hint] : cases) {
        EXPECT_THAT(refusal_by(fmt::format("run {}", words)), HasSubstr(hint));
    }
}

}  // namespace
}  // namespace crosspoint::cli
