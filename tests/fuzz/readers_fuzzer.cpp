// libFuzzer's entry into every reader of users' files; scripts/fuzz builds and runs it. A reader
// may refuse its input with std::invalid_argument. Anything else that it throws is a finding, and
// so is a result that breaks its contract.
#include <sys/mman.h>
#include <unistd.h>

#include <cmath>
#include <cstdlib>
#include <fstream>

#include "support/text/line_reader.hpp"
#include "support/text/matrix_reader.hpp"
#include "support/text/unicode.hpp"
#include "tests/traffic/capture_writer.hpp"
#include "tests/traffic/gzipped.hpp"
#include "traffic/trace/addresses.hpp"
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

void check_matrix(const std::filesystem::path& path) {
    const std::vector<support::matrix_row> rows = support::read_matrix(path);
    for (const support::matrix_row& row : rows) {
        require(!row.values.empty() && row.values.size() == rows.front().values.size());
        for (const double value : row.values) require(std::isfinite(value));
    }
}

void check_trace(const std::filesystem::path& path) {
    trace_reader reader(path,
                        [](const std::string& warning) { require(support::is_utf8(warning)); });
    long double previous = 0;
    while (const auto packet = reader.next()) {
        require(packet->seconds >= previous && packet->bytes <= longest_packet_bytes);
        previous = packet->seconds;
    }
}

std::vector<std::string> seeds() {
    using namespace std::string_literals;
    const std::string frame = ethernet_frame(ipv4_header(1, 2));
    const std::string table =
        "Title\nTime (ms);Input;Output;Length\n0,5;0;1;\"1500\"\n0,25;1;0;64\n";
    std::vector<std::string> files{table,
                                   gzipped(table),
                                   "  0.001 1090\n  0.002 174\n",
                                   "time,src,dst,len\ns,,,bits\n1e3,10.0.0.1,::1,512\n",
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
    for (const std::string& seed : seeds())
        std::ofstream(corpus / std::to_string(++number), std::ios::binary) << seed;
    return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    static const int memory_file = memfd_create("input", 0);
    static const std::filesystem::path path = "/proc/self/fd/" + std::to_string(memory_file);
    require(ftruncate(memory_file, 0) == 0 &&
            pwrite(memory_file, data, size, 0) == static_cast<ssize_t>(size));

    for (const auto check : {check_text, check_matrix, check_trace}) {
        try {
            check(path);
        } catch (const std::invalid_argument& refusal) {
            const std::string_view message = refusal.what();
            require(message.starts_with(path.native()) && support::is_utf8(message));
        }
    }
    // Directly too, since the sanitizer cannot see where a frame ends inside libpcap's buffer.
    if (size >= 2) {
        const std::string_view frame(reinterpret_cast<const char*>(data) + 2, size - 2);
        const address_pair found = frame_addresses(data[0] + 256 * (data[1] % 2), frame);
        require(found.source.is == found.destination.is);
    }
    return 0;
}
