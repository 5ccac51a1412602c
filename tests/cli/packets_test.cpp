// Packet latency, occupancy and the log, against each other and against a naive switch.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <sstream>

#include "tests/cli/results.hpp"
#include "tests/explore/scratch_folder.hpp"

namespace crosspoint::cli {
namespace {

using logged_row = std::map<std::string, std::string>;

std::vector<logged_row> rows_in(const std::string& csv) {
    std::istringstream lines(csv);
    std::vector<std::string> names;
    std::vector<logged_row> rows;
    for (std::string line; std::getline(lines, line);) {
        std::istringstream fields(line + ',');
        std::vector<std::string> values;
        for (std::string field; std::getline(fields, field, ',');) values.push_back(field);
        if (names.empty()) {
            names = values;
            continue;
        }
        logged_row& row = rows.emplace_back();
        for (std::size_t at = 0; at < names.size(); ++at) row[names[at]] = values.at(at);
    }
    return rows;
}

// A slot is a second.
std::string drawn_trace(unsigned ports, unsigned seed) {
    std::string text = "time,input,output,length\n";
    std::uint64_t state = seed;
    const auto below = [&](unsigned limit) {
        state = state * 6364136223846793005 + 1442695040888963407;
        return static_cast<unsigned>(state >> 33) % limit;
    };
    for (unsigned packet = 0; packet < 600; ++packet) {
        const unsigned input = below(ports);
        const unsigned output = below(ports);
        text += fmt::format("{},{},{},{}\n", packet * 5 / ports, input, output, 1 + below(400));
    }
    return text;
}

TEST(PacketLatency, IncludesTheWaitForTheLine) {
    const auto found = result_of(
        "run --fabric output --ports 2 --traffic trace --trace tests/files/burst/a.csv --line-rate "
        "10G");
    EXPECT_EQ(simulated_in(found, "delay"), 0);
    EXPECT_NEAR(
        simulated_in(found, "packet_latency") * found["units"]["slot_seconds"].get<double>(), 61e-6,
        1e-6);
}

// The metrics come from departures alone, and the log from following each cell.
TEST(PacketLatency, IsThatOfTheLogOnEveryFabric) {
    explore::scratch_folder scratch;
    for (const unsigned ports : {1, 3, 70}) {
        const std::string trace = scratch.write("trace.csv", drawn_trace(ports, ports));
        for (const char* fabric :
             {"output", "output --buffer 2", "voq --buffer 3", "fifo --buffer 4",
              "voq --speedup 2 --buffer 2 --output-buffer 1", "load-balanced --buffer 1",
              "voq --buffer 1 --flow-control backpressure"}) {
            SCOPED_TRACE(fmt::format("{} with {} ports", fabric, ports));
            const auto found =
                result_of(fmt::format("run --engine fast --ports {} --fabric {} --traffic trace "
                                      "--trace {} --line-rate 512 --log {}",
                                      ports, fabric, trace, scratch / "log.csv"));
            double whole = 0;
            double latencies = 0;
            const std::vector<logged_row> rows = rows_in(scratch.read("log.csv"));
            ASSERT_EQ(rows.size(), 600U);
            for (const logged_row& row : rows) {
                if (row.at("fate") != "delivered") continue;
                whole += 1;
                latencies += std::stod(row.at("latency"));
            }
            EXPECT_NEAR(simulated_in(found, "packet_latency"), latencies / whole, 1e-9);
            EXPECT_NEAR(simulated_in(found, "packet_loss"), 1 - whole / 600, 1e-12);
        }
    }
}

TEST(PacketLatency, OfFixedPacketsOnOnePortIsTheirLength) {
    for (const char* buffer : {"unlimited", "4"}) {
        const auto found = result_of(fmt::format(
            "run --ports 1 --traffic packets --lengths fixed --packet-length 7 --load 0.6 --buffer "
            "{} --duration 200000 --engine fast",
            buffer));
        EXPECT_NEAR(simulated_in(found, "packet_latency"), 6, 1e-3);
        EXPECT_NEAR(simulated_in(found, "throughput"), 0.6,
                    4.5 * found["metrics"]["throughput"]["stderr"].get<double>() + 1e-12);
    }
}

TEST(FixedPackets, AreNotHeldToOraclesOfGeometricOnes) {
    for (const char* fabric : {"output", "output --buffer 8", "load-balanced --buffer 2", "voq",
                               "fifo", "mctg --channels 2 --outputs 2"}) {
        for (const char* lengths : {"fixed --packet-length 6", "imix"}) {
            const auto found = result_of(fmt::format(
                "run --engine fast --ports 4 --load 0.45 --duration 200000 --traffic packets "
                "--fabric {} --lengths {}",
                fabric, lengths));
            EXPECT_NE(found["verdict"], "fail") << fabric << ' ' << lengths;
        }
    }
}

TEST(Occupancy, IsThatOfLindleysRecursion) {
    constexpr unsigned ports = 3;
    explore::scratch_folder scratch;
    const auto found = result_of(fmt::format(
        "run --fabric output --ports 3 --traffic trace --trace {} --line-rate 512 --log {}",
        scratch.write("trace.csv", drawn_trace(ports, 9)), scratch / "log.csv"));
    const std::size_t slots = found["run"]["duration"];
    std::vector<std::vector<int>> arrivals(ports, std::vector<int>(slots));
    for (const logged_row& row : rows_in(scratch.read("log.csv"))) {
        for (int cell = 0; cell < std::stoi(row.at("cells")); ++cell) {
            ++arrivals[std::stoi(row.at("output"))].at(std::stoi(row.at("started")) + cell);
        }
    }
    const std::size_t step = found["timelines"]["fullest_output"]["step"];
    std::vector<double> timeline((slots + step - 1) / step);
    for (unsigned output = 0; output < ports; ++output) {
        double queue = 0;
        double area = 0;
        double peak = 0;
        for (std::size_t slot = 0; slot < slots; ++slot) {
            queue = std::max(0.0, queue + arrivals[output][slot] - 1);
            area += queue;
            peak = std::max(peak, queue);
            timeline[slot / step] = std::max(timeline[slot / step], queue);
        }
        EXPECT_EQ(found["outputs"][output]["figures"]["queue_max"], peak);
        EXPECT_DOUBLE_EQ(found["outputs"][output]["figures"]["queue_mean"], area / slots);
    }
    EXPECT_EQ(found["timelines"]["fullest_output"]["values"], nlohmann::json(timeline));
    const double longest = *std::max_element(timeline.begin(), timeline.end());
    EXPECT_EQ(found["figures"]["queue_max"], longest);
    EXPECT_EQ(found["figures"]["delay_max"], longest);
}

TEST(Extremes, AreThoseOfTheLog) {
    explore::scratch_folder scratch;
    for (const std::string fabric : {"fifo", "unslotted"}) {
        const auto found = result_of(
            "run --ports 3 --load 0.6 --buffer 5 --warmup 0 --duration 3000 --detail --fabric " +
            fabric + " --log " + scratch / "log.csv");
        std::vector<double> delays;
        std::map<std::string, std::uint64_t> fates;
        for (const logged_row& row : rows_in(scratch.read("log.csv"))) {
            ++fates[row.at("fate")];
            if (row.at("fate") == "delivered") delays.push_back(std::stod(row.at("latency")));
        }
        double squares = 0;
        for (const double delay : delays)
            squares += std::pow(delay - simulated_in(found, "delay"), 2);
        EXPECT_EQ(found["counts"]["delivered"], fates["delivered"]);
        EXPECT_EQ(found["counts"]["lost"], fates["lost"]);
        EXPECT_NEAR(found["figures"]["delay_max"], *std::max_element(delays.begin(), delays.end()),
                    1e-6);
        EXPECT_NEAR(found["figures"]["delay_deviation"], std::sqrt(squares / delays.size()), 0.01);
        EXPECT_EQ(found["figures"]["queue_max"], 5);
        EXPECT_EQ(found["inputs"][0]["figures"]["queue_max"], 5);
    }
}

}  // namespace
}  // namespace crosspoint::cli
