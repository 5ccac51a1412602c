#include "tb/measure/packet_log.hpp"

#include <fmt/core.h>

#include <array>
#include <cmath>
#include <iterator>

#include "tb/scenario/units.hpp"

namespace crosspoint::tb {
namespace {

// To a millionth, which is a tick of continuous time.
void add_log_field(std::string& line, std::optional<double> value) {
    if (value) fmt::format_to(std::back_inserter(line), "{}", std::round(*value * 1e6) / 1e6);
    line += ',';
}

void add_log_count(std::string& line, std::optional<std::uint64_t> count) {
    if (count) line += std::to_string(*count);
    line += ',';
}

}  // namespace

packet_log::packet_log(const std::filesystem::path& file, const scenario& subject)
    : out_(file), unit_nanoseconds_(1e9 * slot_seconds_of(subject)) {
    out_.write("packet,input,output,class,bytes,cells,offered,started,ended,latency,fate");
    out_.write(unit_nanoseconds_ > 0 ? ",offered_ns,ended_ns,latency_ns\n" : "\n");
}

void packet_log::add(const row& packet) {
    constexpr std::array fates{"delivered,", "lost,", "queued,"};
    std::optional<double> latency;
    if (packet.outcome == fate::delivered && packet.ended) latency = *packet.ended - packet.offered;
    line_.clear();
    add_log_count(line_, packet.number);
    for (const unsigned each : {packet.input, packet.output, packet.traffic_class}) {
        add_log_count(line_, each);
    }
    add_log_field(line_, packet.bytes);
    add_log_count(line_, packet.cells);
    const std::optional<double> offered = packet.offered;
    for (const auto& time : {offered, packet.started, packet.ended, latency}) {
        add_log_field(line_, time);
    }
    line_ += fates.at(static_cast<std::size_t>(packet.outcome));
    for (const auto& time : {offered, packet.ended, latency}) {
        if (unit_nanoseconds_ == 0) break;
        add_log_field(line_, time ? std::optional(*time * unit_nanoseconds_) : std::nullopt);
    }
    line_.back() = '\n';
    out_.write(line_);
}

}  // namespace crosspoint::tb
