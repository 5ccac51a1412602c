#include "traffic/trace/trace_reader.hpp"

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <algorithm>

#include <crosspoint/traffic/random_stream.hpp>

#include "tests/traffic/capture_writer.hpp"
#include "tests/traffic/gzipped.hpp"
#include "tests/traffic/scratch_file.hpp"
#include "traffic/trace/addresses.hpp"
#include "traffic/trace/link_layers.hpp"

namespace crosspoint::traffic {
namespace {

using namespace std::string_literals;
using testing::HasSubstr;

struct reading {
    std::vector<trace_packet> packets;
    std::string warnings;

    /// "nanoseconds:bytes" of each packet, with ":input>output" where it has port numbers.
    [[nodiscard]] std::string outline() const {
        std::string text;
        for (const trace_packet& packet : packets) {
            text += fmt::format("{}{:.0f}:{}", text.empty() ? "" : " ", packet.seconds * 1e9L,
                                packet.bytes);
            if (packet.source.is == endpoint::kind::port)
                text += fmt::format(":{}>{}", packet.source.value, packet.destination.value);
        }
        return text;
    }
};

reading read(const std::string& bytes) {
    const scratch_file file(bytes);
    reading result;
    trace_reader reader(file.path(), [&](const std::string& text) { result.warnings += text; });
    while (const auto packet = reader.next()) result.packets.push_back(*packet);
    return result;
}

struct address_pair {
    endpoint source;
    endpoint destination;
};

address_pair frame_addresses(unsigned link_type, const std::string& frame) {
    const frame_facts found = inspect_frame(link_type, frame);
    return {binary_address(found.source), binary_address(found.destination)};
}

std::string two_packets(bool big_endian = false, bool nanoseconds = false) {
    const std::uint32_t microsecond = nanoseconds ? 1000 : 1;
    return capture_writer(big_endian)
        .pcap_header(1, nanoseconds)
        .pcap_packet(1'700'000'000, 999'999 * microsecond, 1514, ethernet_frame(ipv4_header(1, 2)))
        .pcap_packet(1'700'000'001, 2 * microsecond, 60, ethernet_frame(ipv4_header(2, 1)))
        .bytes;
}

std::string mixed_interfaces(bool big_endian = false) {
    return capture_writer(big_endian)
        .section()
        .interface(1, 64)
        .interface(101, 65535, 9)
        .packet(0, 1'700'000'000'000'000, 1514, ethernet_frame(ipv4_header(1, 2)))
        .block(0x0bad, "")
        .packet(1, 1'700'000'000'000'000'007, 100, ipv4_header(1, 2) + std::string(80, 'x'))
        .section()
        .interface(0, 0, 3)
        .packet(0, 1'700'000'000'001, 44, "\2\0\0\0"s + ipv4_header(1, 2))
        .bytes;
}

TEST(Capture, GivesWireLengthsAndExactTimesInEveryFlavour) {
    for (const std::string& bytes : {two_packets(), two_packets(true), two_packets(false, true),
                                     two_packets(true, true), gzipped(two_packets())}) {
        const reading result = read(bytes);
        ASSERT_EQ(result.outline(), "0:1514 3000:60");
        EXPECT_EQ(result.packets[0].source, named_address("10.0.0.1"));
        EXPECT_EQ(result.packets[1].source, named_address("10.0.0.2"));
        EXPECT_EQ(result.warnings, "");
    }
}

TEST(Capture, PcapngMayMixLinkTypesSnapshotsResolutionsAndSections) {
    for (const std::string& bytes :
         {mixed_interfaces(), mixed_interfaces(true), gzipped(mixed_interfaces())}) {
        const reading result = read(bytes);
        EXPECT_EQ(result.outline(), "0:1514 7:100 1000000:44");
        for (const trace_packet& packet : result.packets)
            EXPECT_EQ(packet.destination, named_address("10.0.0.2"));
    }
}

TEST(Capture, AnyLinkTypeGivesTimesAndLengths) {
    const reading result =
        read(capture_writer().pcap_header(147).pcap_packet(1, 0, 9, "private").bytes);
    ASSERT_EQ(result.outline(), "0:9");
    EXPECT_EQ(result.packets[0].source, endpoint{});
    EXPECT_THAT(result.warnings, HasSubstr("in 1 of 1 packets (link type 147) no source"));
}

TEST(Capture, TruncationAtAnyByteKeepsTheWholePacketsAndWarns) {
    const std::string pcap = two_packets();
    for (std::size_t size = 1; size < pcap.size(); ++size) {
        constexpr std::size_t first_end = 24 + 16 + 34;
        if (size < first_end) {
            EXPECT_THROW(read(pcap.substr(0, size)), std::invalid_argument) << size;
        } else if (size > first_end) {
            const reading result = read(pcap.substr(0, size));
            EXPECT_EQ(result.outline(), "0:1514");
            EXPECT_THAT(result.warnings, HasSubstr("truncated after packet 1"));
        }
    }
    const std::string pcapng = mixed_interfaces();
    for (std::size_t lost = 1; lost < 56; ++lost)
        EXPECT_THAT(read(pcapng.substr(0, pcapng.size() - lost)).warnings,
                    HasSubstr("truncated after packet 2"));
    const std::string packed = gzipped(pcap);
    EXPECT_THAT(read(packed.substr(0, packed.size() - 4)).warnings, HasSubstr("truncated"));
}

TEST(Capture, DamageNamesThePacket) {
    const auto start = [] {
        return capture_writer().section().interface(1, 0).packet(0, 0, 60, "");
    };
    const std::vector<std::pair<std::string, std::string>> cases{
        {"", "the file is empty"},
        {capture_writer().pcap_header(1).bytes, "holds no packets"},
        {two_packets().substr(0, 10), "header is unreadable"},
        {two_packets() + std::string(40, '\x7f'), "packet 3 is unreadable"},
        {start().packet(3, 0, 60, "").bytes,
         "packet 2 is unreadable: interface 3 is not described"},
        {start().packet(0, 0, 1U << 30, "").bytes, "claims a length of 1073741824 bytes"},
        {start().block(3, "\4\0\0\0data"s).bytes, "has no timestamp"},
        {start().bytes + std::string(16, '\1'), "a block claims the length"}};
    for (const auto& bad : cases)
        EXPECT_THAT([&] { read(bad.first); }, is_refused_with(bad.second));
}

TEST(Addresses, OneHostHasOneHashUnderEveryEncapsulation) {
    const std::string ip = ipv4_header(7, 9);
    const std::string macs = "ddddddssssss";
    const std::vector<std::pair<unsigned, std::string>> frames{
        {1, ethernet_frame(ip)},
        {1, macs + "\x88\xa8\0\1\x81\0\0\2\x08\0"s + ip},
        {1, macs + "\x88\x47\0\0\0\0\0\0\1\0"s + ip},
        {1, macs + "\x88\x64\x11\0\0\1\0\x16\0\x21"s + ip},
        {0, "\2\0\0\0"s + ip},
        {12, ip},
        {101, ip},
        {9, "\xff\3\0\x21"s + ip},
        {104, "\x0f\0\x08\0"s + ip},
        {113, std::string(14, '\0') + "\x08\0"s + ip},
        {276, "\x08"s + std::string(19, '\0') + ip}};
    for (const auto& [link_type, frame] : frames) {
        EXPECT_EQ(frame_addresses(link_type, frame).source, named_address("10.0.0.7")) << link_type;
        EXPECT_EQ(frame_addresses(link_type, frame).destination, named_address("10.0.0.9"));
        EXPECT_NE(frame_addresses(link_type, frame.substr(0, frame.size() - 1)).source,
                  named_address("10.0.0.7"));
    }
    const std::string ipv6 =
        "\x60"s + std::string(22, '\0') + "\1" + std::string(15, '\0') + "\x0a";
    EXPECT_EQ(frame_addresses(101, ipv6).source, named_address("::1"));
    EXPECT_EQ(frame_addresses(101, ipv6).destination, named_address("0::A"));
    // Without IP, the MAC addresses count.
    EXPECT_EQ(frame_addresses(1, macs + "\x08\x06").source, named_address("ssssss"));
    EXPECT_EQ(frame_addresses(127, "\0\0\4\0...."s + macs).destination, named_address("dddddd"));
}

TEST(TextTrace, ReadsTheSameHoweverItWasSaved) {
    const std::string plain = "time,input,output,length\n0.5,0,1,1500\n0.75,2,0,64\n";
    for (
        const std::string& bytes :
        {plain, gzipped(plain), "\xef\xbb\xbf" + plain, "0.5,0,1,1500\r\n0.75,2,0,64"s,
         "Rack 4, time and length\n;;;\nTIME;Input ;Output;LENGTH\n0,5;0;1;1500\n\n0,75;2;0;64\n;;;\n"s,
         "Length\tOut\tNote\tIn\tTime (ms)\n1500\t1\ta, b\t0\t500\n64\t0\t\t2\t750\n"s,
         "time_us,in_port,out_port,size_bits\n5e5,0,1,12000\n7.5e5,2.0,0,512\n"s,
         "time,input,output,length\nms,,,bytes\n500,0,1,1500\n750,2,0,64\n"s,
         "# length input output time\n1500 0 1 0.5\n# pause\n64 2 0 0.75\n"s,
         "time [ms] input output length\n500 0 1 1500\n750 2 0 64\n"s,
         "# time in seconds, length in bytes\n0.5 0 1 1500\n0.75 2 0 64\n"s}) {
        const reading result = read(bytes);
        EXPECT_EQ(result.outline(), "0:1500:0>1 250000000:64:2>0") << bytes;
        EXPECT_EQ(result.warnings, "") << bytes;
    }
    EXPECT_EQ(read("    0.001340  1090 \n    0.001508   174 \n").outline(), "0:1090 168000:174");
    EXPECT_EQ(read("1700000000.000000001,64\n1700000000.000000004,64\n").outline(), "0:64 3:64");
}

TEST(TextTrace, AWiresharkExportHasItsAddressesHashed) {
    const reading result = read(R"("No.","Time","Source","Destination","Protocol","Length","Info"
"1","0.000000","10.0.0.1","Broadcast","TCP","74","80 > 1024 [SYN, ACK]; ""x"""
)");
    ASSERT_EQ(result.outline(), "0:74");
    EXPECT_EQ(result.packets[0].source, frame_addresses(101, ipv4_header(1, 2)).source);
    EXPECT_EQ(result.packets[0].destination, named_address("BROADCAST"));
}

TEST(TextTrace, AssumptionsAreStated) {
    EXPECT_THAT(read("Zeit;Länge\n0,5;64\n").warnings,
                HasSubstr(":1: the column names are not known"));
    EXPECT_THAT(read("time,a,output,length\n0,0,0,64\n").warnings,
                HasSubstr("no column is named 'input'"));
    EXPECT_THAT(read("time,input,output,length\n0,0,,64\n").warnings,
                HasSubstr("the output is empty in every row"));
    const std::string packed = gzipped("0 64\n1 64\n2 1500");
    const reading cut = read(packed.substr(0, packed.size() - 4));
    EXPECT_EQ(cut.packets.size(), 2U);
    EXPECT_THAT(cut.warnings, HasSubstr("truncated after line 2"));
}

TEST(TextTrace, MistakesNameTheirLineAndCause) {
    const std::vector<std::pair<std::string, std::string>> cases{
        {"time,length\n", "holds no packets"},
        {"\n \n", "holds no packets"},
        {"168\n2668\n", ":1: without a header, a trace has 2 columns"},
        {"time,input,output\n0,1,2\n", ":1: the header has no column named 'length'"},
        {"time,timestamp,length\n0,1,2\n", "'time' and 'timestamp' mean the same"},
        {"time (min),length\n0,64\n", "unknown unit 'min'"},
        {"time,length\n0,5,64\n", ":2: the row has 3 columns instead of 2"},
        {"time,length\n0,64\nTotal,64\n", ":3: the time (column 1) is 'Total'"},
        {"about 1,64\n2,64\n", ":1: the time (column 1) is 'about 1'"},
        {"0,64\n1,\n", ":2: the length (column 2) is missing"},
        {"0 64.5\n", ":1: the length in bytes is 64.5"},
        {"0 -3\n", ":1: the length in bytes is -3"},
        {"0,0,0,64\n1,O,0,64\n", ":2: the input is 'O', but line 1 has a port number"},
        {"0,0,-1,64\n", ":1: the output is -1"}};
    for (const auto& bad : cases)
        EXPECT_THAT([&] { read(bad.first); }, is_refused_with(bad.second));
}

TEST(TraceOrder, ATimestampThatStepsBackIsSortedInWithAWarning) {
    const reading result = read("2 10\n3 20\n1 30\n3 40\n");
    EXPECT_EQ(result.outline(), "0:30 1000000000:10 2000000000:20 2000000000:40");
    EXPECT_THAT(result.warnings,
                HasSubstr(":3: the timestamp steps back by 2 s; 1 packet was out of order"));
}

TEST(TraceOrder, StreamingAgreesWithAStableSort) {
    random_stream random(1, "jitter", 0);
    std::vector<std::pair<std::uint32_t, std::uint64_t>> expected;
    std::string text;
    for (std::uint32_t line = 1; line < 3 * trace_reader::reorder_window; ++line) {
        expected.emplace_back(line / 2 + random.below(1000), line);
        text += fmt::format("{} 64\n", expected.back().first);
    }
    std::sort(expected.begin(), expected.end());
    const reading result = read(text);
    EXPECT_TRUE(std::equal(
        expected.begin(), expected.end(), result.packets.begin(), result.packets.end(),
        [](const auto& want, const trace_packet& got) { return want.second == got.place; }));
    EXPECT_THAT([&] { read(text + "0 64\n"); }, is_refused_with("sort the trace by time"));
}

}  // namespace
}  // namespace crosspoint::traffic
