#include "rtl_models/circuit/tasks.hpp"

#include <algorithm>

namespace crosspoint::rtl {
namespace {

// Waiting for a task too many costs a little time and no more, so the search may give up.
bool is_known_to_follow(const std::vector<task>& tasks, std::uint32_t later,
                        std::uint32_t earlier) {
    constexpr std::size_t longest_search = 32;
    std::vector<std::uint32_t> reached{later};
    for (std::size_t index = 0; index < std::min(reached.size(), longest_search); ++index) {
        for (const std::uint32_t before : tasks[reached[index]].after) {
            if (before == earlier) return true;
            if (before > earlier) reached.push_back(before);
        }
    }
    return false;
}

// `needed` is sorted. A task at the edge has run, and its signals have changed, before any other.
std::vector<std::uint32_t> fewest_to_wait_for(const std::vector<task>& tasks,
                                              const std::vector<std::uint32_t>& needed) {
    std::vector<std::uint32_t> kept;
    for (const std::uint32_t each : needed) {
        if (tasks[each].after.empty()) continue;
        if (each == needed.back() || !is_known_to_follow(tasks, needed.back(), each))
            kept.push_back(each);
    }
    if (kept.empty() && !needed.empty()) kept.push_back(needed.back());
    return kept;
}

}  // namespace

std::vector<task> tasks_of(const circuit& description) {
    std::vector<task> tasks;
    std::vector<std::uint32_t> task_of_step;
    std::vector<std::uint32_t> latest_of_block(description.blocks().size(), circuit::none);
    for (const circuit::step_entry& step : description.steps()) {
        std::vector<std::uint32_t> needed;
        for (const std::uint32_t number : step.links(false)) {
            if (number >= circuit::given_links)
                needed.push_back(task_of_step[description.links()[number].writer]);
        }
        std::uint32_t& latest = latest_of_block[step.block];
        if (latest == circuit::none || !needed.empty()) {
            if (latest != circuit::none) needed.push_back(latest);
            std::sort(needed.begin(), needed.end());
            needed.erase(std::unique(needed.begin(), needed.end()), needed.end());
            const auto is_at_edge = [&](std::uint32_t each) { return tasks[each].after.empty(); };
            task added{.block = step.block,
                       .after = fewest_to_wait_for(tasks, needed),
                       .is_fed_at_edge = std::all_of(needed.begin(), needed.end(), is_at_edge)};
            latest = static_cast<std::uint32_t>(tasks.size());
            tasks.push_back(std::move(added));
        }
        tasks[latest].steps.push_back(static_cast<std::uint32_t>(task_of_step.size()));
        task_of_step.push_back(latest);
    }
    return tasks;
}

}  // namespace crosspoint::rtl
