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
      was_refused_(layout_.leads_to.size()),
      parked_(static_cast<unsigned>(layout_.leads_to.size())) {
    const auto place_of = [](unsigned line, unsigned width) {
        return place{static_cast<std::uint16_t>(line / width),
                     static_cast<std::uint16_t>(line % width)};
    };
    for (unsigned line = 0; line < layout_.leads_to.size(); ++line)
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
    parked_.put(offered.line, offered.header);
    time_upstream_ += parked_.slot() - offered.header.arrival_slot();
    offers[at.element].push_back({parked_.slot(), at.port, output_for(offered.header)});
}

// A cell that an element has made up keeps its header, for a scoreboard to see.
inline cell stage_wiring::own_header(unsigned first_line, cell local) {
    const cell own = parked_.take(local.arrival_slot(), first_line + local.input()).value_or(local);
    time_upstream_ -= local.arrival_slot() - own.arrival_slot();
    return own;
}

void stage_wiring::log(bundle<const cell_list> refused, bundle<const cell_list> departures,
                       bundle<const cell_list> drops) {
    stage_log& logged = record_.log;
    logged.clear();
    for (const auto [header, line] : offered_)
        logged.offers.push_back(
            {parked_.slot(), line, line - place_of_line_[line].port + output_for(header)});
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
    const std::uint64_t slot = parked_.slot();
    if (slot < logged_slots_) log(refused, departures, drops);
    std::uint64_t waited = 0;
    for (unsigned element = 0, first = 0; element < departures.size();
         ++element, first += layout_.width) {
        for (const cell local : refused[element])
            blocked_.push_back({own_header(first, local), first + local.input()});
        for (const cell local : drops[element]) lost.push_back(own_header(first, local));
        cell_on_line* next = onward.open(departures[element].size());
        for (const cell local : departures[element]) {
            waited += slot - local.arrival_slot();
            *next++ = {own_header(first, local), layout_.leads_to[first + local.output()]};
        }
        onward.close(next);
    }
    if (paths_) {
        for (const cell_on_line each : blocked_) was_refused_[each.line] = 1;
        for (const cell_on_line each : offered_) {
            if (std::exchange(was_refused_[each.line], 0) == 0) paths_->commit(each.line);
        }
    }
    if (sender_of_line_.empty()) {
        for (const cell_on_line each : blocked_) refused_at_inputs.push_back(each.header);
        blocked_.clear();
    }
    record_.counts.passed += onward.size();
    record_.counts.dropped += lost.size();
    record_.counts.waited += waited + blocked_.size();
    parked_.next_slot();
}

inventory stage_wiring::held() const {
    inventory total{0, std::uint64_t{0} - time_upstream_};
    for (const cell_on_line each : blocked_)
        total = total + inventory{1, each.header.arrival_slot()};
    return total;
}

}  // namespace crosspoint::rtl
