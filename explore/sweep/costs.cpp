#include "explore/sweep/costs.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <chrono>
#include <map>
#include <optional>

#include "check/cost/cost.hpp"
#include "explore/sweep/worker_pool.hpp"

namespace crosspoint::explore {
namespace {

/// The RTL that decides in a scenario, and the points that have it.
struct cost_task {
    std::string label;
    std::filesystem::path file{};  ///< A user's design file, or else one of ours:
    std::optional<designs::library_module> ours{};
    std::uint64_t effort = 0;  ///< A guess, to start the longest first.
    /// Each point, with its copies of the design: an arbiter serves one output.
    std::vector<std::pair<std::size_t, unsigned>> points{};

    [[nodiscard]] bool has_rtl() const { return ours || !file.empty(); }
};

cost_task cost_task_of(const tb::scenario& subject) {
    for (const char* key : {"scheduler-file", "arbiter-file"}) {
        if (subject.has(key)) return {.label = subject.text(key), .file = subject.text(key)};
    }
    const bool is_scheduler = subject.has("scheduler");
    // Of the fabrics with an `arbiter`, those that have `latency` too put one at each output.
    if (!subject.has("latency") || (!is_scheduler && !subject.has("arbiter"))) {
        return {.label = "a fabric without a crossbar's scheduler"};
    }
    if (subject.integer("latency") > 0) return {.label = "a pipelined scheduler"};
    designs::built_in_choice choice{
        .name = subject.text(is_scheduler ? "scheduler" : "arbiter"),
        .is_scheduler = is_scheduler,
        .inputs = subject.count("ports"),
        .outputs = subject.count("outputs"),
        .iterations = subject.has("iterations") ? subject.count("iterations") : 1};
    if (subject.has("weights")) {
        for (const double weight : subject.reals("weights")) {
            choice.weights.push_back(static_cast<unsigned>(weight));
        }
    }
    cost_task task{.label = choice.name, .ours = designs::module_of(choice)};
    if (!task.ours) return task;
    for (const auto& [name, value] : task.ours->parameters) {
        task.label += fmt::format(", {} = {}", name, value);
    }
    task.effort = std::uint64_t{choice.inputs} * choice.outputs * choice.iterations *
                  (choice.name == "pim" ? 4 : 1);
    return task;
}

std::vector<cost_task> cost_tasks(const sweep_plan& plan, const sweep_folder& folder) {
    std::map<std::string, cost_task> by_label;
    for (std::size_t point = 0; point < plan.size(); ++point) {
        if (!folder.has_result(point)) continue;
        const tb::scenario subject(plan.settings_of(point));
        const cost_task task = cost_task_of(subject);
        const bool by_output =
            task.has_rtl() && !subject.has("scheduler") && !subject.has("scheduler-file");
        by_label.try_emplace(task.label, task)
            .first->second.points.emplace_back(point, by_output ? subject.count("outputs") : 1);
    }
    std::vector<cost_task> tasks;
    tasks.reserve(by_label.size());
    for (auto& [label, task] : by_label) tasks.push_back(std::move(task));
    std::stable_sort(tasks.begin(), tasks.end(),
                     [](const cost_task& a, const cost_task& b) { return a.effort > b.effort; });
    return tasks;
}

void store_cost(const sweep_folder& folder, const cost_task& task, const json& one) {
    for (const auto& [point, copies] : task.points) {
        json all = one;
        all["area"] = one["area"].get<double>() * copies;
        for (const char* count : {"cells", "flip_flops"}) {
            all[count] = one[count].get<std::uint64_t>() * copies;
        }
        json record = folder.read(point);
        if (record.is_null() || record["cost"] == all) continue;
        record["cost"] = std::move(all);
        folder.store(point, compact(record));
    }
}

}  // namespace

std::vector<std::string> add_costs(const sweep_plan& plan, const sweep_folder& folder,
                                   const std::filesystem::path& liberty,
                                   const sweep_options& options) {
    std::vector<std::string> warnings;
    std::vector<cost_task> tasks = cost_tasks(plan, folder);
    for (const cost_task& each : tasks) {
        if (!each.has_rtl()) warnings.push_back("no cost for " + each.label + ": it has no RTL");
    }
    std::erase_if(tasks, [](const cost_task& each) { return !each.has_rtl(); });

    worker_pool pool;
    sweep_progress progress{0, tasks.size()};
    for (std::size_t started = 0; progress.done < tasks.size();) {
        if (options.interrupt != nullptr && *options.interrupt) break;
        for (; started < tasks.size() && pool.running() < options.jobs; ++started) {
            pool.start(started, [&, &task = tasks[started]] {
                return compact(
                    to_json_document(estimate_cost(task.ours ? check::design_in_library(*task.ours)
                                                             : check::design_in_file(task.file),
                                                   liberty)));
            });
        }
        if (options.on_progress) options.on_progress(progress);
        for (const worker_pool::outcome& each : pool.wait(std::chrono::milliseconds{200})) {
            const cost_task& task = tasks[each.task];
            if (each.succeeded) {
                store_cost(folder, task, json::parse(each.text));
            } else {
                warnings.push_back(fmt::format("no cost for {}: {}", task.label, each.text));
            }
            ++progress.done;
        }
    }
    return warnings;
}

}  // namespace crosspoint::explore
