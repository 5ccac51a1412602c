#include "rtl_models/stages/staged_fabric.hpp"

#include <fmt/core.h>

#include <utility>

#include "rtl_models/stages/stage_wiring.hpp"
#include "rtl_models/stages/wide_stages.hpp"

namespace crosspoint::rtl {
namespace {

// NOLINTBEGIN(readability-convert-member-functions-to-static): a step is a member.

/// The lines from the last stage to the sinks.
struct exit_lines {
    unsigned outputs;
    unsigned width;

    void show_room(const readiness& sinks, bundle<readiness> elements) const {
        if (sinks.all()) return;
        for (unsigned output = 0; output < outputs; ++output) {
            if (!sinks.takes(output)) elements[output / width].stall(output % width);
        }
    }
    /// A cell leaves by the output that its line leads to, so that a wrong turn shows.
    void transmit(const line_list& cells, cell_list& departures) const {
        cell* next = departures.open(cells.size());
        for (const auto [header, line] : cells)
            *next++ = cell(header.arrival_slot(), header.input(), line, header.marks());
        departures.close(next);
    }
};

// NOLINTEND(readability-convert-member-functions-to-static)

/// Adds each element as a circuit of its own, between the wirings of its stage and of the next.
class staged_builder {
public:
    staged_builder(circuit& parts, const staged_parameters& given,
                   const std::shared_ptr<stage_probe>& probe)
        : given_(given), parts_(parts) {
        for (unsigned stage = 0; stage < given.stages.size(); ++stage) {
            wirings_.push_back(add_wiring(stage));
            parts_.watch(wirings_.back(), [probe, stage](const stage_wiring& built) {
                (*probe)[stage] = &built.record();
            });
        }
    }

    stage_ends add_stages(block<exit_lines> exits) && {
        for (unsigned stage = 0; stage < given_.stages.size(); ++stage)
            add_stage(stage, room_after(stage, exits));
        return std::move(ends_);
    }

private:
    block<stage_wiring> add_wiring(unsigned stage) {
        const stage_layout before = stage > 0 ? given_.stages[stage - 1] : stage_layout{};
        stage_wiring made(given_.stages[stage], given_.paths_of(stage), before.leads_to,
                          before.width, given_.logged_slots);
        return parts_.add_block(fmt::format("stage_{}_wiring", stage),
                                [made = std::move(made)] { return made; });
    }

    template <class Value>
    std::vector<link<Value>> link_for_each_element(unsigned stage, const char* name) {
        std::vector<link<Value>> links;
        links.reserve(given_.stages[stage].elements());
        for (unsigned element = 0; element < given_.stages[stage].elements(); ++element)
            links.push_back(
                parts_.add_link<Value>(fmt::format("stage_{}_{}_{}", stage, name, element)));
        return links;
    }

    std::vector<link<readiness>> room_after(unsigned stage, block<exit_lines> exits) {
        const bool is_last = stage + 1 == given_.stages.size();
        if (!is_last && !given_.elements_refuse)
            return std::vector(given_.stages[stage].elements(), circuit::all_ready);
        std::vector<link<readiness>> room = link_for_each_element<readiness>(stage, "room");
        if (is_last) {
            parts_.step<&exit_lines::show_room>(exits, circuit::ready, room);
        } else {
            parts_.step<&stage_wiring::show_room>(wirings_[stage + 1], room);
        }
        return room;
    }

    void add_stage(unsigned stage, const std::vector<link<readiness>>& room) {
        const auto offers = link_for_each_element<cell_list>(stage, "offers");
        if (stage == 0) {
            parts_.step<&stage_wiring::feed_from_inputs>(wirings_[stage], circuit::offers, offers);
        } else {
            parts_.step<&stage_wiring::feed>(wirings_[stage], ends_.lines, offers);
        }
        std::vector<link<cell_list>> refused, departures, drops;
        for (unsigned element = 0; element < offers.size(); ++element) {
            const circuit::output_links ends =
                parts_.include(fmt::format("stage_{}.element_{}", stage, element),
                               given_.element(stage, element), offers[element], room[element]);
            refused.push_back(ends.refused);
            departures.push_back(ends.departures);
            drops.push_back(ends.drops);
        }
        const auto named = [&](const char* name) {
            return fmt::format("stage_{}_{}", stage, name);
        };
        const auto refused_at_inputs = parts_.add_link<cell_list>(named("refused"));
        if (stage == 0) ends_.refused = refused_at_inputs;
        ends_.lines = parts_.add_link<line_list>(named("lines"));
        ends_.drops.push_back(parts_.add_link<cell_list>(named("drops")));
        parts_.step<&stage_wiring::gather>(wirings_[stage], refused, departures, drops,
                                           refused_at_inputs, ends_.lines, ends_.drops.back());
    }

    const staged_parameters& given_;
    circuit& parts_;
    std::vector<block<stage_wiring>> wirings_;
    stage_ends ends_;
};

}  // namespace

std::optional<path_chooser> staged_parameters::paths_of(unsigned stage) const {
    if (!stages[stage].output_for.empty()) return std::nullopt;
    return path_chooser(paths, ports(), stages[stage].width, seed);
}

circuit staged_circuit(const staged_parameters& given, const std::shared_ptr<stage_probe>& probe) {
    probe->resize(given.stages.size());
    circuit parts;
    const auto exits = parts.add_block(
        "exits", [made = exit_lines{given.ports(), given.stages.back().width}] { return made; });
    const stage_ends ends = given.wide ? add_wide_stages(parts, given, probe)
                                       : staged_builder(parts, given, probe).add_stages(exits);
    const auto departures = parts.add_link<cell_list>("departures");
    parts.step<&exit_lines::transmit>(exits, ends.lines, departures);
    parts.trace_totals("sent", departures, given.ports());
    parts.set_outputs({ends.refused, departures, parts.merge("drops", ends.drops)});
    return parts;
}

}  // namespace crosspoint::rtl
