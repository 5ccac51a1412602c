#include "rtl_models/circuit/circuit.hpp"

#include <numeric>
#include <stdexcept>
#include <utility>

namespace crosspoint::rtl {
namespace {

struct cell_merger {
    // NOLINTNEXTLINE(readability-convert-member-functions-to-static): a step is a member.
    void merge(bundle<const cell_list> parts, cell_list& all) const {
        for (std::uint32_t part = 0; part < parts.size(); ++part) all.append(parts[part]);
    }
};

struct boxed_fabric {
    std::unique_ptr<slotted_fabric> inside;

    void run_slot(const cell_list& offers, const readiness& ready, cell_list& refused,
                  cell_list& departures, cell_list& drops) const {
        const slot_outcome outcome = inside->run_slot(offers, ready);
        refused = outcome.refused;
        departures = outcome.departures;
        drops = outcome.drops;
    }
    [[nodiscard]] std::optional<inventory> held() const { return inside->held(); }
};

}  // namespace

std::unique_ptr<erased::block> circuit::block_entry::build(engine asking) const {
    std::unique_ptr<erased::block> built = make(asking);
    if (watch) watch(built->address());
    return built;
}

std::vector<std::uint32_t> circuit::step_entry::arguments(
    const std::function<std::uint32_t(std::uint32_t, bool)>& place) const {
    std::vector<std::uint32_t> words(ports.size());
    for (std::size_t index = 0; index < ports.size(); ++index) {
        const port& each = ports[index];
        if (!each.is_bundle) {
            words[index] = place(each.links.front(), each.writes);
            continue;
        }
        words[index] = static_cast<std::uint32_t>(words.size());
        words.push_back(static_cast<std::uint32_t>(each.links.size()));
        for (const std::uint32_t number : each.links) words.push_back(place(number, each.writes));
    }
    return words;
}

std::vector<std::uint32_t> circuit::step_entry::links(bool written) const {
    std::vector<std::uint32_t> found;
    for (const port& each : ports) {
        if (each.writes == written) found.insert(found.end(), each.links.begin(), each.links.end());
    }
    return found;
}

circuit::circuit() {
    add_link<cell_list>("offers");
    add_link<readiness>("ready");
    add_link<cell_list>("no_cells");
    add_link<readiness>("all_ready");
}

void circuit::add_step(step_entry added) {
    block_entry& owner = blocks_.at(added.block);
    const auto refuse = [&](std::uint32_t number, const char* problem) {
        throw std::logic_error(owner.name + " uses the link " + links_[number].name + problem);
    };
    for (const std::uint32_t number : added.links(false)) {
        if (number < given_links) continue;
        const std::uint32_t writer = links_.at(number).writer;
        if (writer == none) refuse(number, " before it is written");
        if (steps_[writer].shows && blocks_[steps_[writer].block].last_change > writer)
            refuse(number, " after the block that shows it has moved on");
    }
    const auto index = static_cast<std::uint32_t>(steps_.size());
    for (const std::uint32_t number : added.links(true)) {
        if (number < given_links || std::exchange(links_.at(number).writer, index) != none)
            refuse(number, ", which has a writer already");
    }
    if (owner.last_change < index && steps_[owner.last_change].block == added.block &&
        steps_[owner.last_change].choose != nullptr) {
        throw std::logic_error(owner.name + " has a step after its commit");
    }
    if (!added.shows) owner.last_change = index;
    steps_.push_back(std::move(added));
}

link<cell_list> circuit::copy_of(const std::string& name,
                                 const std::vector<link<cell_list>>& parts) {
    const auto all = add_link<cell_list>(name);
    step<&cell_merger::merge>(add_block(name + "_merger", [] { return cell_merger{}; }), parts,
                              all);
    return all;
}

link<cell_list> circuit::merge(const std::string& name, std::vector<link<cell_list>> parts) {
    std::erase_if(parts, [](link<cell_list> part) { return part.number == no_cells.number; });
    if (parts.size() > 1) return copy_of(name, parts);
    return parts.empty() ? no_cells : parts.front();
}

circuit::output_links circuit::include(const std::string& scope, const circuit& element,
                                       link<cell_list> its_offers, link<readiness> its_ready) {
    const auto scoped = [&](auto entry) {
        if (!scope.empty()) entry.name = scope + '.' + entry.name;
        return entry;
    };
    std::vector<std::uint32_t> renumbered{its_offers.number, its_ready.number, no_cells.number,
                                          all_ready.number};
    for (std::size_t number = given_links; number < element.links_.size(); ++number) {
        renumbered.push_back(static_cast<std::uint32_t>(links_.size()));
        links_.emplace_back(scoped(element.links_[number])).writer = none;
    }
    const auto first_block = static_cast<std::uint32_t>(blocks_.size());
    // Its links keep their numbers just if it is a whole switch here too.
    std::vector<std::uint32_t> unchanged(renumbered.size());
    std::iota(unchanged.begin(), unchanged.end(), 0);
    const bool keeps_numbers = renumbered == unchanged;
    for (const block_entry& each : element.blocks_) {
        block_entry& added = blocks_.emplace_back(scoped(each));
        added.last_change = 0;
        if (!keeps_numbers) added.build_module = nullptr;
    }
    for (step_entry each : element.steps_) {
        each.block += first_block;
        for (port& used : each.ports) {
            for (std::uint32_t& number : used.links) number = renumbered[number];
        }
        add_step(std::move(each));
    }
    for (const trace_entry& each : element.traces_)
        traces_.emplace_back(scoped(each)).link = renumbered[each.link];
    const output_links& own = element.outputs_;
    return {{renumbered[own.refused.number]},
            {renumbered[own.departures.number]},
            {renumbered[own.drops.number]}};
}

void circuit::set_outputs(const output_links& outputs) {
    // A port is driven by an ordinary step, so any other link is copied to it.
    const auto driven = [&](const char* name, link<cell_list> given) {
        if (given.number == no_cells.number) return given;
        const std::uint32_t writer = links_.at(given.number).writer;
        const bool is_ordinary =
            writer != none && !steps_[writer].shows && !blocks_[steps_[writer].block].build_module;
        return is_ordinary ? given : copy_of(name, {given});
    };
    outputs_ = {driven("refused", outputs.refused), driven("departures", outputs.departures),
                driven("drops", outputs.drops)};
}

circuit black_box(std::function<std::unique_ptr<slotted_fabric>()> make) {
    circuit parts;
    const auto box =
        parts.add_block("box", [make = std::move(make)] { return boxed_fabric{make()}; });
    const circuit::output_links outputs{parts.add_link<cell_list>("refused"),
                                        parts.add_link<cell_list>("departures"),
                                        parts.add_link<cell_list>("drops")};
    parts.step<&boxed_fabric::run_slot>(box, circuit::offers, circuit::ready, outputs.refused,
                                        outputs.departures, outputs.drops);
    parts.set_outputs(outputs);
    return parts;
}

}  // namespace crosspoint::rtl
