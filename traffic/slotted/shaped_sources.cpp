#include "traffic/slotted/shaped_sources.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "traffic/cell_class.hpp"
#include "traffic/port_streams.hpp"

namespace crosspoint::traffic {
namespace {

// Shape has `emit(plain source, slot, departed, arrivals)` and `streams`.
template <class Shape>
class shaped_source final : public cell_source {
public:
    shaped_source(std::unique_ptr<cell_source> plain, Shape shape)
        : plain_(std::move(plain)), shape_(std::move(shape)) {}

    void emit(std::uint64_t slot, const cell_list& departed, cell_list& arrivals) override {
        shape_.emit(*plain_, slot, departed, arrivals);
    }

    [[nodiscard]] double memory_slots() const override { return plain_->memory_slots(); }
    [[nodiscard]] double input_memory_slots() const override {
        return plain_->input_memory_slots();
    }
    [[nodiscard]] bool counts(std::uint64_t slot) const override { return plain_->counts(slot); }
    [[nodiscard]] bool keeps_queues_full() const override { return plain_->keeps_queues_full(); }
    [[nodiscard]] bool is_recording() const override { return plain_->is_recording(); }
    [[nodiscard]] double recorded_slots() const override { return plain_->recorded_slots(); }
    [[nodiscard]] bool exhausted() const override { return plain_->exhausted(); }
    [[nodiscard]] std::vector<std::string> warnings() const override { return plain_->warnings(); }

    [[nodiscard]] std::unique_ptr<cell_source> branch(std::uint64_t salt) const override {
        std::unique_ptr<cell_source> plain = plain_->branch(salt);
        if (!plain) return nullptr;
        auto copy = std::make_unique<shaped_source>(std::move(plain), shape_);
        copy->shape_.streams.branch(salt);
        return copy;
    }

private:
    std::unique_ptr<cell_source> plain_;
    Shape shape_;
};

bool starts_packet(cell arrival) {
    return (arrival.marks() & cell::first) != 0;
}

struct class_shape {
    static constexpr unsigned undrawn = ~0U;  // For a packet that was under way at slot 0.

    void emit(cell_source& plain, std::uint64_t slot, const cell_list& departed,
              cell_list& arrivals) {
        const std::uint32_t before = arrivals.size();
        plain.emit(slot, departed, arrivals);
        for (cell* next = arrivals.begin() + before; next != arrivals.end(); ++next) {
            unsigned& drawn = classes[next->input()];
            if (starts_packet(*next) || drawn == undrawn) {
                const double point = static_cast<double>(streams[next->input()]() >> 11) * 0x1p-53;
                drawn = 0;
                for (const double bound : bounds) drawn += point >= bound ? 1 : 0;
            }
            *next = with_class(*next, drawn);
        }
    }

    std::vector<double> bounds;  // Where each class after the first begins.
    std::vector<unsigned> classes;
    port_streams streams;
};

struct copy_shape {
    void emit(cell_source& plain, std::uint64_t slot, const cell_list& departed,
              cell_list& arrivals) {
        finished.clear();
        for (const cell copy : departed) {
            if (++gone[copy.input()] < terms.fanout) continue;
            gone[copy.input()] = 0;
            finished.push_back(copy);
        }
        cells.clear();
        plain.emit(slot, finished, cells);
        cell* next = arrivals.open(std::size_t{cells.size()} * terms.fanout);
        for (const cell original : cells) {
            std::vector<std::uint16_t>& outputs = sets[original.input()];
            if (starts_packet(original) || outputs.empty() || outputs.front() != original.output())
                draw_set(original, outputs);
            for (const unsigned output : outputs)
                *next++ = cell(original.arrival_slot(), original.input(), output, original.marks());
        }
        arrivals.close(next);
    }

    // Floyd's sampling, from the outputs other than the cell's own.
    void draw_set(cell original, std::vector<std::uint16_t>& outputs) {
        const auto other = [&](unsigned index) {
            return static_cast<std::uint16_t>(index + (index >= original.output() ? 1 : 0));
        };
        outputs.assign(1, static_cast<std::uint16_t>(original.output()));
        for (unsigned last = terms.outputs - terms.fanout; last + 1 < terms.outputs; ++last) {
            const std::uint16_t drawn = other(streams[original.input()].below(last + 1));
            is_drawn[outputs.emplace_back(is_drawn[drawn] != 0 ? other(last) : drawn)] = 1;
        }
        for (const unsigned output : outputs) is_drawn[output] = 0;
    }

    fanout_terms terms;
    port_streams streams{terms.seed, "fanout", terms.inputs};
    std::vector<std::vector<std::uint16_t>> sets{terms.inputs};
    std::vector<unsigned> gone = std::vector<unsigned>(terms.inputs);
    std::vector<std::uint8_t> is_drawn = std::vector<std::uint8_t>(terms.outputs);
    cell_list finished{};
    cell_list cells{};
};

}  // namespace

std::unique_ptr<cell_source> with_classes(std::unique_ptr<cell_source> plain,
                                          std::vector<double> shares, unsigned inputs,
                                          std::uint64_t seed) {
    while (shares.back() == 0) shares.pop_back();
    shares.pop_back();
    std::partial_sum(shares.begin(), shares.end(), shares.begin());
    return std::make_unique<shaped_source<class_shape>>(
        std::move(plain),
        class_shape{
            std::move(shares), std::vector(inputs, class_shape::undrawn), {seed, "class", inputs}});
}

std::unique_ptr<cell_source> with_copies(std::unique_ptr<cell_source> plain,
                                         const fanout_terms& terms) {
    return std::make_unique<shaped_source<copy_shape>>(std::move(plain), copy_shape{terms});
}

}  // namespace crosspoint::traffic
