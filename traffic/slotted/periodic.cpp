#include "traffic/slotted/sources.hpp"
#include "traffic/slotted/streamed_source.hpp"

namespace crosspoint::traffic {
namespace {

class periodic_source final : public streamed_source<periodic_source> {
public:
    periodic_source(unsigned frame_slots, unsigned frames, const pattern& destinations,
                    std::uint64_t seed)
        : streamed_source(seed, destinations.inputs()),
          frame_slots_(frame_slots),
          stage_slots_(std::uint64_t{frame_slots} * frames),
          destinations_(destinations),
          circuits_(destinations.inputs()) {}

    void emit(std::uint64_t slot, const cell_list& /*departed*/, cell_list& arrivals) override {
        const std::uint64_t into_set = slot % (stages * stage_slots_);
        if (into_set == 0) draw_circuits();
        if (into_set < stage_slots_) return;
        const std::uint64_t phase = slot % frame_slots_;
        cell* next = arrivals.open(circuits_.size());
        for (unsigned input = 0; input < circuits_.size(); ++input) {
            *next = cell(slot, input, circuits_[input].output);
            next += circuits_[input].phase == phase ? 1 : 0;
        }
        arrivals.close(next);
    }

    [[nodiscard]] double memory_slots() const override { return static_cast<double>(stage_slots_); }
    [[nodiscard]] bool counts(std::uint64_t slot) const override {
        return slot / stage_slots_ % stages == stages - 1;
    }

private:
    static constexpr unsigned stages = 3;  // Drain, settle, count.

    struct circuit {
        unsigned phase = 0;
        unsigned output = 0;
    };

    void draw_circuits() {
        for (unsigned input = 0; input < circuits_.size(); ++input) {
            circuits_[input].phase = streams_[input].below(frame_slots_);
            circuits_[input].output = destinations_.draw(input, streams_[input]);
        }
    }

    unsigned frame_slots_;
    std::uint64_t stage_slots_;
    pattern destinations_;
    std::vector<circuit> circuits_;
};

}  // namespace

std::unique_ptr<cell_source> make_periodic_source(unsigned frame_slots, unsigned frames,
                                                  const pattern& destinations, std::uint64_t seed) {
    return std::make_unique<periodic_source>(frame_slots, frames, destinations, seed);
}

}  // namespace crosspoint::traffic
