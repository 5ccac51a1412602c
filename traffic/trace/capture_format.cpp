#include "traffic/trace/capture_format.hpp"

#include <fmt/core.h>
#include <pcap/pcap.h>

#include <array>
#include <cstdio>
#include <new>
#include <utility>

#include "traffic/trace/addresses.hpp"
#include "traffic/trace/pcapng_filter.hpp"

namespace crosspoint::traffic {
namespace {

// A capture that was cut off by a crash may go on in zeros, which read as empty packets.
constexpr std::uint64_t most_empty_in_a_row = 1U << 16;

class capture_format final : public trace_format {
public:
    capture_format(support::input_file file, warning_sink warn)
        : file_(std::move(file)), warn_(std::move(warn)) {
        if (file_.peek(4) == pcapng_signature) filter_.emplace(file_);
        // libpcap reads a FILE, and this one unpacks and filters as it goes.
        FILE* const stream = fopencookie(this, "rb", {&supply, nullptr, nullptr, nullptr});
        if (stream == nullptr) throw std::bad_alloc();
        std::array<char, PCAP_ERRBUF_SIZE> problem{};
        handle_.reset(pcap_fopen_offline_with_tstamp_precision(stream, PCAP_TSTAMP_PRECISION_NANO,
                                                               problem.data()));
        if (!handle_) {
            std::fclose(stream);
            throw file_.error("the capture's header is unreadable: " + cause(problem.data()));
        }
    }

    std::optional<trace_packet> next() override {
        pcap_pkthdr* header = nullptr;
        const unsigned char* data = nullptr;
        const int status = pcap_next_ex(handle_.get(), &header, &data);
        if (status != 1) {
            finish(status == PCAP_ERROR);
            return std::nullopt;
        }
        if (header->len > longest_packet_bytes)
            throw damage(fmt::format("it claims a length of {} bytes", header->len));
        empty_in_a_row_ = header->len == 0 ? empty_in_a_row_ + 1 : 0;
        if (empty_in_a_row_ > most_empty_in_a_row)
            throw damage(
                fmt::format("it ends a run of over {} empty packets", most_empty_in_a_row));
        const unsigned link_type =
            filter_ ? filter_->take_link_type() : pcap_datalink(handle_.get());
        const auto [source, destination] =
            frame_addresses(link_type, {reinterpret_cast<const char*>(data), header->caplen});
        if (packets_ == 0) first_second_ = header->ts.tv_sec;
        // At the precision asked for, tv_usec holds nanoseconds.
        return trace_packet{
            .seconds = header->ts.tv_sec - first_second_ + header->ts.tv_usec / 1e9L,
            .place = ++packets_,
            .bytes = header->len,
            .source = source,
            .destination = destination};
    }

    [[nodiscard]] std::string locate(std::uint64_t place) const override {
        return fmt::format("{}: packet {}", file_.name(), place);
    }

private:
    // No exception may pass through libpcap, so its message waits in `read_failure_`.
    static ssize_t supply(void* cookie, char* into, std::size_t size) {
        auto& self = *static_cast<capture_format*>(cookie);
        try {
            return static_cast<ssize_t>(self.filter_ ? self.filter_->read({into, size})
                                                     : self.file_.read({into, size}));
        } catch (const std::exception& failure) {
            self.read_failure_ = failure.what();
            return -1;
        }
    }

    [[nodiscard]] std::string cause(const char* from_libpcap) const {
        if (read_failure_.empty()) return from_libpcap;
        const std::string named = file_.name() + ": ";
        return read_failure_.substr(read_failure_.starts_with(named) ? named.size() : 0);
    }

    [[nodiscard]] std::invalid_argument damage(const std::string& problem) const {
        return std::invalid_argument(
            fmt::format("{} is unreadable: {}", locate(packets_ + 1), problem));
    }

    void finish(bool failed) {
        const bool at_end = std::feof(pcap_file(handle_.get())) != 0;
        if (failed && !at_end) throw damage(cause(pcap_geterr(handle_.get())));
        if (!failed && !file_.cut_short()) return;
        if (packets_ == 0)
            throw file_.error("the capture is truncated before its first packet ends");
        warn_(fmt::format(
            "{}: the capture is truncated after packet {}; the packets up to there are used",
            file_.name(), packets_));
    }

    support::input_file file_;
    warning_sink warn_;
    std::optional<pcapng_filter> filter_;
    std::string read_failure_;
    std::unique_ptr<pcap_t, decltype(&pcap_close)> handle_{nullptr, &pcap_close};
    std::uint64_t packets_ = 0;
    std::uint64_t empty_in_a_row_ = 0;
    long double first_second_ = 0;
};

}  // namespace

bool is_capture(support::input_file& file) {
    const std::string magic(file.peek(4));
    const std::string swapped(magic.rbegin(), magic.rend());
    // Microseconds, nanoseconds, and the longer records of some old Linux systems.
    for (const std::string_view known :
         {"\xa1\xb2\xc3\xd4", "\xa1\xb2\x3c\x4d", "\xa1\xb2\xcd\x34"})
        if (magic == known || swapped == known) return true;
    // The signature alone might be blank lines, so the byte-order mark must follow.
    const std::string_view head = file.peek(12);
    return magic == pcapng_signature && (head.size() < 12 || head.ends_with("\x1a\x2b\x3c\x4d") ||
                                         head.ends_with("\x4d\x3c\x2b\x1a"));
}

std::unique_ptr<trace_format> open_capture(support::input_file file, warning_sink warn) {
    return std::make_unique<capture_format>(std::move(file), std::move(warn));
}

}  // namespace crosspoint::traffic
