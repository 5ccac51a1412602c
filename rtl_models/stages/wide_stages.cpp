#include "rtl_models/stages/wide_stages.hpp"

#include <fmt/core.h>

#include <optional>
#include <utility>

#include "rtl_models/bits/tuning.hpp"
#include "rtl_models/stages/wide_elements.hpp"

namespace crosspoint::rtl {
namespace {

cell_on_line on_its_line(cell at_input) {
    return {at_input, at_input.input()};
}
cell_on_line on_its_line(cell_on_line between_stages) {
    return between_stages;
}

/// A stage's elements together with what a `stage_wiring` does around them.
///
/// A slot: `show_room` for the stage before, and then `run_first` or `run_later`.
template <class Elements>
class wide_stage {
public:
    wide_stage(const staged_parameters& given, unsigned stage, const bank_terms& terms)
        : elements_(terms),
          layout_(given.stages[stage]),
          paths_(given.paths_of(stage)),
          refuses_(terms.refuses),
          logged_slots_(given.logged_slots),
          sender_of_line_(terms.lines()),
          was_refused_(terms.lines()) {
        for (unsigned line = 0; line < terms.lines(); ++line) {
            first_line_of_.push_back(static_cast<std::uint16_t>(line - line % terms.width));
            if (stage > 0) sender_of_line_[given.stages[stage - 1].leads_to[line]] = line;
        }
    }

    void show_room(line_mask& stalled) const {
        stalled = {};
        for (const routed_cell each : blocked_) stalled.add(sender_of_line_[each.local.input()]);
    }

    void run_first(const cell_list& cells, const line_mask& stalled, cell_list& refused,
                   line_list& onward, cell_list& lost) {
        best_([&]<class Wide>(Wide) { run<tuning<1, Wide::value>>(cells, stalled, onward, lost); });
        if (paths_) commit_paths(cells);
        for (const routed_cell each : blocked_) refused.push_back(each.header);
        blocked_.clear();
    }

    void run_later(const line_list& cells, const line_mask& stalled, line_list& onward,
                   cell_list& lost) {
        best_([&]<class Wide>(Wide) { run<tuning<1, Wide::value>>(cells, stalled, onward, lost); });
        record_.counts.waited += blocked_.size();
    }

    [[nodiscard]] const stage_record& record() const { return record_; }
    [[nodiscard]] inventory held() const {
        inventory total = elements_.held();
        for (const routed_cell each : blocked_)
            total = total + inventory{1, each.header.arrival_slot()};
        return total;
    }
    void branch(std::uint64_t salt) {
        elements_.branch(salt);
        if (paths_) paths_->branch(salt);
    }

private:
    template <class Tuning, class List>
    void run(const List& cells, const line_mask& stalled, line_list& onward, cell_list& lost) {
        const std::uint64_t slot = slot_++;
        const bool is_logged = slot < logged_slots_;
        route(slot, cells);
        if (is_logged) {
            record_.log.clear();
            log(offers_, record_.log.offers);
        }
        elements_.admit(offers_, stalled, blocked_);
        if (is_logged) log(blocked_, refuses_ ? record_.log.refused : record_.log.drops);
        if (!refuses_) {
            for (const routed_cell each : blocked_) lost.push_back(each.header);
            blocked_.clear();
        }

        const std::uint16_t* const leads_to = layout_.leads_to.data();
        cell_on_line* next = onward.open(layout_.leads_to.size());
        std::uint64_t waited = 0;
        elements_.template serve<Tuning>(stalled, [&](routed_cell sent) {
            *next++ = {sent.header, leads_to[sent.local.output()]};
            waited += slot - sent.local.arrival_slot();
            if (is_logged) [[unlikely]]
                record_.log.departures.push_back(sent.local);
        });
        onward.close(next);
        record_.counts.passed += onward.size();
        record_.counts.dropped += lost.size();
        record_.counts.waited += waited;
    }

    // The offers are the new cells, and then those that still wait on their lines.
    template <class List>
    void route(std::uint64_t slot, const List& cells) {
        offers_.clear();
        routed_cell* next = offers_.open(cells.size() + blocked_.size());
        const std::uint16_t* const first_line_of = first_line_of_.data();
        const auto route_by = [&](auto output_for) {
            for (const auto each : cells) {
                const auto [header, line] = on_its_line(each);
                *next++ = {header, {slot, line, first_line_of[line] + output_for(header)}};
            }
        };
        if (paths_) {
            route_by([&](cell header) { return paths_->path_of(header); });
        } else {
            route_by([table = layout_.output_for.data()](cell header) -> unsigned {
                return table[header.output()];
            });
        }
        for (const auto [header, local] : blocked_)
            *next++ = {header, {slot, local.input(), local.output()}};
        offers_.close(next);
        blocked_.clear();
    }

    void commit_paths(const cell_list& offered) {
        for (const routed_cell each : blocked_) was_refused_[each.local.input()] = 1;
        for (const cell each : offered) {
            if (std::exchange(was_refused_[each.input()], 0) == 0) paths_->commit(each.input());
        }
    }

    static void log(const routed_list& cells, cell_list& logged) {
        for (const routed_cell each : cells) logged.push_back(each.local);
    }

    Elements elements_;
    stage_layout layout_;
    std::optional<path_chooser> paths_;
    bool refuses_;
    std::uint64_t logged_slots_;
    std::vector<std::uint16_t> first_line_of_;  // That of the same element.
    std::vector<unsigned> sender_of_line_;      // The outgoing line of the stage before.
    instruction_set best_;

    std::uint64_t slot_ = 0;
    routed_list offers_;
    routed_list blocked_;
    std::vector<std::uint8_t> was_refused_;  // By line; all 0 between slots.
    stage_record record_;
};

struct sink_lines {
    unsigned outputs;

    void show_room(const readiness& sinks, line_mask& stalled) const {
        stalled = {};
        if (sinks.all()) return;
        for (unsigned output = 0; output < outputs; ++output)
            stalled.add(output, !sinks.takes(output));
    }
};

template <class Elements>
stage_ends add_stages_of(circuit& parts, const staged_parameters& given,
                         const std::shared_ptr<stage_probe>& probe) {
    using stage_block = wide_stage<Elements>;
    std::vector<block<stage_block>> stages;
    for (unsigned stage = 0; stage < given.stages.size(); ++stage) {
        const wide_elements& each = *given.wide;
        const bank_terms terms{given.stages[stage].width, each.seeds[stage], each.buffer,
                               given.elements_refuse, each.round_trip};
        stages.push_back(
            parts.add_block(fmt::format("stage_{}", stage),
                            [made = stage_block(given, stage, terms)] { return made; }));
        parts.watch(stages.back(), [probe, stage](const stage_block& built) {
            (*probe)[stage] = &built.record();
        });
    }
    const auto sinks =
        parts.add_block("sinks", [made = sink_lines{given.ports()}] { return made; });

    stage_ends ends{.refused = parts.add_link<cell_list>("stage_0_refused")};
    for (unsigned stage = 0; stage < stages.size(); ++stage) {
        const auto stalled = parts.add_link<line_mask>(fmt::format("stage_{}_stalled", stage));
        if (stage + 1 < stages.size()) {
            parts.step<&stage_block::show_room>(stages[stage + 1], stalled);
        } else {
            parts.step<&sink_lines::show_room>(sinks, circuit::ready, stalled);
        }
        const auto onward = parts.add_link<line_list>(fmt::format("stage_{}_lines", stage));
        const auto lost = parts.add_link<cell_list>(fmt::format("stage_{}_drops", stage));
        if (stage == 0) {
            parts.step<&stage_block::run_first>(stages[stage], circuit::offers, stalled,
                                                ends.refused, onward, lost);
        } else {
            parts.step<&stage_block::run_later>(stages[stage], ends.lines, stalled, onward, lost);
        }
        ends.lines = onward;
        ends.drops.push_back(lost);
    }
    return ends;
}

}  // namespace

stage_ends add_wide_stages(circuit& parts, const staged_parameters& given,
                           const std::shared_ptr<stage_probe>& probe) {
    if (given.wide->kind == wide_kind::random_fifos)
        return add_stages_of<fifo_elements<stage_random_arbiters>>(parts, given, probe);
    if (given.wide->kind == wide_kind::round_robin_fifos)
        return add_stages_of<fifo_elements<stage_round_robins>>(parts, given, probe);
    return add_stages_of<output_elements>(parts, given, probe);
}

}  // namespace crosspoint::rtl
