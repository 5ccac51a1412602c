#include "traffic/trace/replay.hpp"

#include <fmt/core.h>

#include <bit>
#include <stdexcept>
#include <utility>

#include "traffic/cell_class.hpp"
#include "traffic/trace/length_distribution.hpp"
#include "traffic/trace/port_map.hpp"

namespace crosspoint::traffic {
namespace {

constexpr std::uint64_t most_waiting_packets = 100'000'000;

class routed_trace {
public:
    explicit routed_trace(const replay_plan& plan)
        : reader_(plan.settings.trace, {}, plan.settings.options),
          ports_(plan.settings.destinations, plan.settings.seed),
          units_per_second_(plan.units_per_second),
          packets_left_(plan.packets) {}

    // Passes the next packet to `take`, with its time and its route. False at the end. A capture
    // that is still being written ends where it did when it was planned.
    template <class Take>
    bool next(Take take) {
        if (packets_left_ == 0) return false;
        const std::optional<trace_packet> packet = reader_.next();
        if (!packet) return false;
        --packets_left_;
        take(*packet, packet->seconds * units_per_second_, ports_.place(*packet, reader_));
        return true;
    }

private:
    trace_reader reader_;
    port_map ports_;
    long double units_per_second_;
    std::uint64_t packets_left_;
};

class trace_packet_source final : public packet_source {
public:
    explicit trace_packet_source(const replay_plan& plan)
        : trace_(plan), mean_bytes_(plan.mean_bytes) {}

    std::optional<packet_arrival> next() override {
        std::optional<packet_arrival> arrival;
        trace_.next([&](const trace_packet& packet, long double time, port_map::route route) {
            arrival = {static_cast<double>(time), packet.bytes / mean_bytes_, route.input,
                       route.output};
        });
        return arrival;
    }

private:
    routed_trace trace_;
    double mean_bytes_;
};

class trace_cell_source final : public replayed_cells {
public:
    explicit trace_cell_source(const replay_plan& plan)
        : file_(plan.settings.trace),
          trace_(plan),
          cell_bytes_(plan.settings.cell_bytes.value_or(0)),
          lines_(plan.settings.destinations.inputs()),
          groups_((lines_.size() + 63) / 64),
          duration_(plan.duration),
          warnings_(plan.warnings) {
        read_next();
    }

    void emit(std::uint64_t slot, const cell_list& /*departed*/, cell_list& arrivals) override {
        for (; next_.slot <= slot; read_next()) {
            lines_[next_input_].waiting.push(next_);
            groups_[next_input_ / 64].waiting |= bit_of(next_input_);
            if (++waiting_packets_ > most_waiting_packets) refuse_backlog();
        }
        for (unsigned group = 0; waiting_packets_ > 0 && group < groups_.size(); ++group) {
            start_packets(groups_[group], 64 * group);
            send_cells(groups_[group], 64 * group, slot, arrivals);
        }
    }

    [[nodiscard]] const offered_packet& packet_at(unsigned input) const override {
        return lines_[input].sending;
    }

    [[nodiscard]] bool is_recording() const override { return true; }
    [[nodiscard]] double recorded_slots() const override { return duration_; }
    [[nodiscard]] std::vector<std::string> warnings() const override { return warnings_; }
    [[nodiscard]] bool exhausted() const override {
        return next_.slot == never && waiting_packets_ == 0;
    }
    [[nodiscard]] std::unique_ptr<cell_source> branch(std::uint64_t /*salt*/) const override {
        return nullptr;
    }

private:
    static constexpr std::uint64_t never = ~std::uint64_t{0};

    struct line {
        std::uint32_t cells_left = 0;
        unsigned marks = 0;  // Of its next cell, but for `last`.
        offered_packet sending;
        waiting_line waiting;
    };
    // A bit for each of 64 lines.
    struct line_group {
        std::uint64_t sending = 0;
        std::uint64_t waiting = 0;
    };

    static std::uint64_t bit_of(unsigned input) { return std::uint64_t{1} << input % 64; }

    [[noreturn]] void refuse_backlog() const {
        throw std::invalid_argument(
            fmt::format("{}: over {} packets wait for their lines; lower `load`, or raise "
                        "`line-rate`",
                        file_, most_waiting_packets));
    }

    void read_next() {
        next_.slot = never;
        trace_.next([&](const trace_packet& packet, long double time, port_map::route route) {
            next_ = {whole_intervals(time), packet.place, packet.bytes,
                     static_cast<std::uint16_t>(route.output), packet.traffic_class};
            next_input_ = route.input;
        });
    }

    void start_packets(line_group& group, unsigned first_input) {
        for (std::uint64_t free = group.waiting & ~group.sending; free != 0; free &= free - 1) {
            const unsigned bit = std::countr_zero(free);
            line& from = lines_[first_input + bit];
            from.sending = from.waiting.front();
            from.waiting.pop();
            from.cells_left = cells_of(from.sending.bytes, cell_bytes_);
            from.marks = cell::first;
            group.sending |= bit_of(bit);
            group.waiting ^= std::uint64_t{from.waiting.empty()} << bit;
        }
    }

    // Where a packet ends cannot be predicted, so nothing here branches on it.
    void send_cells(line_group& group, unsigned first_input, std::uint64_t slot,
                    cell_list& arrivals) {
        cell* next = arrivals.open(64);
        std::uint64_t ended = 0;
        unsigned ended_count = 0;
        for (std::uint64_t rest = group.sending; rest != 0; rest &= rest - 1) {
            const unsigned bit = std::countr_zero(rest);
            line& from = lines_[first_input + bit];
            const unsigned ends = --from.cells_left == 0 ? 1 : 0;
            *next++ = with_class({slot, first_input + bit, from.sending.output,
                                  std::exchange(from.marks, 0) | ends * cell::last},
                                 from.sending.traffic_class);
            ended |= std::uint64_t{ends} << bit;
            ended_count += ends;
        }
        arrivals.close(next);
        group.sending ^= ended;
        waiting_packets_ -= ended_count;
    }

    std::string file_;
    routed_trace trace_;
    std::uint32_t cell_bytes_;
    std::vector<line> lines_;
    std::vector<line_group> groups_;
    double duration_;
    std::vector<std::string> warnings_;
    offered_packet next_;
    unsigned next_input_ = 0;
    std::uint64_t waiting_packets_ = 0;  // Those that are being sent too.
};

}  // namespace

std::unique_ptr<packet_source> replay_packets(const replay_plan& plan) {
    return std::make_unique<trace_packet_source>(plan);
}

std::unique_ptr<replayed_cells> replay_cells(const replay_plan& plan) {
    return std::make_unique<trace_cell_source>(plan);
}

}  // namespace crosspoint::traffic
