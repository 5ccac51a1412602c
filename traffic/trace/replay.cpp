#include "traffic/trace/replay.hpp"

#include <fmt/core.h>

#include <bit>
#include <stdexcept>

#include "traffic/cell_class.hpp"
#include "traffic/trace/length_distribution.hpp"
#include "traffic/trace/port_map.hpp"

namespace crosspoint::traffic {
namespace {

constexpr std::uint64_t most_waiting_packets = 100'000'000;

struct routed_packet {
    long double time = 0;
    std::uint32_t bytes = 0;
    port_map::route route;
    std::uint64_t place = 0;
    std::uint8_t traffic_class = 0;
};

class routed_trace {
public:
    explicit routed_trace(const replay_plan& plan)
        : reader_(plan.settings.trace, {}, plan.settings.options),
          ports_(plan.settings.destinations, plan.settings.seed),
          units_per_second_(plan.units_per_second),
          packets_left_(plan.packets) {}

    // A capture that is still being written ends where it did when it was planned.
    std::optional<routed_packet> next() {
        const auto packet = packets_left_ > 0 ? reader_.next() : std::nullopt;
        if (!packet) return std::nullopt;
        --packets_left_;
        return routed_packet{packet->seconds * units_per_second_, packet->bytes,
                             ports_.place(*packet, reader_), packet->place, packet->traffic_class};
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
        const auto packet = trace_.next();
        if (!packet) return std::nullopt;
        return packet_arrival{static_cast<double>(packet->time), packet->bytes / mean_bytes_,
                              packet->route.input, packet->route.output};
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
          busy_((lines_.size() + 63) / 64),
          duration_(plan.duration),
          warnings_(plan.warnings) {
        read_next();
    }

    void emit(std::uint64_t slot, const cell_list& /*departed*/, cell_list& arrivals) override {
        for (; next_ && next_slot_ <= slot; read_next()) {
            lines_[next_->route.input].waiting.push(
                {next_slot_, next_->place, next_->bytes,
                 static_cast<std::uint16_t>(next_->route.output), next_->traffic_class});
            busy_[next_->route.input / 64] |= bit_of(next_->route.input);
            if (++waiting_packets_ > most_waiting_packets) refuse_backlog();
        }
        for (unsigned word = 0; waiting_packets_ > 0 && word < busy_.size(); ++word) {
            for (std::uint64_t rest = busy_[word]; rest != 0; rest &= rest - 1) {
                arrivals.push_back(send(slot, 64 * word + std::countr_zero(rest)));
            }
        }
    }

    [[nodiscard]] const offered_packet& packet_at(unsigned input) const override {
        return lines_[input].sending;
    }

    [[nodiscard]] bool is_recording() const override { return true; }
    [[nodiscard]] double recorded_slots() const override { return duration_; }
    [[nodiscard]] std::vector<std::string> warnings() const override { return warnings_; }
    [[nodiscard]] bool exhausted() const override { return !next_ && waiting_packets_ == 0; }
    [[nodiscard]] std::unique_ptr<cell_source> branch(std::uint64_t /*salt*/) const override {
        return nullptr;
    }

private:
    struct line {
        std::uint32_t cells_left = 0;
        offered_packet sending;
        waiting_line waiting;
    };

    static std::uint64_t bit_of(unsigned input) { return std::uint64_t{1} << input % 64; }

    [[noreturn]] void refuse_backlog() const {
        throw std::invalid_argument(
            fmt::format("{}: over {} packets wait for their lines; lower `load`, or raise "
                        "`line-rate`",
                        file_, most_waiting_packets));
    }

    void read_next() {
        next_ = trace_.next();
        if (next_) next_slot_ = whole_intervals(next_->time);
    }

    cell send(std::uint64_t slot, unsigned input) {
        line& from = lines_[input];
        unsigned marks = 0;
        if (from.cells_left == 0) {
            from.sending = from.waiting.front();
            from.waiting.pop();
            from.cells_left = cells_of(from.sending.bytes, cell_bytes_);
            marks = cell::first;
        }
        if (--from.cells_left == 0) {
            marks |= cell::last;
            --waiting_packets_;
            if (from.waiting.empty()) busy_[input / 64] &= ~bit_of(input);
        }
        return with_class({slot, input, from.sending.output, marks}, from.sending.traffic_class);
    }

    std::string file_;
    routed_trace trace_;
    std::uint32_t cell_bytes_;
    std::vector<line> lines_;
    std::vector<std::uint64_t> busy_;  // A bit for each line that has cells to send.
    double duration_;
    std::vector<std::string> warnings_;
    std::optional<routed_packet> next_;
    std::uint64_t next_slot_ = 0;
    std::uint64_t waiting_packets_ = 0;
};

}  // namespace

std::unique_ptr<packet_source> replay_packets(const replay_plan& plan) {
    return std::make_unique<trace_packet_source>(plan);
}

std::unique_ptr<replayed_cells> replay_cells(const replay_plan& plan) {
    return std::make_unique<trace_cell_source>(plan);
}

}  // namespace crosspoint::traffic
