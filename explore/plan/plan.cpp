#include "explore/plan/plan.hpp"

#include <fcntl.h>
#include <fmt/core.h>

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <set>
#include <stdexcept>

#include "explore/plan/axes.hpp"
#include "explore/plan/methods.hpp"
#include "explore/plan/values.hpp"
#include "support/descriptor.hpp"
#include "support/text/fields.hpp"
#include "support/text/unicode.hpp"
#include "tb/scenario/catalogue.hpp"
#include "tb/scenario/units.hpp"

namespace crosspoint::explore {
namespace {

// FNV-1a. Folders hold these hashes, so it is part of their format.
class hasher {
public:
    void add(std::string_view bytes) {
        for (const unsigned char byte : bytes) state_ = (state_ ^ byte) * 0x100000001b3;
    }
    [[nodiscard]] std::string text() const { return fmt::format("{:016x}", state_); }

private:
    std::uint64_t state_ = 0xcbf29ce484222325;
};

std::string hash_of_file(const std::string& path) {
    const support::descriptor in(open(path.c_str(), O_RDONLY | O_CLOEXEC));
    hasher hash;
    ssize_t count = in.number();
    for (std::string bytes; count >= 0 && (count = in.read_some(bytes)) > 0; bytes.clear()) {
        hash.add(bytes);
    }
    if (count == 0) return hash.text();
    throw std::invalid_argument(fmt::format("{}: {}", path, std::strerror(errno)));
}

tb::settings::entry take(tb::settings& written, const std::string& key) {
    const auto found = written.entries().find(key);
    if (found == written.entries().end()) return {};
    tb::settings::entry taken = found->second;
    written.erase(key);
    return taken;
}

std::string checked_method(const tb::settings::entry& written) {
    const tb::key declared{.name = "method", .type = tb::key_type::choice, .choices = methods()};
    try {
        return written.text.empty() ? methods().front() : tb::to_text(declared.parse(written));
    } catch (const std::invalid_argument& problem) {
        refuse_key("method", written.origin, problem.what());
    }
}

// In the order of the axes.
std::vector<std::string> checked_together(const tb::settings::entry& written,
                                          const std::vector<axis>& axes) {
    if (written.text.empty()) return {};
    std::vector<std::string> missing = support::split_list(written.text);
    std::vector<std::string> keys;
    std::size_t length = 0;
    for (const axis& each : axes) {
        if (std::erase(missing, each.key) == 0) continue;
        if (keys.empty()) length = each.values.size();
        keys.push_back(each.key);
        if (each.values.size() == length) continue;
        refuse_key("together", written.origin,
                   fmt::format("needs lists of one length, but `{}` has {} and `{}` has {}",
                               keys.front(), length, each.key, each.values.size()));
    }
    if (missing.empty()) return keys;
    refuse_key("together", written.origin,
               "names " + support::in_quotes(missing.front()) + ", which is not given");
}

}  // namespace

sweep_plan::sweep_plan(tb::settings written) : method_(checked_method(take(written, "method"))) {
    const tb::settings::entry together = take(written, "together");
    if (method_ != "solve" && !written.entries().contains("engine")) written.set("engine", "fast");
    axes_ = read_axes(written);
    together_ = checked_together(together, axes_);
    keep_distinct(combinations());
    fingerprint_ = hash();
}

tb::settings sweep_plan::settings_of(std::size_t point) const {
    return settings_of(points_.at(point));
}

tb::settings sweep_plan::settings_of(const choice& chosen) const {
    tb::settings written;
    for (std::size_t index = 0; index < axes_.size(); ++index) {
        const axis& each = axes_[index];
        if (chosen[index] == left_out) continue;
        written.set(each.key, {each.values[chosen[index]], each.origin, {}});
    }
    return written;
}

std::vector<sweep_plan::choice> sweep_plan::combinations() const {
    const auto follows = [&](const axis& each) {
        return !together_.empty() &&
               std::count(together_.begin() + 1, together_.end(), each.key) > 0;
    };
    double count = 1;
    for (const axis& each : axes_)
        count *= follows(each) ? 1 : static_cast<double>(each.values.size());
    if (count > most_points) {
        throw std::invalid_argument(fmt::format(
            "this sweep has {:.10g} points, and the most is {}; take fewer values, or split it",
            count, most_points));
    }
    std::vector<choice> all(static_cast<std::size_t>(count));
    std::size_t period = all.size();
    std::size_t shared_period = 0;
    for (const axis& each : axes_) {
        if (!follows(each)) period /= each.values.size();
        if (!together_.empty() && each.key == together_.front()) shared_period = period;
        // A value that is written twice has one index, so that its points coincide.
        std::map<std::string_view, int> first_index;
        for (std::size_t point = 0; point < all.size(); ++point) {
            const std::size_t index =
                point / (follows(each) ? shared_period : period) % each.values.size();
            all[point].push_back(first_index.emplace(each.values[index], index).first->second);
        }
    }
    return all;
}

// Where a sweep sets a trace beside drawn traffic, `line-rate` and `cell-size` are the trace's, and
// would only repeat the other points. Stored sweeps count their points that way.
void sweep_plan::leave_scale_to_traces(choice& chosen) const {
    const auto has_trace = [](const axis& each) { return each.key == "trace"; };
    if (std::none_of(axes_.begin(), axes_.end(), has_trace)) return;
    const tb::settings written = settings_of(chosen);
    for (const auto& [key, value] : written.entries()) {
        const bool has_sizes = key.starts_with("lengths") &&
                               written.entries().contains("traffic") &&
                               written.entries().at("traffic").text == "packets";
        if (key == "trace" || key == "rates" || key == "packet-size" || has_sizes ||
            tb::depends_on_scale(*tb::declarations_of(key).front(), value.text)) {
            return;
        }
    }
    for (std::size_t index = 0; index < axes_.size(); ++index) {
        const std::string& key = axes_[index].key;
        if (key == "line-rate" || key == "cell-size") chosen[index] = left_out;
    }
}

void sweep_plan::keep_distinct(std::vector<choice> candidates) {
    std::map<std::string, std::string> why_left_out;
    std::string first_problem;
    bool any_valid = false;
    const auto try_point = [&](choice& chosen) {
        try {
            // Whether a point is valid beyond its keys is costly to tell, and one that is will do.
            if (any_valid) {
                tb::check_keys(settings_of(chosen));
            } else {
                const tb::scenario checked(settings_of(chosen));
                any_valid = true;
            }
        } catch (const tb::inapplicable_key& extra) {
            why_left_out.emplace(extra.name, extra.what());
            const auto named = [&](const axis& each) { return each.key == extra.name; };
            chosen[std::find_if(axes_.begin(), axes_.end(), named) - axes_.begin()] = left_out;
            return false;
        } catch (const std::invalid_argument& problem) {
            if (first_problem.empty()) first_problem = problem.what();
        }
        return true;
    };
    std::set<choice> seen;
    for (choice& chosen : candidates) {
        while (!try_point(chosen)) continue;
        leave_scale_to_traces(chosen);
        if (seen.insert(chosen).second) points_.push_back(std::move(chosen));
    }
    for (std::size_t index = 0; index < axes_.size(); ++index) {
        const auto lacks = [&](const choice& chosen) { return chosen[index] == left_out; };
        const std::size_t without = std::count_if(points_.begin(), points_.end(), lacks);
        if (without == size()) throw std::invalid_argument(why_left_out[axes_[index].key]);
        if (without == 0) continue;
        notes_.push_back(
            fmt::format("`{}` is left out of the {} of {} points that it does not apply to",
                        axes_[index].key, without, size()));
    }
    if (!any_valid) throw std::invalid_argument(first_problem);
}

std::string sweep_plan::hash() const {
    std::map<std::string, std::string> files;
    for (const axis& each : axes_) {
        if (!tb::names_a_file(each.key)) continue;
        for (const std::string& path : each.values) files[each.key + path] = hash_of_file(path);
    }
    hasher all;
    all.add(method_);
    for (const choice& chosen : points_) {
        const tb::settings written = settings_of(chosen);
        for (const auto& [key, value] : written.entries()) {
            // A file counts by its contents, since machines may mount it in different places.
            const auto file = files.find(key + value.text);
            all.add(fmt::format("\t{}={}", key, file == files.end() ? value.text : file->second));
        }
        all.add("\n");
    }
    return all.text();
}

}  // namespace crosspoint::explore
