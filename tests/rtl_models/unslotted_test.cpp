// The quick forms of the unslotted switch, each beside the plain one.

#include <crosspoint/rtl_models/packet_switch.hpp>

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <deque>
#include <tuple>
#include <vector>

#include "rtl_models/modules/kernel_session.hpp"
#include "rtl_models/unslotted/booking_fabric.hpp"
#include "rtl_models/unslotted/packet_fabric.hpp"

namespace crosspoint::rtl {
namespace {

// The end, input, arrival, and since when it was the head, its start and when it was sent.
using timed_transfer = std::tuple<tick, unsigned, tick, tick, tick, tick>;

timed_transfer times_of(const packet_transfer& done) {
    return {done.end, done.head.input, done.head.arrival, done.since, done.start, done.sent};
}

// Times and lengths are small multiples of `unit`, so that many events coincide.
std::vector<packet> coinciding_packets(const packet_switch_config& config, tick unit,
                                       traffic::random_stream& stream) {
    std::vector<packet> packets;
    for (tick time = 0; packets.size() < 300;
         time += stream.below(config.inputs + 1) < 3 ? unit : 0) {
        packets.push_back({time, unit * (1 + stream.below(3)), stream.below(config.inputs),
                           stream.below(config.outputs)});
    }
    return packets;
}

packet_switch_config drawn_packet_switch(traffic::random_stream& stream) {
    packet_switch_config config{.inputs = std::array{1U, 2U, 5U, 70U}[stream.below(4)],
                                .outputs = std::array{1U, 3U, 8U}[stream.below(3)],
                                .planes = 1 + stream.below(3),
                                .speedup = 1.0 + stream.below(2),
                                .within_input = static_cast<input_order>(stream.below(3))};
    if (stream.below(2) == 0) config.buffer = 1 + stream.below(3);
    return config;
}

template <class Fabric>
std::vector<timed_transfer> transfers_in(Fabric fabric, const std::vector<packet>& packets) {
    std::vector<timed_transfer> transfers;
    for (auto next = packets.begin(); next != packets.end() || fabric.held().packets > 0;) {
        if (next == packets.end() || fabric.next_event() <= next->arrival) {
            fabric.finish(
                [&](const packet_transfer& done) { transfers.push_back(times_of(done)); });
            continue;
        }
        const tick now = next->arrival;
        while (next != packets.end() && next->arrival == now) fabric.offer(*next++);
        fabric.settle(now);
    }
    std::sort(transfers.begin(), transfers.end());
    return transfers;
}

TEST(BookingFabric, MakesTheTransfersOfThePlainFabric) {
    for (unsigned seed = 0; seed < 300; ++seed) {
        traffic::random_stream stream(seed, "switch", 0);
        const packet_switch_config config = drawn_packet_switch(stream);
        // With the longer units a run, or even one transfer, outlasts the range of its timers.
        const tick unit =
            std::array{tick{2}, near_timers::range / 15, near_timers::range}[seed % 3];
        const std::vector<packet> packets = coinciding_packets(config, unit, stream);
        ASSERT_EQ(transfers_in(booking_fabric(config), packets),
                  transfers_in(packet_fabric(config), packets))
            << seed;
    }
}

// Plays packets to one link for each input, and keeps what departs.
class packet_player : public sc_core::sc_module,
                      public event_out_if<packet_transfer>,
                      public event_out_if<packet> {
public:
    sc_core::sc_vector<event_link<packet>> arrivals;
    std::vector<timed_transfer> transfers;

    packet_player(const sc_core::sc_module_name& name, unsigned inputs, std::vector<packet> packets)
        : sc_module(name), arrivals("arrivals", inputs), packets_(packets.begin(), packets.end()) {
        SC_HAS_PROCESS(packet_player);
        SC_METHOD(play);
    }
    void write(const packet_transfer& done) override { transfers.push_back(times_of(done)); }
    void write(const packet& /*lost*/) override {}

private:
    void play() {
        const tick now = sc_core::sc_time_stamp().value();
        for (; !packets_.empty() && packets_.front().arrival == now; packets_.pop_front())
            arrivals[packets_.front().input].write(packets_.front());
        if (!packets_.empty())
            next_trigger(sc_core::sc_time::from_value(packets_.front().arrival - now));
    }

    std::deque<packet> packets_;
};

void play_to_whole_switch(packet_player& player, const packet_switch_config& config) {
    packet_switch whole("switch", config);
    whole.arrival_i.bind(player.arrivals);
    whole.departure_o(player);
    whole.drop_o(player);
    kernel_session::run();
}

void play_to_its_parts(packet_player& player, const packet_switch_config& config) {
    packet_crossbar crossbar("crossbar", config);
    sc_core::sc_vector<event_link<packet_request>> requests("requests", config.outputs);
    sc_core::sc_vector<event_link<unsigned>> releases("releases", config.outputs);
    crossbar.request_o.bind(requests);
    crossbar.release_o.bind(releases);
    std::deque<packet_input> inputs;
    std::deque<packet_output> outputs;
    for (unsigned port = 0; port < config.inputs; ++port) {
        packet_input& made = inputs.emplace_back(sc_core::sc_gen_unique_name("in"), config, port);
        made.arrival_i(player.arrivals[port]);
        made.crossbar(crossbar);
        made.departure_o(player);
        made.drop_o(player);
    }
    for (unsigned port = 0; port < config.outputs; ++port) {
        packet_output& made =
            outputs.emplace_back(sc_core::sc_gen_unique_name("out"), config, port);
        made.request_i(requests[port]);
        made.release_i(releases[port]);
        made.crossbar(crossbar);
    }
    kernel_session::run();
}

TEST(PacketSwitch, AndItsPartsWiredByHandMakeTheTransfersOfThePlainFabric) {
    for (unsigned seed = 0; seed < 60; ++seed) {
        traffic::random_stream stream(seed, "switch", 0);
        packet_switch_config config = drawn_packet_switch(stream);
        config.order = static_cast<grant_order>(stream.below(3));
        if (stream.below(2) == 0) config.output_buffer = 1 + stream.below(3);
        const std::vector<packet> packets = coinciding_packets(config, 2, stream);
        for (const auto play : {play_to_whole_switch, play_to_its_parts}) {
            const kernel_session kernel;
            packet_player player("player", config.inputs, packets);
            play(player, config);
            std::sort(player.transfers.begin(), player.transfers.end());
            ASSERT_EQ(player.transfers, transfers_in(packet_fabric(config), packets)) << seed;
        }
    }
}

}  // namespace
}  // namespace crosspoint::rtl
