#include "traffic/trace/replay.hpp"

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <set>

#include "tests/traffic/scratch_file.hpp"

namespace crosspoint::traffic {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

std::vector<cell> all_cells(const replay_plan& plan) {
    const auto source = replay_cells(plan);
    cell_list cells;
    for (std::uint64_t slot = 0; !source->exhausted(); ++slot) source->emit(slot, {}, cells);
    return {cells.begin(), cells.end()};
}

std::vector<packet_arrival> all_packets(const replay_plan& plan) {
    const auto source = replay_packets(plan);
    std::vector<packet_arrival> packets;
    while (const auto packet = source->next()) packets.push_back(*packet);
    return packets;
}

replay_settings settings_for(const scratch_file& file, unsigned ports) {
    return {.trace = file.path(), .destinations = pattern::uniform(ports, ports), .load = 0.5};
}

TEST(Replay, CutsPacketsIntoBackToBackCellsThatWaitForTheLine) {
    const scratch_file file("7.000,0,1,129\n7.001,0,0,64\n7.0019,1,0,1\n7.009,1,1,65\n");
    replay_settings settings = settings_for(file, 2);
    settings.cell_bytes = 64;
    settings.line_rate = 64 * 8 * 1000;  // A slot is a millisecond.
    EXPECT_THAT(all_cells(plan_replay(settings)),
                ElementsAre(cell(0, 0, 1, cell::first), cell(1, 0, 1, 0), cell(1, 1, 0),
                            cell(2, 0, 1, cell::last), cell(3, 0, 0), cell(9, 1, 1, cell::first),
                            cell(10, 1, 1, cell::last)));
}

TEST(Replay, WholePacketsAreInMeanTransferTimes) {
    const scratch_file file("5,0,1,50\n8,1,0,150\n");
    replay_settings settings = settings_for(file, 2);
    // Two transfers over two inputs at load 0.5 take two units.
    const std::vector<packet_arrival> scaled = all_packets(plan_replay(settings));
    ASSERT_EQ(scaled.size(), 2U);
    EXPECT_DOUBLE_EQ(scaled[1].time, 2);
    EXPECT_DOUBLE_EQ(scaled[1].length, 1.5);
    EXPECT_EQ(std::pair(scaled[1].input, scaled[1].output), std::pair(1U, 0U));
    settings.line_rate = 8000;  // 100 bytes take 0.1 s.
    EXPECT_DOUBLE_EQ(all_packets(plan_replay(settings))[1].time, 30);
}

TEST(Replay, AHostKeepsItsPortAndHostsSpreadEvenly) {
    constexpr unsigned hosts = 7000;
    constexpr unsigned ports = 70;
    std::string text;
    for (unsigned host = 0; host < hosts; ++host)
        text += fmt::format("{0},10.0.{1}.{2},10.0.{1}.{2},64\n", host, host / 256, host % 256);
    const scratch_file file(text);
    replay_settings settings = settings_for(file, ports);
    std::vector<int> counts(ports);
    const std::vector<packet_arrival> packets = all_packets(plan_replay(settings));
    settings.seed = 2;
    const std::vector<packet_arrival> reseeded = all_packets(plan_replay(settings));
    for (unsigned host = 0; host < hosts; ++host) {
        ASSERT_EQ(packets[host].input, packets[host].output);
        ASSERT_EQ(packets[host].input, reseeded[host].input);
        ++counts[packets[host].input];
    }
    double chi_square = 0;
    for (const int count : counts) chi_square += (count - 100.0) * (count - 100.0) / 100;
    EXPECT_LT(chi_square, 121.5);  // The 0.9999 quantile with 69 degrees of freedom.
}

TEST(Replay, WithoutAddressesThePatternChoosesOutputs) {
    std::string text;
    for (int packet = 0; packet < 300; ++packet) text += fmt::format("{} 64\n", packet);
    const scratch_file file(text);
    replay_settings settings = settings_for(file, 5);
    settings.destinations = pattern::diagonal(5, 5);
    std::set<std::pair<unsigned, unsigned>> used;
    for (const packet_arrival& packet : all_packets(plan_replay(settings)))
        used.emplace(packet.input, (packet.output + 5 - packet.input) % 5);
    EXPECT_EQ(used.size(), 10U);
    for (const auto& [input, offset] : used) EXPECT_LE(offset, 1U);
}

TEST(Replay, SaysWhatCannotBePlayed) {
    const scratch_file file("0,0,0,64\n1,0,2,64\n");
    EXPECT_THAT([&] { plan_replay(settings_for(file, 2)); },
                is_refused_with(":2: there is no output 2"));
    replay_settings settings = settings_for(file, 4);
    EXPECT_THAT(plan_replay(settings).warnings,
                ElementsAre(HasSubstr("input 0 gets a load of 2,")));
    settings.line_rate = 1e18;
    EXPECT_THAT([&] { plan_replay(settings); }, is_refused_with("the replay would last"));
    settings.destinations = pattern::hotspot(4, 4, 2);
    EXPECT_THAT([&] { plan_replay(settings); }, is_refused_with("`pattern` does not apply"));
    EXPECT_THAT([] { plan_replay(settings_for(scratch_file("3 64\n3 64\n"), 1)); },
                is_refused_with("one timestamp"));
}

}  // namespace
}  // namespace crosspoint::traffic
