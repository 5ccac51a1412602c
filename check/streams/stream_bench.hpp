#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <optional>
#include <vector>

#include "check/streams/diagnosis.hpp"
#include "check/streams/ledger.hpp"
#include "check/streams/script.hpp"
#include "check/streams/shares.hpp"
#include "check/streams/waits.hpp"
#include "check/time_limit.hpp"

namespace crosspoint::check::streams {

template <class Value>
using by_property = std::array<Value, switch_property_names.size()>;

/// What a bench has seen happen.
struct tally {
    /// How often each property could have failed; see `premise_of`.
    by_property<std::uint64_t> premises{};
    std::uint64_t cycles = 0, beats = 0, packets = 0, resets = 0;
    std::uint64_t longest_wait = 0;    ///< In packets lost to.
    std::uint64_t longest_packet = 0;  ///< In beats.
    std::uint64_t longest_stall = 0;   ///< Of a sink that was owed a beat, in cycles.
    std::uint64_t longest_quiet = 0;   ///< Cycles of a drain without a move, after which one came.

    void add(const tally& more);
};

struct bench_settings {
    /// Of the promises. The other properties are always watched.
    switch_property_set watched{};
    /// The cycles without a move after which a drain gives up.
    std::uint64_t patience = 0;
    /// False if different inputs may send the same data.
    bool data_names_inputs = true;
    std::uint64_t tag_salt = 0;
    /// A waveform that the device is writing ends here.
    std::uint64_t last_recorded_cycle = beat::never;
    /// If set, it is told of each cycle. The caller looks whether the time is up.
    time_limit* clock = nullptr;

    [[nodiscard]] bool is_late() const { return clock != nullptr && clock->is_up(); }
};

/// The sources, sinks and scoreboard around a switch, for one run from power-up.
///
/// Sources: a beat stays offered, unchanged, until it is accepted; all of a packet has one output.
/// Idle pins keep their values.
class stream_bench {
public:
    stream_bench(const switch_terms& terms, stream_device& device, const bench_settings& settings);

    void apply(const moment& what);
    /// Ends the run: the sources finish their packets, and no sink stalls, though one that waits
    /// for valid goes on doing so. Only now is a wrong or missing beat put down to a property.
    void drain();

    /// Whether a wrong beat has come out, after which only `drain` is of use.
    [[nodiscard]] bool derailed() const { return !sightings_.empty(); }
    /// The first of each property.
    [[nodiscard]] const by_property<std::optional<violation>>& failures() const {
        return failures_;
    }
    [[nodiscard]] tally seen() const;

    [[nodiscard]] std::uint64_t cycle() const { return cycle_; }
    [[nodiscard]] std::uint64_t delivered() const { return seen_.beats; }
    [[nodiscard]] std::uint64_t owed() const { return ledger_.owed(); }
    [[nodiscard]] bool is_free(unsigned input) const { return !ports_.sources[input].valid; }
    /// The beats so far of the packet that the input has begun; 0 between packets.
    [[nodiscard]] unsigned beats_into_packet(unsigned input) const { return senders_[input].beats; }
    /// As the last `apply` left them.
    [[nodiscard]] const source_pins& source(unsigned input) const { return ports_.sources[input]; }
    [[nodiscard]] const beat_waits& waits() const { return waits_; }
    [[nodiscard]] const output_shares& shares() const { return shares_; }

private:
    struct sender {
        unsigned beats = 0;
        unsigned output = 0;
    };
    struct receiver {
        std::optional<sink_pins> refused;  ///< What it was offered and did not take, a cycle ago.
        std::optional<beat> previous;      ///< The last that it took.
        std::uint64_t stalled_cycles = 0;
    };

    void reset();
    void begin(const wish& what);
    void set_sinks(const moment& what);
    void watch_output(unsigned output);
    void receive(unsigned output);
    void watch_packets(const beat& arrived);
    void watch_promises(const moment& what);
    /// Returns false if the switch stops moving first.
    bool run_dry();
    [[nodiscard]] std::vector<violation> diagnosis() const;
    void explain_standstill();
    void probe_for(const beat& missing);
    void fail(violation found);
    void count(switch_property which) { ++seen_.premises[index_of(which)]; }

    const switch_terms& terms_;
    stream_device& device_;
    bench_settings settings_;
    beat_tags tags_;
    stream_ports ports_;
    beat_ledger ledger_;
    beat_waits waits_;
    output_shares shares_;
    std::vector<sender> senders_;
    std::vector<receiver> receivers_;
    std::vector<std::optional<std::uint64_t>> last_data_;  ///< That each flow delivered.
    std::vector<unsigned> waiting_sinks_;
    std::vector<beat> served_;
    std::deque<beat> recent_;  ///< The last that were delivered.
    std::vector<sighting> sightings_;
    std::uint64_t cycle_ = 0;
    std::uint64_t quiet_cycles_ = 0;
    tally seen_;
    by_property<std::optional<violation>> failures_;
};

/// What a property's premise count counts, such as "beats delivered".
std::string_view premise_of(switch_property which);

}  // namespace crosspoint::check::streams
