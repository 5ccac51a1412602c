// libFuzzer's entry into every reader of users' files; scripts/fuzz builds and runs it. A reader
// may refuse its input with std::invalid_argument. Anything else that it throws is a finding, and
// so is a result that breaks its contract.
#include <sys/mman.h>
#include <unistd.h>

#include <array>
#include <cmath>
#include <cstdlib>
#include <fstream>

#include "support/text/line_reader.hpp"
#include "support/text/matrix_reader.hpp"
#include "support/text/unicode.hpp"
#include "tests/traffic/capture_writer.hpp"
#include "tests/traffic/gzipped.hpp"
#include "traffic/sizes/size_file.hpp"
#include "traffic/trace/link_layers.hpp"
#include "traffic/trace/trace_reader.hpp"

namespace {

namespace support = crosspoint::support;
using namespace crosspoint::traffic;

void require(bool promise) {
    if (!promise) std::abort();
}

void check_text(const std::filesystem::path& path) {
    const std::string text = support::read_text_file(path);
    require(support::is_utf8(text) && text.find('\r') == std::string::npos);
}

template <support::matrix_kind Kind>
void check_matrix(const std::filesystem::path& path) {
    const support::matrix_table table =
        read_matrix_table(path, Kind,
                          Kind == support::matrix_kind::plain ? support::matrix_shape{}
                                                              : support::matrix_shape{3, 3});
    for (const support::matrix_row& row : table.rows) {
        require(!row.values.empty() && row.values.size() == table.rows.front().values.size());
        for (const double value : row.values) require(std::isfinite(value));
    }
    require(table.row_labels.empty() || table.row_labels.size() == table.rows.size());
}

template <size_format Format>
void check_sizes(const std::filesystem::path& path) {
    require(mean_size(read_sizes(path, {Format}).mix) > 0);
}

void check_trace(const std::filesystem::path& path) {
    trace_reader reader(path,
                        [](const std::string& warning) { require(support::is_utf8(warning)); });
    long double previous = 0;
    while (const auto packet = reader.next()) {
        require(packet->seconds >= previous && packet->bytes <= longest_packet_bytes);
        previous = packet->seconds;
    }
    for (const std::string& text : reader.format().statements()) require(support::is_utf8(text));
}

// Directly too, since the sanitizer cannot see where a frame ends inside libpcap's buffer.
void check_frame(std::string_view bytes) {
    if (bytes.size() < 2) return;
    const unsigned link_type = static_cast<unsigned char>(bytes[0]) + 256 * (bytes[1] & 1);
    const frame_facts found = inspect_frame(link_type, bytes.substr(2));
    require(binary_address(found.source).is != endpoint::kind::port &&
            binary_address(found.destination).is != endpoint::kind::port);
}

// The first byte of an input chooses among them, so that it pays only for the one that it suits.
constexpr std::array readers{check_text,
                             check_matrix<support::matrix_kind::plain>,
                             check_matrix<support::matrix_kind::by_port>,
                             check_trace,
                             check_sizes<size_format::automatic>,
                             check_sizes<size_format::linear_cdf>,
                             check_sizes<size_format::count_first>};

std::vector<std::string> seeds() {
    using namespace std::string_literals;
    const std::string frame = ethernet_frame(ipv4_header(1, 2));
    const std::string table =
        "Title\nTime (ms);Input;Output;Length\n0,5;0;1;\"1500\"\n0,25;1;0;64\n";
    std::vector<std::string> files{table,
                                   gzipped(table),
                                   "  0.001 1090\n  0.002 174\n",
                                   "time,src,dst,len\ns,,,bits\n1e3,10.0.0.1,::1,512\n",
                                   ("frame.time,ip.src,ip.dst,ip.len\nNov 14, 2023 22:13:20.5 "
                                    "UTC,1.1.1.1,2.2.2.2,3.3.3.3,4.4.4.4,56,28\n"),
                                   "gap\tsrc\tlen\n00:00:01\t02:00:00:00:00:01 (TA)\t64\n",
                                   "size (KB),cdf\n0,0\n1.5,20\n2MB,100\n",
                                   "      7 40\n      4 576\n      1 1500\n",
                                   "# sizes in KB\nmin,max,count\n0,64,1\n65,127,2\nTotal,3\n",
                                   "| size | n |\n|---|---|\n| 0-64 | 1 |\n| (64, 99] | 2 |\n",
                                   ",10,20,30\n10,,1,2\n20,3,,4\n30,5,6,\n",
                                   "src,dst,Gb/s\n0,1,2\n2,0,5\n",
                                   "# times in us\n1700000000000,64,1.1.1.1,2.2.2.2\n",
                                   "Gb/s,B,A,Total\nA,1,,1\nB,-,2G,2\n",
                                   "\x28\xb5\x2f\xfd\x20\5\x29\0\0"
                                   "0 64\n"s,
                                   "sep=|\n|0|1\n0|25%|1,234.5\n# note\n",
                                   "\xff\xfe"
                                   "1\0\t\0"
                                   "2\0\r\0\n\0\x3d\xd8\0\xde"s};
    for (const bool big_endian : {false, true}) {
        files.push_back(
            capture_writer(big_endian).pcap_header(1).pcap_packet(1, 2, 60, frame).bytes);
        files.push_back(capture_writer(big_endian)
                            .section()
                            .interface(1, 64)
                            .interface(101, 0, 9)
                            .packet(0, 5, 60, frame)
                            .packet(1, 7, 40, ipv4_header(1, 2))
                            .bytes);
    }
    return files;
}

}  // namespace

// Writes a file of each format into the corpus, which is the last argument.
extern "C" int LLVMFuzzerInitialize(const int* count, char*** arguments) {
    const std::filesystem::path corpus = (*arguments)[*count - 1];
    if (!std::filesystem::is_directory(corpus)) return 0;
    int number = 0;
    for (const std::string& seed : seeds()) {
        for (std::size_t reader = 0; reader < readers.size(); ++reader) {
            std::ofstream(corpus / std::to_string(++number), std::ios::binary)
                << static_cast<char>(reader) << seed;
        }
    }
    return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    static const int memory_file = memfd_create("input", 0);
    static const std::filesystem::path path = "/proc/self/fd/" + std::to_string(memory_file);
    if (size == 0) return 0;
    const std::string_view bytes(reinterpret_cast<const char*>(data) + 1, size - 1);
    require(ftruncate(memory_file, 0) == 0 &&
            pwrite(memory_file, bytes.data(), bytes.size(), 0) == std::ssize(bytes));
    try {
        readers[data[0] % readers.size()](path);
    } catch (const std::invalid_argument& refusal) {
        const std::string_view message = refusal.what();
        require(message.starts_with(path.native()) && support::is_utf8(message));
    }
    check_frame(bytes);
    return 0;
}
