#include "tb/claims/own_claim.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "rtl_models/schedulers/pipeline.hpp"
#include "rtl_models/schedulers/registry.hpp"
#include "tb/scenario/flow_control.hpp"
#include "tb/scenario/own_design.hpp"
#include "tb/scenario/speedup.hpp"

namespace crosspoint::tb {
namespace {

// They serve a queue that keeps asking within a time that its rivals cannot stretch.
bool bounds_every_wait(std::string_view name) {
    constexpr std::array<std::string_view, 5> names{"pim", "pim-input-first", "islip", "drrm",
                                                    "wavefront"};
    return std::count(names.begin(), names.end(), rtl::scheduler_of_arbiter(name)) > 0;
}

std::string name_of_claim(const designs::arbiter_file& file) {
    const unsigned iterations = file.iterations.value_or(1);
    return "built-in " + file.behaves_like +
           (iterations > 1 ? fmt::format(" with {} iterations", iterations) : "");
}

// The keys that name the built-in; nothing for an arbiter that no key can describe.
std::optional<settings> with_built_in_keys(const scenario& subject,
                                           const designs::arbiter_file& file) {
    const rtl::scheduler_kind& kind =
        rtl::find_scheduler(rtl::scheduler_of_arbiter(file.behaves_like));
    settings keys = subject.written();
    if (subject.has("scheduler-file")) {
        keys.erase("scheduler-file").set("scheduler", std::string(kind.name));
        if (kind.iterates) keys.set("iterations", std::to_string(file.iterations.value_or(1)));
        if (file.terms.latency_steps > 0)
            keys.set("latency", std::to_string(file.terms.latency_steps));
    } else {
        constexpr std::array<std::string_view, 5> arbiters{
            "random", "round-robin", "fixed-priority", "matrix", "weighted-round-robin"};
        const auto* const arbiter = std::find_if(arbiters.begin(), arbiters.end(), [&](auto name) {
            return rtl::scheduler_of_arbiter(name) == kind.name;
        });
        if (arbiter == arbiters.end() || file.terms.latency_steps > 0) return std::nullopt;
        keys.erase("arbiter-file").set("arbiter", std::string(*arbiter));
    }
    if (kind.name == "weighted-round-robin" && !file.terms.weights.empty()) {
        keys.set("weights", fmt::format("{}", fmt::join(file.terms.weights, ",")));
    }
    return keys;
}

}  // namespace

std::optional<design_claim> own_claim_of(const scenario& subject) {
    const std::optional<designs::arbiter_file> file = own_design_of(subject);
    if (!file || file->behaves_like.empty()) return std::nullopt;
    design_claim claim{subject, {}};
    claim.terms.name = name_of_claim(*file);
    if (const std::optional<settings> keys = with_built_in_keys(subject, *file)) {
        claim.built_in = scenario(*keys);
        return claim;
    }
    const rtl::scheduler_parameters parameters{
        .size = {subject.count("ports"), subject.count("outputs")},
        .iterations = file->iterations.value_or(1),
        .seed = static_cast<std::uint64_t>(subject.integer("seed")),
        .weights = file->terms.weights};
    claim.scheduler = [parameters, name = file->behaves_like, late = file->terms.latency_steps] {
        return rtl::delay_grants(rtl::make_scheduler(rtl::scheduler_of_arbiter(name), parameters),
                                 late);
    };
    return claim;
}

std::optional<service_duty> service_duty_of(const scenario& subject) {
    if (has_speedup(subject) || has_backpressure(subject) || has_stalls(subject) ||
        subject.has("class-shares") ||
        (subject.has("class-from") && !subject.is("class-from", "none")) || subject.has("frame") ||
        subject.optional_integer("fanout").value_or(1) > 1) {
        return std::nullopt;
    }
    const bool by_flow = subject.has("scheduler") || subject.has("scheduler-file");
    const std::optional<designs::arbiter_file> file = own_design_of(subject);
    if (!file) {
        const bool is_prompt = subject.optional_integer("latency").value_or(0) == 0;
        const char* const key = by_flow ? "scheduler" : "arbiter";
        if (!is_prompt || !subject.has(key) || !bounds_every_wait(subject.text(key))) {
            return std::nullopt;
        }
        // One that picks at random waits this long with a probability of e^-32.
        const double rivals = subject.count("ports") * (by_flow ? subject.count("outputs") : 1);
        return service_duty{1024 + 32 * rivals, true, by_flow};
    }
    const auto promises = [&](designs::property which) {
        return file->properties[index_of(which)];
    };
    const bool is_promised = promises(designs::property::starvation_free) ||
                             promises(designs::property::fair) ||
                             bounds_every_wait(file->behaves_like);
    // A stated wait counts lost arbitrations, and a pipeline may need several slots for one.
    const auto arbitrations = static_cast<double>(file->terms.max_wait() + 1);
    return service_duty{
        .longest_wait = std::max(1024.0, arbitrations * (file->terms.latency_steps + 1)),
        .is_promised = is_promised,
        .has_queue_for_each_flow = by_flow,
        .is_in_doubt = true};
}

}  // namespace crosspoint::tb
