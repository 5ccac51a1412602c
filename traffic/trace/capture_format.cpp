#include "traffic/trace/capture_format.hpp"

#include <fmt/format.h>
#include <pcap/pcap.h>
#include <stdio_ext.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <new>
#include <set>
#include <utility>

#include "traffic/trace/link_layers.hpp"
#include "traffic/trace/pcapng_filter.hpp"

namespace crosspoint::traffic {
namespace {

// A capture that was cut off by a crash may go on in zeros, which read as empty packets.
constexpr std::uint64_t most_empty_in_a_row = 1U << 16;

class capture_format final : public trace_format {
public:
    capture_format(support::input_file file, trace_options options, warning_sink warn)
        : file_(std::move(file)), options_(std::move(options)), warn_(std::move(warn)) {
        if (!options_.columns.empty() || options_.class_from == class_source::column) {
            throw file_.error(fmt::format("is a capture, which has no columns, so {}",
                                          options_.columns.empty()
                                              ? "`class-from` must be vlan or dscp"
                                              : "`trace-columns` does not apply"));
        }
        if (file_.peek(4) == pcapng_signature) filter_.emplace(file_);
        // libpcap reads a FILE, and this one unpacks and filters as it goes.
        FILE* const stream = fopencookie(this, "rb", {&supply, nullptr, nullptr, nullptr});
        if (stream == nullptr) throw std::bad_alloc();
        __fsetlocking(stream, FSETLOCKING_BYCALLER);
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
        if (link_type != last_link_type_) link_types_.insert(last_link_type_ = link_type);
        const frame_facts frame =
            inspect_frame(link_type, {reinterpret_cast<const char*>(data), header->caplen});
        if (packets_ == 0) first_second_ = header->ts.tv_sec;
        const std::uint32_t bytes =
            frame.wire_bytes.value_or(header->len - std::min(header->len, frame.added_bytes));
        shortened_ += bytes != header->len ? 1 : 0;
        without_address_ += frame.source.empty() || frame.destination.empty() ? 1 : 0;
        return trace_packet{
            .seconds = header->ts.tv_sec - first_second_ + nanoseconds_of(*header, frame) / 1e9L,
            .place = ++packets_,
            .bytes = bytes,
            .source = hosts_.note_bytes(frame.source),
            .destination = hosts_.note_bytes(frame.destination),
            .traffic_class = class_of(frame)};
    }

    [[nodiscard]] std::vector<std::string> statements() const override {
        std::vector<std::string> said{
            fmt::format("a {} capture of {}", filter_ ? "pcapng" : "pcap", link_names()),
            shortened_ == 0 ? "lengths are those on the wire"
                            : "lengths are those on the wire, without the header that the capture "
                              "put before each frame"};
        if (options_.lengths_only) return said;
        said.emplace_back("a host is the outermost IP address, or else the MAC address");
        if (options_.class_from != class_source::none) {
            said.push_back(
                fmt::format("the class is {}; {} packets have no such mark, and are of class 7",
                            options_.class_from == class_source::vlan ? "7 - the VLAN priority"
                                                                      : "7 - DSCP / 8",
                            without_mark_));
        } else if (with_priority_ > 0) {
            said.push_back(fmt::format(
                "{} packets have a VLAN priority or a DSCP, which is not used without `class-from`",
                with_priority_));
        }
        return said;
    }

    [[nodiscard]] std::string locate(std::uint64_t place) const override {
        return fmt::format("{}: packet {}", file_.name(), place);
    }

private:
    // At the precision asked for, tv_usec holds nanoseconds. An ERF record has more of them than
    // the pcap record around it.
    static long double nanoseconds_of(const pcap_pkthdr& header, const frame_facts& frame) {
        if (frame.fine_time == 0 ||
            frame.fine_time >> 32 != static_cast<std::uint64_t>(header.ts.tv_sec)) {
            return header.ts.tv_usec;
        }
        return std::round(static_cast<std::uint32_t>(frame.fine_time) * 1e9L / 0x1p32L);
    }

    std::uint8_t class_of(const frame_facts& frame) {
        if (options_.class_from == class_source::none) {
            with_priority_ += frame.vlan_priority.value_or(0) + frame.dscp.value_or(0) > 0 ? 1 : 0;
            return 0;
        }
        const bool by_vlan = options_.class_from == class_source::vlan;
        const std::optional<std::uint8_t> mark = by_vlan ? frame.vlan_priority : frame.dscp;
        without_mark_ += mark ? 0 : 1;
        return class_of_priority(mark.value_or(0) / (by_vlan ? 1 : 8));
    }

    [[nodiscard]] std::string link_names() const {
        constexpr unsigned raw_ip_in_files = 101;
        std::vector<std::string> names;
        for (const unsigned type : link_types_) {
            const char* const name = pcap_datalink_val_to_description(
                type == raw_ip_in_files ? DLT_RAW : static_cast<int>(type));
            names.push_back(name != nullptr ? name : fmt::format("link type {}", type));
        }
        return fmt::format("{}", fmt::join(names, " and "));
    }

    void warn_of_missing_fields() const {
        if (options_.lengths_only) return;
        if (without_address_ > 0) {
            warn_(fmt::format(
                "{}: in {} of {} packets ({}) no source or no destination address was found, so "
                "that port is drawn at random",
                file_.name(), without_address_, packets_, link_names()));
        }
        if (without_mark_ > 0 && without_mark_ == packets_) {
            warn_(fmt::format("{}: no packet has the mark that `class-from` names", file_.name()));
        }
    }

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
        warn_of_missing_fields();
        if (!failed && !file_.cut_short()) return;
        if (packets_ == 0)
            throw file_.error("the capture is truncated before its first packet ends");
        warn_(fmt::format(
            "{}: the capture is truncated after packet {}; the packets up to there are used",
            file_.name(), packets_));
    }

    support::input_file file_;
    trace_options options_;
    warning_sink warn_;
    std::optional<pcapng_filter> filter_;
    std::string read_failure_;
    std::unique_ptr<pcap_t, decltype(&pcap_close)> handle_{nullptr, &pcap_close};
    std::uint64_t packets_ = 0;
    std::uint64_t empty_in_a_row_ = 0;
    long double first_second_ = 0;
    std::set<unsigned> link_types_;
    unsigned last_link_type_ = ~0U;
    std::uint64_t shortened_ = 0;
    std::uint64_t without_address_ = 0;
    std::uint64_t without_mark_ = 0;
    std::uint64_t with_priority_ = 0;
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

std::unique_ptr<trace_format> open_capture(support::input_file file, const trace_options& options,
                                           warning_sink warn) {
    return std::make_unique<capture_format>(std::move(file), options, std::move(warn));
}

}  // namespace crosspoint::traffic
