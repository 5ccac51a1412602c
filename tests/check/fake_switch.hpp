#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <vector>

#include "designs/streams/stream_device.hpp"

namespace crosspoint::test {

enum class switch_fault {
    none,
    loses_when_full,
    loses_one_flow,
    repeats_after_stall,
    flips_a_bit,
    flips_all_ones,
    forgets_last,
    misroutes,
    swaps_when_full,
    blinks_valid,
    waits_for_ready,
    jams_when_full,
    keeps_the_last_beat,
    unlocks_in_a_gap,
    unlocks_on_idle_last,
    unlocks_after_256_beats,
    gives_up_after_5000_stalls,
    survives_reset,
    fixed_priority,
    pointer_steps_by_one,
    idles_after_a_packet,
    idles_now_and_then,
};

struct fake_shape {
    switch_fault fault = switch_fault::none;
    unsigned input_depth = 0;        ///< A FIFO at each input, which takes a cycle; 0 for none.
    unsigned output_depth = 0;       ///< The same at each output. Most faults need one.
    unsigned delay = 0;              ///< Further cycles in the output FIFO.
    bool queues_at_outputs = false;  ///< An output FIFO takes a beat from every input at once.
    bool stores_packets = false;     ///< An input FIFO shows a packet once it has all of it.
};

/// A round-robin packet crossbar in C++, which needs no Verilator.
class fake_switch final : public designs::stream_device {
public:
    fake_switch(designs::switch_terms terms, fake_shape shape);

    void power_up() override;
    unsigned reset() override;
    void cycle(designs::stream_ports& ports) override;
    void record(std::ostream* /*out*/) override {}

private:
    struct stored {
        designs::source_pins pins;
        std::uint64_t due;
    };
    struct outlet {
        std::deque<stored> fifo;
        unsigned pointer = 0;
        std::optional<unsigned> owner;
        unsigned beats = 0;
        std::uint64_t stalled = 0;
        bool rests = false;
        bool jammed = false;
    };

    [[nodiscard]] bool has(switch_fault fault) const { return shape_.fault == fault; }
    [[nodiscard]] designs::source_pins head_of(unsigned input,
                                               const designs::stream_ports& ports) const;
    std::optional<unsigned> choose(unsigned output);
    void move(unsigned input, unsigned output);
    void arbitrate(unsigned output, designs::stream_ports& ports);
    void send(unsigned output, designs::stream_ports& ports);

    designs::switch_terms terms_;
    fake_shape shape_;
    std::vector<std::deque<designs::source_pins>> inlets_;
    std::vector<outlet> outlets_;
    std::vector<designs::source_pins> heads_;
    std::vector<std::uint8_t> taken_;
    std::uint64_t now_ = 0;
};

}  // namespace crosspoint::test
