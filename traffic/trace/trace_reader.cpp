#include "traffic/trace/trace_reader.hpp"

#include <fmt/core.h>

#include <utility>

namespace crosspoint::traffic {

trace_reader::trace_reader(support::input_file file, warning_sink warn,
                           const trace_options& options)
    : warn_(warn ? std::move(warn) : [](const std::string&) {}), sorts_(!options.is_in_order) {
    const std::string name = file.name();
    format_ = open_trace_format(std::move(file), options, warn_);
    if (!sorts_) return;
    read_ahead();
    if (in_order_.empty()) throw std::invalid_argument(name + ": the trace holds no packets");
}

void trace_reader::read_ahead() {
    while (!at_end_ && in_order_.size() + late_.size() <= reorder_window) {
        if (const auto packet = format_->next()) {
            admit(*packet);
            continue;
        }
        at_end_ = true;
        if (late_packets_ > 0)
            warn_(fmt::format("{}; {} out of order, and sorted by time", first_step_back_,
                              late_packets_ == 1 ? "1 packet was"
                                                 : fmt::format("{} packets were", late_packets_)));
    }
}

// The latest packet so far is always the last of `in_order_`, since all others leave before it.
void trace_reader::admit(const trace_packet& packet) {
    if (in_order_.empty() || packet.seconds >= in_order_.back().seconds) {
        in_order_.push_back(packet);
        return;
    }
    const auto describe = [&] {
        return fmt::format("{}: the timestamp steps back by {:.6g} s", locate(packet),
                           in_order_.back().seconds - packet.seconds);
    };
    if (has_returned_ && packet.seconds < last_returned_) {
        throw std::invalid_argument(
            fmt::format("{}, past more than {} packets; sort the trace by time first", describe(),
                        reorder_window));
    }
    if (late_packets_++ == 0) first_step_back_ = describe();
    late_.push(packet);
}

std::optional<trace_packet> trace_reader::take_earliest() {
    read_ahead();
    std::optional<trace_packet> packet;
    if (in_order_.empty()) return packet;
    const bool is_late = !late_.empty() && later()(in_order_.front(), late_.top());
    packet = is_late ? late_.top() : in_order_.front();
    is_late ? late_.pop() : in_order_.pop_front();
    return packet;
}

std::optional<trace_packet> trace_reader::next() {
    std::optional<trace_packet> packet = sorts_ || at_end_ ? take_earliest() : format_->next();
    if (!packet) {
        at_end_ = true;
        return packet;
    }
    if (!std::exchange(has_returned_, true)) origin_ = last_returned_ = packet->seconds;
    if (packet->seconds < last_returned_) {
        throw std::invalid_argument(locate(*packet) + ": the file changed while it was read");
    }
    last_returned_ = packet->seconds;
    packet->seconds -= origin_;
    return packet;
}

}  // namespace crosspoint::traffic
