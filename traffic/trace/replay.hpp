#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "traffic/cell_source.hpp"
#include "traffic/packet_source.hpp"
#include "traffic/pattern.hpp"
#include "traffic/trace/trace_packet.hpp"
#include "traffic/trace/waiting_line.hpp"

/// Plays a trace once into a switch, streaming.
///
/// Ports: a port number is kept, an address is hashed, and with neither the input is drawn
///        uniformly and the output from the pattern.
/// Time:  in slots, each of which carries one cell; without cells, in transfers of a packet of the
///        trace's mean length.
namespace crosspoint::traffic {

inline constexpr std::uint32_t smallest_cell_bytes = 8;

struct replay_settings {
    std::filesystem::path trace;
    pattern destinations;  ///< It also says how many inputs and outputs there are.
    std::uint64_t seed = 1;
    /// Time is stretched so that this is the mean load of the inputs,
    double load = 0;
    /// unless the lines have this many bits a second, which keeps the recorded times.
    std::optional<double> line_rate{};
    /// The payload of a cell; absent for a switch of whole packets.
    std::optional<std::uint32_t> cell_bytes{};
    trace_options options{};
};

/// What a first pass over the trace finds.
struct replay_plan {
    replay_settings settings;
    std::uint64_t packets = 0;
    double mean_bytes = 0;
    long double units_per_second = 0;
    double duration = 0;  ///< Until the last packet arrives.
    double load = 0;      ///< The mean over the inputs.
    std::vector<std::string> warnings{};
    std::vector<std::string> statements{};  ///< How the file was read, and which host is where.
};

/// Finds every error in the file, so that none comes up in the middle of a run. Warns of a port
/// that gets more than it can carry.
replay_plan plan_replay(const replay_settings& settings);

/// Whole packets, for a plan without cells.
std::unique_ptr<packet_source> replay_packets(const replay_plan& plan);

/// Each packet as back-to-back cells, from the slot in which it is offered. A line carries one cell
/// a slot, so a packet that finds it busy waits upstream. Its cells' delay leaves that wait out.
class replayed_cells : public cell_source {
public:
    /// The packet of the cell that `input` emitted last.
    [[nodiscard]] virtual const offered_packet& packet_at(unsigned input) const = 0;
};

std::unique_ptr<replayed_cells> replay_cells(const replay_plan& plan);

}  // namespace crosspoint::traffic
