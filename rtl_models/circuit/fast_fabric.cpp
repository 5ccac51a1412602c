// A circuit on the fast engine: its steps, called in their order.

#include <numeric>
#include <utility>

#include "rtl_models/circuit/circuit.hpp"

namespace crosspoint::rtl {
namespace {

// All that a fabric shares with its copies.
struct step_program {
    struct step {
        erased::call run;
        std::uint32_t block;
        std::vector<std::uint32_t> arguments;
    };

    explicit step_program(const circuit& description) : outputs(description.outputs()) {
        for (const circuit::link_entry& each : description.links()) links.push_back(each.make);
        // A link that only passes another's cells on is that other link.
        std::vector<std::uint32_t> origin(links.size());
        std::iota(origin.begin(), origin.end(), 0);
        const auto place = [&](std::uint32_t number, bool /*writes*/) { return origin[number]; };
        for (const circuit::step_entry& each : description.steps()) {
            if (each.passes) {
                origin[each.ports.back().links.front()] = origin[each.ports.front().links.front()];
            } else {
                steps.push_back({each.run, each.block, each.arguments(place)});
            }
        }
        for (link<cell_list>* each : {&outputs.refused, &outputs.departures, &outputs.drops})
            each->number = origin[each->number];
    }

    std::vector<std::unique_ptr<erased::value> (*)()> links;
    std::vector<step> steps;
    circuit::output_links outputs;
};

class fast_fabric final : public slotted_fabric {
public:
    using block_list = std::vector<std::unique_ptr<erased::block>>;

    fast_fabric(std::shared_ptr<const step_program> program, block_list blocks)
        : program_(std::move(program)), blocks_(std::move(blocks)), outputs_(program_->outputs) {
        values_.reserve(program_->links.size());
        addresses_.reserve(program_->links.size());
        for (const auto make : program_->links)
            addresses_.push_back(values_.emplace_back(make())->address());
        calls_.reserve(program_->steps.size());
        for (const step_program::step& each : program_->steps)
            calls_.push_back({each.run, blocks_[each.block]->address(), each.arguments.data()});
    }

    slot_outcome run_slot(const cell_list& offers, const readiness& ready) override {
        void** const values = addresses_.data();
        // No step can write these two.
        values[circuit::offers.number] = const_cast<cell_list*>(&offers);
        values[circuit::ready.number] = const_cast<readiness*>(&ready);
        for (const call& each : calls_) each.run(each.block, values, each.arguments);
        const auto cells = [values](link<cell_list> output) -> const cell_list& {
            return *static_cast<const cell_list*>(values[output.number]);
        };
        return {cells(outputs_.refused), cells(outputs_.departures), cells(outputs_.drops)};
    }

    [[nodiscard]] std::optional<inventory> held() const override {
        inventory total;
        for (const auto& each : blocks_) {
            const std::optional<inventory> part = each->held();
            if (!part) return std::nullopt;
            total = total + *part;
        }
        return total;
    }

    [[nodiscard]] buffer_bank bank(unsigned stage) const override {
        for (const auto& each : blocks_) {
            const buffer_bank found = each->bank();
            if (found.exists() && stage-- == 0) return found;
        }
        return {};
    }

    [[nodiscard]] std::unique_ptr<slotted_fabric> branch(std::uint64_t salt) const override {
        block_list copies;
        copies.reserve(blocks_.size());
        for (const auto& each : blocks_) {
            if (!copies.emplace_back(each->branch(salt))) return nullptr;
        }
        return std::make_unique<fast_fabric>(program_, std::move(copies));
    }

private:
    struct call {
        erased::call run;
        void* block;
        const std::uint32_t* arguments;
    };

    std::shared_ptr<const step_program> program_;
    block_list blocks_;
    circuit::output_links outputs_;
    std::vector<std::unique_ptr<erased::value>> values_;
    std::vector<void*> addresses_;
    std::vector<call> calls_;
};

}  // namespace

std::unique_ptr<slotted_fabric> make_fabric(const circuit& description) {
    fast_fabric::block_list blocks;
    for (const circuit::block_entry& each : description.blocks())
        blocks.push_back(each.build(engine::fast));
    return std::make_unique<fast_fabric>(std::make_shared<step_program>(description),
                                         std::move(blocks));
}

}  // namespace crosspoint::rtl
