#include "rtl_models/load_balanced/fabric.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <stdexcept>

namespace crosspoint::rtl {
namespace {

class counting_fabric final : public slotted_fabric {
public:
    explicit counting_fabric(const load_balanced_parameters& given)
        : counters_(checked_ports(given), given.buffer),
          first_(given.first_stage),
          second_(given.second_stage) {}

    slot_outcome run_slot(const cell_list& arrivals, const readiness& /*ready*/) override {
        departures_.clear();
        drops_.clear();
        const std::size_t ports = counters_.ports();
        const voq_numbering queue_of = counters_.numbering();
        const std::uint16_t* const output_of = second_.connections();
        const std::uint16_t* const stage_of = first_.connections();
        second_.commit();
        first_.commit();
        std::size_t reads = 0;
        for (std::size_t stage = 0; stage < ports; ++stage)
            reads += counters_.read(queue_of(stage, output_of[stage]));
        departures_.close(departures_.open(ports) + reads);
        for (const cell arrived : arrivals) {
            if (!counters_.write(queue_of(stage_of[arrived.input()], arrived.output())))
                [[unlikely]]
                drops_.push_back(arrived);
        }
        return {none_, departures_, drops_};
    }

    [[nodiscard]] std::optional<inventory> held() const override {
        const std::span<const std::uint32_t> lengths = counters_.lengths();
        return inventory{.cells =
                             std::accumulate(lengths.begin(), lengths.end(), std::uint64_t{0})};
    }
    [[nodiscard]] buffer_bank bank(unsigned stage) const override {
        if (stage > 0) return {};
        return {.rows = static_cast<unsigned>(counters_.ports()),
                .capacity = counters_.capacity(),
                .lengths = counters_.lengths(),
                .reads = &second_.pattern(),
                .writes = &first_.pattern()};
    }
    [[nodiscard]] std::unique_ptr<slotted_fabric> branch(std::uint64_t /*salt*/) const override {
        return std::make_unique<counting_fabric>(*this);
    }

private:
    central_counters counters_;
    pattern_counter first_;
    pattern_counter second_;
    cell_list none_;
    cell_list departures_;
    cell_list drops_;
};

class pattern_stepper {
public:
    explicit pattern_stepper(const connection_pattern& pattern) : counter_(pattern) {}

    void advance() {
        counter_.choose(setting_);
        counter_.commit();
    }
    [[nodiscard]] const matching& setting() const { return setting_; }

private:
    pattern_counter counter_;
    matching setting_;
};

struct stage_crossbar {
    // NOLINTNEXTLINE(readability-convert-member-functions-to-static): a step is a member.
    void route(const matching& setting, const linked_list& cells, linked_list& routed) const {
        routed.clear();
        linked_cell* next = routed.open(cells.size());
        const connection* const links = setting.begin();
        for (const linked_cell& moved : cells)
            set_linked(*next++, moved.header, moved.previous, links[moved.port].output);
        routed.close(next);
    }
};

class central_stage {
public:
    central_stage(unsigned ports, buffer_size buffer) : queues_(ports, buffer) {}

    void read(const matching& setting, linked_list& heads) { queues_.release(setting, heads); }
    void write(const linked_list& writes, cell_list& drops) { queues_.admit(writes, drops); }

    void reset() { queues_.clear(); }
    [[nodiscard]] inventory held() const { return queues_.held(); }
    void levels(const level_visitor& visit) const {
        const central_counters& counters = queues_.counters();
        for (std::size_t stage = 0; stage < counters.ports(); ++stage) {
            for (std::size_t output = 0; output < counters.ports(); ++output) {
                visit(fmt::format("depth.stage_{}.output_{}", stage, output),
                      counters.lengths()[counters.numbering()(stage, output)]);
            }
        }
    }

private:
    central_queues queues_;
};

link<matching> add_pattern(circuit& parts, const std::string& which,
                           const connection_pattern& pattern) {
    const auto stepper =
        parts.add_block(which + "_pattern", [=] { return pattern_stepper(pattern); });
    parts.step<&pattern_stepper::advance>(stepper);
    const auto setting = parts.show<&pattern_stepper::setting>(stepper, which + "_setting");
    parts.trace(which + "_crossbar", setting, {pattern.ports(), pattern.ports()});
    return setting;
}

link<linked_list> add_stage_crossbar(circuit& parts, const std::string& which,
                                     link<matching> setting, link<linked_list> cells) {
    const auto crossed = parts.add_link<linked_list>(which + "_crossed");
    parts.step<&stage_crossbar::route>(
        parts.add_block(which + "_crossbar", [] { return stage_crossbar{}; }), setting, cells,
        crossed);
    return crossed;
}

}  // namespace

unsigned checked_ports(const load_balanced_parameters& given) {
    const unsigned ports = given.first_stage.ports();
    if (given.second_stage.ports() != ports) {
        throw std::invalid_argument("both stages of a load-balanced switch need as many ports");
    }
    std::vector<bool> met(ports * ports, false);
    for (std::uint64_t slot = 0; slot < given.second_stage.period(); ++slot) {
        const std::uint16_t* const output_of = given.second_stage.in_slot(slot);
        for (unsigned stage = 0; stage < ports; ++stage)
            met[stage * ports + output_of[stage]] = true;
    }
    const auto missing =
        static_cast<std::size_t>(std::find(met.begin(), met.end(), false) - met.begin());
    if (missing == met.size()) return ports;
    throw std::invalid_argument(fmt::format(
        "central stage {} never meets output {}, so its cells for that output could never leave",
        missing / ports, missing % ports));
}

void output_units::take(const matching& setting, const linked_list& cells, cell_list& arrived) {
    setting_ = setting;
    cells_ = cells;
    append_headers(cells, arrived);
}

void output_units::reset() {
    units_.clear();
    setting_.clear();
    cells_.clear();
    packets_ = {};
}

void output_units::levels(const level_visitor& visit) const {
    for (unsigned output = 0; output < units_.ports(); ++output)
        visit(fmt::format("reorder_depth.output_{}", output), units_.reorder_depth(output));
}

circuit load_balanced_circuit(const load_balanced_parameters& given,
                              const std::function<void(const output_units&)>& watch) {
    const unsigned ports = checked_ports(given);
    circuit parts;
    const auto inputs = parts.add_block("inputs", [=] { return flow_links(ports); });
    const auto central = parts.add_block(
        "central", [=, buffer = given.buffer] { return central_stage(ports, buffer); });
    const bool is_cyclic = given.second_stage.period() == ports;
    const auto units =
        parts.add_block("reassembly", [=] { return output_units(ports, is_cyclic); });
    const auto linked = parts.add_link<linked_list>("linked");
    const auto reads = parts.add_link<linked_list>("reads");
    const auto departures = parts.add_link<cell_list>("departures");
    const auto drops = parts.add_link<cell_list>("drops");

    parts.step<&output_units::finish>(units);
    const auto second = add_pattern(parts, "second", given.second_stage);
    parts.step<&central_stage::read>(central, second, reads);
    parts.step<&output_units::take>(units, second,
                                    add_stage_crossbar(parts, "second", second, reads), departures);

    const auto first = add_pattern(parts, "first", given.first_stage);
    parts.step<&flow_links::admit>(inputs, circuit::offers, linked);
    parts.step<&central_stage::write>(central, add_stage_crossbar(parts, "first", first, linked),
                                      drops);

    parts.watch(units, watch);
    parts.set_outputs({.departures = departures, .drops = drops});
    return parts;
}

std::unique_ptr<slotted_fabric> make_load_balanced_counters(const load_balanced_parameters& given) {
    return std::make_unique<counting_fabric>(given);
}

}  // namespace crosspoint::rtl
