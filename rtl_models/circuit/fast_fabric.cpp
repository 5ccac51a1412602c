// A circuit on the fast engine: its steps, called in their order.

#include <algorithm>
#include <numeric>
#include <utility>

#include "rtl_models/circuit/circuit.hpp"

namespace crosspoint::rtl {
namespace {

// The steps and the links. Links carry nothing from one slot to the next, so a fabric shares them
// with its copies, which makes a copy cheap.
struct step_program {
    struct step {
        erased::call run;
        std::uint32_t block;  // In `blocks`.
        std::vector<std::uint32_t> arguments;
    };

    explicit step_program(const circuit& description) : outputs(description.outputs()) {
        for (const circuit::link_entry& each : description.links())
            addresses.push_back(values.emplace_back(each.make())->address());
        // A link that only passes another's cells on is that other link.
        std::vector<std::uint32_t> origin(values.size());
        std::iota(origin.begin(), origin.end(), 0);
        const auto place = [&](std::uint32_t number, bool /*writes*/) { return origin[number]; };
        std::vector<bool> is_used(description.blocks().size(), false);
        for (const circuit::step_entry& each : description.steps()) {
            if (each.passes) {
                origin[each.ports.back().links.front()] = origin[each.ports.front().links.front()];
            } else {
                steps.push_back({each.run, each.block, each.arguments(place)});
                is_used[each.block] = true;
            }
        }
        for (link<cell_list>* each : {&outputs.refused, &outputs.departures, &outputs.drops})
            each->number = origin[each->number];
        for (std::uint32_t number = 0; number < is_used.size(); ++number) {
            if (is_used[number]) blocks.push_back(number);
        }
        for (step& each : steps) {
            each.block = static_cast<std::uint32_t>(
                std::lower_bound(blocks.begin(), blocks.end(), each.block) - blocks.begin());
        }
    }

    std::vector<std::uint32_t> blocks;  // Those of the circuit that have a step here.
    std::vector<step> steps;
    std::vector<std::unique_ptr<erased::value>> values;
    std::vector<void*> addresses;
    circuit::output_links outputs;
};

class fast_fabric final : public slotted_fabric {
public:
    explicit fast_fabric(std::shared_ptr<step_program> program) : program_(std::move(program)) {
        blocks_.reserve(program_->blocks.size());
    }

    void add(std::unique_ptr<erased::block> built) {
        void* const state = built->address();
        blocks_.push_back({std::move(built), state});
    }

    slot_outcome run_slot(const cell_list& offers, const readiness& ready) override {
        step_program& program = *program_;
        void** const values = program.addresses.data();
        const owned_block* const blocks = blocks_.data();
        // No step can write these two.
        values[circuit::offers.number] = const_cast<cell_list*>(&offers);
        values[circuit::ready.number] = const_cast<readiness*>(&ready);
        for (const step_program::step& each : program.steps)
            each.run(blocks[each.block].state, values, each.arguments.data());
        const auto cells = [values](link<cell_list> output) -> const cell_list& {
            return *static_cast<const cell_list*>(values[output.number]);
        };
        const circuit::output_links& outputs = program.outputs;
        return {cells(outputs.refused), cells(outputs.departures), cells(outputs.drops)};
    }

    [[nodiscard]] std::optional<inventory> held() const override {
        inventory total;
        for (const owned_block& each : blocks_) {
            const std::optional<inventory> part = each.owner->held();
            if (!part) return std::nullopt;
            total = total + *part;
        }
        return total;
    }

    [[nodiscard]] buffer_bank bank(unsigned stage) const override {
        for (const owned_block& each : blocks_) {
            const buffer_bank found = each.owner->bank();
            if (found.exists() && stage-- == 0) return found;
        }
        return {};
    }

    [[nodiscard]] std::unique_ptr<slotted_fabric> branch(std::uint64_t salt) const override {
        auto copy = std::make_unique<fast_fabric>(program_);
        for (const owned_block& each : blocks_) {
            std::unique_ptr<erased::block> branched = each.owner->branch(salt);
            if (!branched) return nullptr;
            copy->add(std::move(branched));
        }
        return copy;
    }

private:
    struct owned_block {
        std::unique_ptr<erased::block> owner;
        void* state;
    };

    std::shared_ptr<step_program> program_;
    std::vector<owned_block> blocks_;
};

}  // namespace

std::unique_ptr<slotted_fabric> make_fabric(const circuit& description) {
    const auto program = std::make_shared<step_program>(description);
    auto made = std::make_unique<fast_fabric>(program);
    for (const std::uint32_t number : program->blocks)
        made->add(description.blocks()[number].build(engine::fast));
    return made;
}

}  // namespace crosspoint::rtl
