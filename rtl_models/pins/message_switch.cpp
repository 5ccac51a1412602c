#include "rtl_models/pins/message_switch.hpp"

#include <utility>

namespace crosspoint::rtl {

message_switch::message_switch(const switch_recipe& recipe, const std::string& instance)
    : core_(recipe, instance, false),
      classes_(recipe.classes()),
      lines_(recipe.inputs() * classes_) {}

void message_switch::queue(pointer waiting) {
    const unsigned lane = waiting->input * classes_ + waiting->of_class;
    lines_[lane].push_back(std::move(waiting));
}

message_switch::news message_switch::run_slot(const std::vector<bool>& stalled) {
    news told;
    send_cells(told);
    const auto output_lanes = static_cast<unsigned>(stalled.size()) * classes_;
    for (unsigned lane = 0; lane < output_lanes; ++lane) {
        if (stalled[lane / classes_]) core_.stall(lane);
    }
    core_.run_slot();
    for (unsigned lane = 0; lane < output_lanes; ++lane) {
        for (const beat& cell : core_.arrived(lane)) settle(cell, false, told);
        core_.arrived(lane).clear();
    }
    for (const beat& cell : core_.lost()) settle(cell, true, told);
    core_.lost().clear();
    while (!entered_.empty() && entered_.front()->settled == entered_.front()->cells) {
        entered_.pop_front();
    }
    return told;
}

message_switch::news message_switch::reset() {
    news told;
    for (std::deque<pointer>& line : lines_) {
        if (line.empty() || line.front()->sent == 0) continue;
        told.entered.push_back(entered_.emplace_back(line.front()));
        line.pop_front();
    }
    for (pointer& each : std::exchange(entered_, {})) {
        if (each->settled < each->cells) told.lost.push_back(std::move(each));
    }
    core_.reset();
    return told;
}

void message_switch::send_cells(news& told) {
    for (unsigned lane = 0; lane < lines_.size(); ++lane) {
        if (lines_[lane].empty() || !core_.has_room(lane)) continue;
        const pointer& head = lines_[lane].front();
        const bool is_last = ++head->sent == head->cells;
        core_.put(lane, {head, head->input, head->output, is_last}, {head->output});
        if (!is_last) continue;
        told.entered.push_back(entered_.emplace_back(head));
        lines_[lane].pop_front();
    }
}

void message_switch::settle(const beat& cell, bool was_lost, news& told) {
    pointer whole = std::static_pointer_cast<message>(cell.payload);
    whole->is_damaged |= was_lost;
    if (++whole->settled < whole->cells) return;
    std::vector<pointer>& fate = whole->is_damaged ? told.lost : told.arrived;
    fate.push_back(std::move(whole));
}

}  // namespace crosspoint::rtl
