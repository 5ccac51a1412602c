#pragma once

#include <deque>
#include <filesystem>
#include <memory>
#include <queue>
#include <vector>

#include "support/text/input_file.hpp"
#include "traffic/trace/trace_format.hpp"

namespace crosspoint::traffic {

/// Streams the packets of a trace in time order and in constant memory, with the first at time 0.
///
/// Formats:  pcap, pcapng or a text table, plain or packed, told apart by content.
/// Order:    a packet whose timestamp steps back is sorted in, with a warning, if it is at most
///           `reorder_window` packets late. A later one is an error.
/// Errors:   std::invalid_argument, naming the file and the line or packet. A trace without
///           packets is one.
class trace_reader {
public:
    static constexpr std::size_t reorder_window = 1U << 16;

    /// Without `warn`, warnings are dropped, as suits a second pass.
    explicit trace_reader(support::input_file file, warning_sink warn = {},
                          const trace_options& options = {});
    explicit trace_reader(const std::filesystem::path& path, warning_sink warn = {},
                          const trace_options& options = {})
        : trace_reader(support::input_file(path), std::move(warn), options) {}

    std::optional<trace_packet> next();

    /// For the start of a message about `packet`.
    [[nodiscard]] std::string locate(const trace_packet& packet) const {
        return format_->locate(packet.place);
    }
    /// Whether no timestamp has stepped back so far.
    [[nodiscard]] bool is_in_order() const { return late_packets_ == 0; }
    /// It knows how the file was read, and its hosts.
    [[nodiscard]] const trace_format& format() const { return *format_; }

private:
    struct later {
        bool operator()(const trace_packet& a, const trace_packet& b) const {
            return a.seconds != b.seconds ? a.seconds > b.seconds : a.place > b.place;
        }
    };
    void read_ahead();
    void admit(const trace_packet& packet);
    std::optional<trace_packet> take_earliest();

    warning_sink warn_;
    std::unique_ptr<trace_format> format_;
    bool sorts_;
    bool at_end_ = false;
    // Only the packets that come late pay for a heap.
    std::deque<trace_packet> in_order_;
    std::priority_queue<trace_packet, std::vector<trace_packet>, later> late_;
    std::uint64_t late_packets_ = 0;
    std::string first_step_back_;
    long double origin_ = 0;
    long double last_returned_ = 0;
    bool has_returned_ = false;
};

}  // namespace crosspoint::traffic
