#include "rtl_models/stages/stage_wiring.hpp"

#include <utility>

namespace crosspoint::rtl {

stage_wiring::stage_wiring(stage_layout layout, std::optional<path_chooser> paths,
                           const std::vector<std::uint16_t>& previous_leads_to,
                           unsigned previous_width, std::uint64_t logged_slots)
    : layout_(std::move(layout)),
      paths_(std::move(paths)),
      logged_slots_(logged_slots),
      sender_of_line_(previous_leads_to.size()),
      offers_(layout_.leads_to.size()) {
    const auto place_of = [](unsigned line, unsigned width) {
        return place{static_cast<std::uint16_t>(line / width),
                     static_cast<std::uint16_t>(line % width)};
    };
    for (unsigned line = 0; line < offers_.size(); ++line)
        place_of_line_.push_back(place_of(line, layout_.width));
    for (unsigned line = 0; line < previous_leads_to.size(); ++line)
        sender_of_line_[previous_leads_to[line]] = place_of(line, previous_width);
}

void stage_wiring::show_room(bundle<readiness> previous) const {
    for (const cell_on_line each : blocked_) {
        const place sender = sender_of_line_[each.line];
        previous[sender.element].stall(sender.port);
    }
}

void stage_wiring::feed(const line_list& cells, bundle<cell_list> offers) {
    offered_ = cells;
    offered_.append(blocked_);
    blocked_.clear();
    for (const cell_on_line each : offered_) offer_on(each, offers);
}

void stage_wiring::feed_from_inputs(const cell_list& cells, bundle<cell_list> offers) {
    offered_.clear();
    cell_on_line* next = offered_.open(cells.size());
    for (const cell each : cells) *next++ = {each, each.input()};
    offered_.close(next);
    for (const cell_on_line each : offered_) offer_on(each, offers);
}

inline unsigned stage_wiring::output_for(cell header) const {
    return paths_ ? paths_->path_of(header) : layout_.output_for[header.output()];
}

inline void stage_wiring::offer_on(cell_on_line offered, bundle<cell_list> offers) {
    const place at = place_of_line_[offered.line];
    offers_[offered.line] = {offered.header, true};
    offers[at.element].push_back({slot_, at.port, output_for(offered.header)});
}

// A cell that an element has made up keeps its header, for a scoreboard to see.
inline cell stage_wiring::own_header(unsigned first_line, cell local) {
    const unsigned line = first_line + local.input();
    if (local.arrival_slot() == slot_) {
        offers_[line].is_in_element = false;
        return offers_[line].header;
    }
    const cell own = waiting_.take({local.arrival_slot(), line, 0}).value_or(local);
    time_upstream_ -= local.arrival_slot() - own.arrival_slot();
    return own;
}

void stage_wiring::log(bundle<const cell_list> refused, bundle<const cell_list> departures,
                       bundle<const cell_list> drops) {
    stage_log& logged = record_.log;
    logged.clear();
    for (const auto [header, line] : offered_)
        logged.offers.push_back(
            {slot_, line, line - place_of_line_[line].port + output_for(header)});
    const auto add = [width = layout_.width](bundle<const cell_list> by_element, cell_list& all) {
        for (unsigned element = 0, first = 0; element < by_element.size();
             ++element, first += width) {
            for (const cell local : by_element[element])
                all.push_back(
                    {local.arrival_slot(), first + local.input(), first + local.output()});
        }
    };
    add(refused, logged.refused);
    add(departures, logged.departures);
    add(drops, logged.drops);
}

void stage_wiring::gather(bundle<const cell_list> refused, bundle<const cell_list> departures,
                          bundle<const cell_list> drops, cell_list& refused_at_inputs,
                          line_list& onward, cell_list& lost) {
    if (slot_ < logged_slots_) log(refused, departures, drops);
    for (unsigned element = 0, first = 0; element < departures.size();
         ++element, first += layout_.width) {
        for (const cell local : refused[element])
            blocked_.push_back({own_header(first, local), first + local.input()});
        for (const cell local : drops[element]) lost.push_back(own_header(first, local));
        for (const cell local : departures[element]) {
            record_.counts.waited += slot_ - local.arrival_slot();
            onward.push_back({own_header(first, local), layout_.leads_to[first + local.output()]});
        }
    }
    for (const auto [header, line] : offered_) {
        if (!offers_[line].is_in_element) continue;
        waiting_.put({slot_, line, 0}, header);
        time_upstream_ += slot_ - header.arrival_slot();
    }
    if (paths_) {
        for (const cell_on_line each : blocked_) offers_[each.line].was_refused = true;
        for (const cell_on_line each : offered_) {
            if (!offers_[each.line].was_refused) paths_->commit(each.line);
        }
    }
    if (sender_of_line_.empty()) {
        for (const cell_on_line each : blocked_) refused_at_inputs.push_back(each.header);
        blocked_.clear();
    }
    record_.counts.passed += onward.size();
    record_.counts.dropped += lost.size();
    record_.counts.waited += blocked_.size();
    ++slot_;
}

inventory stage_wiring::held() const {
    inventory total{0, std::uint64_t{0} - time_upstream_};
    for (const cell_on_line each : blocked_)
        total = total + inventory{1, each.header.arrival_slot()};
    return total;
}

}  // namespace crosspoint::rtl
