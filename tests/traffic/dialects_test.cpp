// Seeded: draws packets, sizes and matrices, writes them as the usual tools do, and reads them
// back.

#include <crosspoint/traffic/random_stream.hpp>

#include <fmt/format.h>
#include <gmock/gmock.h>
#include <zstd.h>

#include <algorithm>
#include <functional>
#include <numeric>

#include "support/text/matrix_reader.hpp"
#include "tests/traffic/capture_writer.hpp"
#include "tests/traffic/gzipped.hpp"
#include "tests/traffic/scratch_file.hpp"
#include "traffic/sizes/size_file.hpp"
#include "traffic/trace/trace_reader.hpp"
#include "traffic/trace/waiting_line.hpp"

namespace crosspoint::traffic {
namespace {

using namespace std::string_literals;
using testing::HasSubstr;

std::string zstd_packed(const std::string& plain) {
    std::string packed(ZSTD_compressBound(plain.size()), '\0');
    packed.resize(ZSTD_compress(packed.data(), packed.size(), plain.data(), plain.size(), 1));
    return packed;
}

struct drawn_packet {
    unsigned micros, gap, from, to, bytes, priority;
    bool is_tunnelled;

    [[nodiscard]] std::string address(unsigned host) const {
        return fmt::format("10.0.0.{}{}", host, is_tunnelled ? ",192.168.100.200" : "");
    }
    [[nodiscard]] std::string ip() const {
        std::string header = ipv4_header(static_cast<char>(from), static_cast<char>(to));
        header[1] = static_cast<char>(priority << 5);
        return header;
    }
};

std::vector<drawn_packet> draw_packets(unsigned seed) {
    random_stream random(seed, "dialects", 0);
    // Some are longer than the rows from which a table's dialect is found.
    std::vector<drawn_packet> packets(40 + random.below(seed % 2 == 0 ? 40 : 300));
    unsigned micros = 0;
    for (drawn_packet& each : packets) {
        const unsigned gap = &each == packets.data() ? 0 : random.below(2900);
        each = {micros += gap,           gap,
                1 + random.below(200),   1 + random.below(200),
                60 + random.below(1400), random.below(8),
                random.below(5) == 0};
    }
    return packets;
}

void expect_read_back(const std::string& bytes, const std::vector<drawn_packet>& packets,
                      const trace_options& options = {}) {
    const scratch_file file(bytes);
    trace_reader reader(file.path(), {}, options);
    for (const drawn_packet& each : packets) {
        const trace_packet found = reader.next().value_or(trace_packet{});
        ASSERT_NEAR(static_cast<double>(found.seconds), each.micros * 1e-6, 2e-10);
        ASSERT_EQ(found.bytes, each.bytes);
        ASSERT_EQ(found.source, named_address(fmt::format("10.0.0.{}", each.from)));
        ASSERT_EQ(found.destination, named_address(fmt::format("10.0.0.{}", each.to)));
        ASSERT_EQ(found.traffic_class,
                  options.class_from == class_source::none ? 0 : 7 - each.priority);
    }
    EXPECT_FALSE(reader.next());
}

std::string in_rows(std::string text, const std::vector<drawn_packet>& packets, const char* row) {
    for (const drawn_packet& each : packets) {
        using fmt::arg;
        text += fmt::format(fmt::runtime(row), arg("us", each.micros), arg("gap", each.gap),
                            arg("src", each.address(each.from)), arg("dst", each.address(each.to)),
                            arg("from", each.from), arg("to", each.to), arg("len", each.bytes),
                            arg("tos", each.priority << 5), arg("pcp", each.priority),
                            arg("ttl", each.is_tunnelled ? "64,3" : "64"));
    }
    return text;
}

TEST(Dialects, OfTextTracesAllReadAlike) {
    const std::pair<const char*, const char*> dialects[] = {
        {"frame.time_epoch\tip.src\tip.dst\tframe.len\n",
         "1700000000.{us:06}000\t{src}\t{dst}\t{len}\n"},
        {"", "0.{us:06}000\t{src}\t{dst}\t{len}\n"},
        {"frame.time_relative,ip.src,ip.dst,frame.len\n", "0.{us:06},{src},{dst},{len}\n"},
        {"frame.len,frame.time_epoch,ip.ttl,ip.src,ip.dst,tcp.port,udp.port\n",
         "{len},17.{us:06},{ttl},{src},{dst},,\n"},
        {"frame.time,ip.src,ip.dst,frame.len\n",
         "Nov  4, 2023 22:13:20.{us:06}000 CET,{src},{dst},{len}\n"},
        {"frame.time_delta,frame.time,eth.src,eth.dst,ipv6.src,ipv6.dst,ip.src,ip.dst,frame."
         "len\r\n",
         "\"9\",\"2023-11-14T22:13:20.{us:06}+0100\",\"02:00:00:00:00:01\",\"02:00:00:00:00:02\",,,"
         "\"{src}\",\"{dst}\",\"{len}\"\r\n"},
        {"frame.time_delta ip.src ip.dst frame.len\n", "0.{gap:06} {src} {dst} {len}\n"},
        {"\"No.\",\"Time\",\"Source\",\"Destination\",\"Protocol\",\"Length\",\"Info\"\n",
         "\"1\",\"23:59:59.{us:06}\",\"10.0.0.{from}\",\"10.0.0.{to}\",\"TCP\",\"{len}\",\"[SYN, "
         "ACK]\"\n"},
        {"Rack 4\nTime;Source;Destination;Length\n",
         "2024-02-29 08:00:00,{us:06};10.0.0.{from}:80;10.0.0.{to}:443;{len}\n"},
        {"", "0.{us:06}\t{len}\t{src}\t{dst}\n"},
        {"# Times are in microseconds\n", "{us} 10.0.0.{from} 10.0.0.{to} {len}\n"},
        {"timestamp,src,dst,len\n", "1700000000{us:06}000,10.0.0.{from},10.0.0.{to},{len}\n"},
        {"| time (us) | src | dst | len |\n|---|---|---|--:|\n",
         "| {us} | 10.0.0.{from} | 10.0.0.{to} | {len} |\n"},
        {"iat_us,src,dst,bytes\n", "{gap},10.0.0.{from},10.0.0.{to},{len}\n"}};
    for (unsigned seed = 1; seed <= 20; ++seed) {
        const std::vector<drawn_packet> packets = draw_packets(seed);
        for (const auto& [header, row] : dialects) {
            SCOPED_TRACE(fmt::format("seed {}: {}", seed, row));
            const std::string text = in_rows(header, packets, row);
            expect_read_back(seed % 3 == 0   ? text
                             : seed % 3 == 1 ? gzipped(text)
                                             : zstd_packed(text),
                             packets);
        }
        const std::string gaps =
            in_rows("", packets, "{len},{gap},10.0.0.{from},10.0.0.{to},{pcp}\n");
        expect_read_back(gaps, packets,
                         {"length=1,gap_us=2,input=3,output=4,pcp=5", class_source::vlan});
        expect_read_back(in_rows("time_us\tip.src\tip.dst\tlen\tip.dsfield\n", packets,
                                 "{us}\t{src}\t{dst}\t{len}\t{tos:#04x}\n"),
                         packets, {.class_from = class_source::dscp});
        const std::string unnamed =
            in_rows("", packets, "0.{gap:06},10.0.0.{from},10.0.0.{to},{len}\n");
        EXPECT_THAT([&] { expect_read_back(unnamed, packets); },
                    is_refused_with("gap=1 or to time=1"));
    }
}

TEST(Dialects, OfLinksAllReadAlike) {
    struct link {
        unsigned type;
        std::string added;  // By the capture.
        std::string header;
    };
    const std::string macs = "ddddddssssss";
    const std::string snap = "\xaa\xaa\3\0\0\0\x08\0"s;
    const std::string qos_data = "\x88\1\0\0aaaaaassssssdddddd\0\0\0\0"s + snap;
    const link links[] = {{1, "", macs + "\0\x40"s + snap},
                          {6, "", "\0\0"s + macs + snap},
                          {10, "", "\0"s + macs + snap},
                          {9, "", "\x21"},
                          {50, "", "\x0f\0\x08\0"s},
                          {107, "", "\x18\x61\3\xcc"},
                          {105, "", qos_data},
                          {127, "\0\0\x09\0\2\0\0\0\0"s, qos_data},
                          {119, std::string(144, '\0'), qos_data},
                          {192, "\0\0\x08\0\x7f\0\0\0\0\0\x08\0\0\0\0\0"s, qos_data},
                          {178, "MGC\x80\0\2xx"s, macs + "\x08\0"s},
                          {117, "\x3d" + std::string(63, '\0'), ""},
                          {284, "", macs + "tags\x08\0"s}};
    for (unsigned seed = 1; seed <= 4; ++seed) {
        const std::vector<drawn_packet> packets = draw_packets(seed);
        for (const auto& [type, added, header] : links) {
            SCOPED_TRACE(fmt::format("seed {}, link type {}", seed, type));
            capture_writer pcap(seed % 2 == 0);
            capture_writer pcapng(seed % 2 == 0);
            pcap.pcap_header(type);
            pcapng.section().interface(type, 0);
            for (const drawn_packet& each : packets) {
                const std::uint32_t length = each.bytes + added.size();
                pcap.pcap_packet(7, each.micros, length, added + header + each.ip());
                pcapng.packet(0, each.micros, length, added + header + each.ip());
            }
            expect_read_back(pcap.bytes, packets, {.class_from = class_source::dscp});
            expect_read_back(
                zstd_packed(pcapng.bytes.substr(0, 99)) + zstd_packed(pcapng.bytes.substr(99)),
                packets);
        }
        capture_writer tagged;
        tagged.pcap_header(1);
        for (const drawn_packet& each : packets) {
            tagged.pcap_packet(
                0, each.micros, each.bytes,
                macs + "\x81\0"s + static_cast<char>(each.priority << 5) + "\1\x08\0"s + each.ip());
        }
        expect_read_back(tagged.bytes, packets, {.class_from = class_source::vlan});
    }
}

TEST(Dialects, TimesThatAreMerelyOutOfOrderAreNotTakenForGaps) {
    std::string by_port = "time,input,output,length\n";
    for (unsigned row = 0; row < 60; ++row)
        by_port += fmt::format("{},{},0,64\n", row % 3, row / 3);
    const scratch_file file(by_port);
    EXPECT_NO_THROW(trace_reader{file.path()});
}

TEST(Dialects, ZstdThatIsCutOrDamagedSaysSo) {
    std::string text;
    for (unsigned row = 0; row < 60'000; ++row) text += fmt::format("{} 64\n", row);
    std::string packed = zstd_packed(text);
    std::string warnings;
    const scratch_file cut(packed.substr(0, packed.size() - 9));
    const trace_reader reader(cut.path(), [&](const std::string& warning) { warnings += warning; });
    EXPECT_THAT(warnings, HasSubstr("zstd data is truncated"));
    const scratch_file damaged(packed.replace(4, 12, 12, '\xff'));
    EXPECT_THAT([&] { trace_reader{damaged.path()}; }, is_refused_with("zstd data is damaged"));
}

TEST(Dialects, OfSizeDistributionsAllReadAlike) {
    const std::pair<const char*, const char*> dialects[] = {
        {"", "{size} {below}\n"},
        {"0 0\n", "{size}\t{share_below}\n"},
        {"", "{size} 1 {share_below}\n"},
        {"1234.5\n", "{size} {share_below:.3e}\n"},
        {"CDF,Flow size (KB)\n", "{below}%,{kilo}\n"},
        {"# size cdf\n", "{size}B {below}\n"},
        {"", "{size},{share}\n"},
        {"", "{count:7} {size}\n"},
        {"FlowSizeKB,cdf\n", "{kilo},{below}\n"},
        {"Flow sizes in kilobytes\n", "{kilo} {share_below}\n"},
        {"size;cdf\nKB;%\n", "{kilo};{below}\n"},
        {",bytes,size,packets\n", "7,1,{size},{count}\n"},
        {"size,count\n", "{size}-{size},{count}\n"},
        {"| min | max | count |\n|---|---|---|\n", "| {size} | {size} | {count} |\n"},
        {"count;length\n", "{count};{size}\n"},
        {"count,percent,Total Length\n", "{count},{count},{size}\n"},
        {"size,total_length,count\n", "{size},9,{count}\n"},
        {"MTU,share\n", "{size},{share}\n"},
        {"Size (bytes),Probability\n", "{size},{share}\n"}};
    for (unsigned seed = 1; seed <= 30; ++seed) {
        random_stream random(seed, "sizes", 0);
        std::vector<std::pair<unsigned, unsigned>> counts;
        for (unsigned left = 100, size = 0; left > 0; left -= counts.back().second) {
            size += 40 + random.below(3000);
            counts.emplace_back(size, 1 + random.below(std::min(left, 40U)));
        }
        std::vector<std::string> files{"size\n"};
        for (const auto& [size, count] : counts) {
            for (unsigned copy = 0; copy < count; ++copy) files[0] += fmt::format("{}\n", size);
        }
        for (const auto& [header, row] : dialects) {
            std::string& text = files.emplace_back(header);
            unsigned below = 0;
            for (const auto& [size, count] : counts) {
                using fmt::arg;
                below += count;
                text += fmt::format(fmt::runtime(row), arg("size", size), arg("count", count),
                                    arg("kilo", fmt::format("{:.4f}", size / 1000.0)),
                                    arg("share", count / 100.0), arg("below", below),
                                    arg("share_below", below / 100.0));
            }
        }
        for (const std::string& text : files) {
            const size_mix mix = read_sizes(scratch_file(text).path(), {}).mix;
            ASSERT_EQ(mix.size(), counts.size()) << text;
            const double whole = 100 * mix[0].weight / counts[0].second;
            for (std::size_t at = 0; at < mix.size(); ++at) {
                ASSERT_NEAR(mix[at].size, counts[at].first, 1e-9) << text;
                ASSERT_NEAR(100 * mix[at].weight / whole, counts[at].second, 1e-9) << text;
            }
        }
    }
}

TEST(Dialects, OfSizesThatMayMeanTwoThingsAreRefused) {
    const auto mean_of = [](const char* text, size_format format = size_format::automatic) {
        return mean_size(read_sizes(scratch_file(text).path(), {format}).mix);
    };
    const char* const counts = "40 7\n576 4\n1500 1\n";
    EXPECT_THAT([&] { mean_of(counts); }, is_refused_with("`lengths-as` to histogram or trace"));
    EXPECT_DOUBLE_EQ(mean_of(counts, size_format::histogram), 4084.0 / 12);
    EXPECT_DOUBLE_EQ(mean_of(counts, size_format::trace), 4);
    EXPECT_THAT([&] { mean_of("64 0.2\n576 0.5\n1500 0.9\n"); },
                is_refused_with("do not end at 1"));
    EXPECT_THAT([&] { mean_of("size cdf\n64 0.5\n576 0.4\n"); },
                is_refused_with(":3: the share falls"));
    const char* const numbered = "No.,Length\n1,64\n2,1500\n3,576\n";
    EXPECT_THAT([&] { mean_of(numbered); }, is_refused_with("list or histogram"));
    EXPECT_DOUBLE_EQ(mean_of(numbered, size_format::list), 2140.0 / 3);
    EXPECT_DOUBLE_EQ(mean_of("size,cdf_packets,cdf_bytes\n100,0.5,0.25\n300,1,1\n"), 200);
    EXPECT_THAT([&] { mean_of("64 1\n576 0.5\n1500 0.4\n"); }, is_refused_with("shares that fall"));
    EXPECT_THAT([&] { mean_of("size,percent,bytes\n64,50,3200\n576,50,28800\n"); },
                is_refused_with("'count' for a histogram"));
    EXPECT_THAT([&] { mean_of("size,cdf\n64,\n576,1\n"); }, is_refused_with(":2: the share"));
    EXPECT_THAT([&] { mean_of("size,cdf\n", size_format::cdf); },
                is_refused_with("no row of numbers"));
    EXPECT_DOUBLE_EQ(mean_of("0.001 64\n0.002 100\n"), 82);
    EXPECT_DOUBLE_EQ(mean_of("0 0\n100 50\n300 100\n", size_format::linear_cdf), 125.5);
}

TEST(Dialects, OfSizesMayHaveOtherUnitsAndBinsAndTheCountFirst) {
    const auto mean_of = [](const std::string& text, const size_options& options = {}) {
        return mean_size(read_sizes(scratch_file(text).path(), options).mix);
    };
    for (const std::string name :
         {"size_packets", "Size (pkts)", "lengthCells", "packets", "size_kb"}) {
        const std::string text = name + ",cdf\n1,0.5\n3,1\n";
        EXPECT_THAT([&] { mean_of(text); }, is_refused_with("set `lengths-unit`"));
        EXPECT_DOUBLE_EQ(mean_of(text, {.unit_bytes = 1460}), 2920);
    }
    EXPECT_DOUBLE_EQ(mean_of("size of packets,cdf\n100,0.5\n300,1\n"), 200);
    EXPECT_THAT([&] { mean_of("size,cdf_bytes\n100,0.5\n300,1\n"); },
                is_refused_with("by its bytes"));

    const std::string by_count = "1,40\n1,576\n2,1500\n";
    EXPECT_THAT([&] { mean_of(by_count); }, is_refused_with("count-first or trace"));
    EXPECT_DOUBLE_EQ(mean_of(by_count, {size_format::count_first}), 904);
    EXPECT_DOUBLE_EQ(mean_of("0.5 100\n0.1 200\n0.4 300\n"), 190);
    EXPECT_THAT([&] { mean_of("0 5\n64 100\n128 50\n"); }, is_refused_with("histogram or trace"));
    EXPECT_DOUBLE_EQ(mean_of("0 64\n1 1500\n2 536\n"), 700);

    EXPECT_DOUBLE_EQ(mean_of("size,count\n1-64,1\n65-128,3\nTotal,4\n"), 80.5);
    EXPECT_DOUBLE_EQ(mean_of("length,count\n\"(0, 64]\",1\n\"(64, 128]\",3\n"), 80.5);
    EXPECT_DOUBLE_EQ(mean_of("frame.number\tframe.len\n1\t60\n2\t70\n3\t170\n"), 100);
    EXPECT_DOUBLE_EQ(mean_of(",length\n0,60\n1,140\n"), 100);
    EXPECT_DOUBLE_EQ(mean_of(",count\n60,3\n140,1\n"), 80);
    EXPECT_THAT([&] { mean_of(",length\n60,300\n140,100\n"); }, is_refused_with("may hold"));
    EXPECT_DOUBLE_EQ(mean_of("document_size,count,min_delay,max_delay\n60,3,1,2\n140,1,1,2\n"), 80);
    EXPECT_NEAR(mean_of("Topic / Item,Count,Average,Min Val,Max Val\nPacket Lengths,4,70,60,90\n"
                        "40-79,3,63,60,66\n80-159,1,90,90,90\n5120 and greater,0,-,-,-\n"),
                74.5, 1e-9);
    EXPECT_THAT([&] { mean_of("64,64,576,1500\n"); }, is_refused_with("side by side"));
}

TEST(Dialects, OfSizesAreNotPlayedAsTraces) {
    for (const char* text :
         {"      1 40\n      1 576\n      2 1500\n", "64 50\n576 60\n1500 100\n"}) {
        const scratch_file file(text);
        EXPECT_THAT([&] { trace_reader{file.path()}; }, is_refused_with("as `lengths-from`"));
        EXPECT_NO_THROW(trace_reader(file.path(), {}, {.columns = "time=1,length=2"}));
    }
}

TEST(Dialects, OfMatricesWithNumberedPortsAllReadAlike) {
    struct layout {
        const char* corner;  // Null without a header.
        const char* label;
    };
    const layout layouts[] = {
        {"", "{},"}, {",", "{},"}, {"", ""}, {nullptr, "{},"}, {"node,", "{},"}};
    for (unsigned seed = 0; seed < 40; ++seed) {
        random_stream random(seed, "numbered", 0);
        const unsigned ports = 3 + random.below(20);
        std::vector<std::vector<double>> values(ports, std::vector<double>(ports));
        std::string pairs;
        for (unsigned row = 0; row < ports; ++row) {
            for (unsigned column = 0; column < ports; ++column) {
                if (random.below(3) == 0 && row + column > 0) continue;
                values[row][column] = (1 + random.below(99)) / 2.0;
                pairs.insert(0, fmt::format("{},{},{}\n", column, row, values[row][column]));
            }
        }
        std::vector<unsigned> numbers(ports);
        std::iota(numbers.begin(), numbers.end(), seed % 2);
        std::vector<std::string> files{"dst_port,src_port,rate\n" + pairs};
        for (const auto& [corner, label] : layouts) {
            std::string& text = files.emplace_back(
                corner == nullptr ? "" : fmt::format("{}{}\n", corner, fmt::join(numbers, ",")));
            for (unsigned row = 0; row < ports; ++row) {
                text += fmt::format(fmt::runtime(label), numbers[row]);
                text += fmt::format("{}\n", fmt::join(values[row], ","));
            }
        }
        for (const std::string& text : files) {
            const support::matrix_table read = read_matrix_table(
                scratch_file(text).path(), support::matrix_kind::by_port, {ports, ports});
            ASSERT_EQ(read.rows.size(), ports) << text;
            for (unsigned row = 0; row < ports; ++row)
                ASSERT_EQ(read.rows[row].values, values[row]) << text;
        }
    }
}

TEST(Dialects, OfMatricesThatLeaveADoubtSaySo) {
    const auto read = [](const char* text, std::size_t ports) {
        return read_matrix_table(scratch_file(text).path(), support::matrix_kind::by_port,
                                 {ports, ports});
    };
    const char* const blank_diagonal = ",10,20\n10,,5\n20,1,\n";
    EXPECT_THAT(read(blank_diagonal, 3).rows[0].values, testing::ElementsAre(0, 10, 20));
    EXPECT_THAT(read(blank_diagonal, 2).rows[0].values, testing::ElementsAre(0, 5));
    EXPECT_THAT(read(",b,A1\na,1,2\nb,3,4\n", 2).doubts,
                testing::ElementsAre(HasSubstr("'b' is input 1 but output 0")));
    EXPECT_THAT([&] { read("src,dst,rate\na,b,1\na,b,2\n", 2); },
                is_refused_with(":3: this pair is listed twice"));
    EXPECT_THAT([&] { read("src,dst,rate\na,b,1\na,c,2\n", 2); },
                is_refused_with("with 'c', the pairs name more"));
    EXPECT_THAT([&] { read("src,dst,rate\na,b,1\n", 3); },
                is_refused_with("only 2 of the switch's 3"));
}

TEST(Dialects, OfMatricesAllReadAlike) {
    const std::function<std::string(unsigned)> namings[] = {
        [](unsigned port) { return fmt::format("10.{}.0.{}", port, 200 - port); },
        [](unsigned port) { return fmt::format("192.168.100.{}", 200 - port); },
        [](unsigned port) { return fmt::format("rack{}-port{}", port, 20 - port); },
        [](unsigned port) { return std::string(1, static_cast<char>('Z' - port)); },
        [](unsigned port) { return fmt::format("leaf{}", port + 1); },
        [](unsigned port) { return fmt::format("{}", 10 * (port + 1)); },
        [](unsigned port) { return fmt::format("1.{}", port + 1); }};
    for (unsigned seed = 0; seed < 168; ++seed) {
        random_stream random(seed, "matrix", 0);
        const unsigned ports = 2 + random.below(11);
        const auto& name = namings[seed % 7];
        const char* const zero = std::array{"0", "", "-"}[seed % 3];
        const char separator = ",;\t"[random.below(3)];
        const bool has_totals = random.below(2) == 0;
        std::vector<unsigned> columns(ports);
        std::iota(columns.begin(), columns.end(), 0);
        std::shuffle(columns.begin(), columns.end(), random);
        std::string text = std::array{"", "from\\to", "Gb/s"}[random.below(3)];
        for (const unsigned column : columns) text += separator + name(column);
        if (has_totals) text += separator + "Total"s;
        std::vector<std::vector<double>> values(ports, std::vector<double>(ports));
        for (unsigned row = 0; row < ports; ++row) {
            text += '\n' + name(row);
            for (const unsigned column : columns) {
                const double value = values[row][column] =
                    row == column || random.below(3) == 0 ? 0 : (1 + random.below(99)) / 2.0;
                text += separator + (value == 0 ? zero : fmt::format("{}", value));
            }
            if (has_totals) text += separator + "7"s;
        }
        const support::matrix_table read = read_matrix_table(
            scratch_file(text).path(), support::matrix_kind::by_port, {ports, ports});
        ASSERT_EQ(read.rows.size(), ports) << text;
        for (unsigned row = 0; row < ports; ++row)
            ASSERT_EQ(read.rows[row].values, values[row]) << text;
    }
}

TEST(WaitingLine, GivesBackWhatItWasGiven) {
    random_stream random(1, "line", 0);
    waiting_line line;
    std::deque<offered_packet> plain;
    std::uint64_t slot = 0;
    for (int step = 0; step < 20'000; ++step) {
        if (plain.empty() || random.below(2) == 0) {
            slot += random() >> (30 + random.below(34));
            plain.push_back({slot, random() >> 20, random.below(1U << 24),
                             static_cast<std::uint16_t>(random.below(1024)),
                             static_cast<std::uint8_t>(random.below(8))});
            line.push(plain.back());
        } else {
            ASSERT_TRUE(line.front() == plain.front());
            line.pop();
            plain.pop_front();
        }
        ASSERT_EQ(line.empty(), plain.empty());
    }
}

}  // namespace
}  // namespace crosspoint::traffic
