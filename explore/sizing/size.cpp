#include <crosspoint/explore/size.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>

#include "explore/rare/splitting.hpp"
#include "explore/sizing/assessor.hpp"
#include "explore/sizing/boundary.hpp"
#include "explore/sizing/goal_units.hpp"

namespace crosspoint::explore {
namespace {

constexpr double unlimited = std::numeric_limits<double>::infinity();
// Past this buffer it is worth a run to see whether any buffer could do.
constexpr double suspicious_buffer = 48;
constexpr double underflow = 1e-250;
constexpr int most_undecided = 4;

class search {
public:
    search(const tb::settings& base, const std::string& key, const std::vector<goal>& goals,
           const size_options& options)
        : values_(base, key),
          answer_{key, in_own_units(goals, values_.example())},
          judge_(values_, answer_.goals, options) {}

    sizing run() {
        if (judge_.is_exact_at(values_.at(values_.blind_start()))) values_.make_fine();
        const std::optional<std::int64_t> guessed = first_guess();
        boundary edge;
        if (!no_buffer_helps_) {
            edge = find_boundary(
                values_.count(), guessed.value_or(values_.blind_start()),
                guessed ? 1 : values_.blind_step(), most_undecided,
                [&](std::int64_t index) { return eased_status(values_.at(index)); },
                [&](std::int64_t index) { return is_hopeless(index); });
        }
        for (const auto& [value, tried] : judge_.trials()) answer_.trials.push_back(tried);
        answer_.interrupted = judge_.interrupted();
        if (edge.first_meeting) {
            conclude_at(edge);
        } else {
            conclude_without(edge.last_other);
        }
        if (guessed && !values_.example().has("trace") &&
            !judge_.is_exact_at(values_.at(*guessed)) && answer_.method > basis::bound &&
            is_any_goal_eased()) {
            answer_.approximation = values_.at(*guessed);
        }
        return std::move(answer_);
    }

private:
    [[nodiscard]] bool is_any_goal_eased() const {
        return std::any_of(answer_.goals.begin(), answer_.goals.end(),
                           [&](const goal& wanted) { return values_.eases(wanted); });
    }

    // Empty if the oracles cannot say, or find no value.
    std::optional<std::int64_t> first_guess() {
        if (values_.example().has("trace")) return guess_by_recording();
        const auto guess = [&](std::int64_t index) { return judge_.guess(values_.at(index)); };
        return find_boundary(values_.count(), values_.blind_start(), values_.blind_step(), 1, guess,
                             [&](std::int64_t index) { return is_hopeless(index); })
            .first_meeting;
    }

    // The longest queue of one run without a limit is about the buffer that loses nothing.
    std::optional<std::int64_t> guess_by_recording() {
        if (!values_.is_buffer() || !is_any_goal_eased()) return std::nullopt;
        const std::optional<tb::result>& outcome = judge_.assess(unlimited).outcome;
        if (!outcome || !outcome->figures.contains("queue_max")) return std::nullopt;
        no_buffer_helps_ = eased_status(unlimited) == standing::misses;
        return values_.index_of(outcome->figures.at("queue_max"));
    }

    standing eased_status(double value) {
        if (judge_.interrupted() && !judge_.trials().contains(value)) return standing::undecided;
        const trial& tried = judge_.assess(value);
        standing worst = standing::meets;
        for (std::size_t index = 0; index < answer_.goals.size(); ++index) {
            if (!values_.eases(answer_.goals[index])) continue;
            worst = std::max(worst, tried.findings[index].status);
        }
        return worst;
    }

    bool is_hopeless(std::int64_t index) {
        if (judge_.interrupted()) return true;
        if (!values_.is_buffer() || values_.at(index) < suspicious_buffer) return false;
        // An unlimited buffer may be no valid scenario, which says nothing.
        no_buffer_helps_ = eased_status(unlimited) == standing::misses &&
                           judge_.assess(unlimited).outcome.has_value();
        return no_buffer_helps_;
    }

    [[nodiscard]] std::string goals_text() const {
        std::vector<std::string> texts;
        for (const goal& wanted : answer_.goals) texts.push_back(wanted.text());
        return fmt::format("{}", fmt::join(texts, " and "));
    }

    [[nodiscard]] standing status_of(std::optional<double> value) const {
        const trial* const tried = answer_.trial_of(value);
        return tried == nullptr ? standing::undecided : tried->status();
    }

    void note_method(std::optional<double> value) {
        if (const trial* const tried = answer_.trial_of(value)) {
            for (const finding& each : tried->findings) {
                answer_.method = std::max(answer_.method, each.method);
            }
        }
    }

    void conclude_at(const boundary& edge) {
        const double value = values_.at(*edge.first_meeting);
        if (edge.last_other >= 0) answer_.neighbour = values_.at(edge.last_other);
        note_method(value);
        note_method(answer_.neighbour);
        if (is_met_by_underflow()) return conclude_underflow();
        const bool is_sharp =
            !answer_.neighbour || status_of(answer_.neighbour) == standing::misses;
        const char* const best = values_.is_load() ? "largest" : "smallest";
        if (status_of(value) != standing::meets) return conclude_conflict(value, is_sharp);
        answer_.found = value;
        answer_.outcome = is_sharp ? tb::verdict::pass : tb::verdict::inconclusive;
        answer_.summary =
            !is_sharp
                ? fmt::format(
                      "{} = {} meets {}, and is the {} that is confirmed to; {} is undecided.",
                      answer_.key, value_with_size(value, values_), goals_text(), best,
                      *answer_.neighbour)
                : fmt::format("{} = {} is the {} that meets {}; {}.", answer_.key,
                              value_with_size(value, values_), best, goals_text(),
                              answer_.neighbour ? value_text(*answer_.neighbour) + " misses"
                                                : "its range ends there");
    }

    // A loss that falls by a factor for each cell never reaches 0, except in floating point.
    [[nodiscard]] bool is_met_by_underflow() const {
        const trial* const tried = answer_.trial_of(answer_.neighbour);
        return tried != nullptr &&
               std::any_of(tried->findings.begin(), tried->findings.end(), [](const finding& each) {
                   return each.status == standing::misses && each.value > 0 &&
                          each.value < underflow;
               });
    }

    void conclude_underflow() {
        answer_.outcome = tb::verdict::fail;
        answer_.summary = fmt::format(
            "No value of {} can meet {}: at {} it still misses, by less than numbers can show.",
            answer_.key, goals_text(), *answer_.neighbour);
    }

    // The goals that the range eases need `value`, and the others allow less.
    void conclude_conflict(double value, bool is_sharp) {
        const std::vector<finding>& findings = answer_.trial_of(value)->findings;
        const auto worst = std::max_element(
            findings.begin(), findings.end(),
            [](const finding& left, const finding& right) { return left.status < right.status; });
        const bool is_certain = is_sharp && worst->status == standing::misses;
        answer_.neighbour = value;
        answer_.outcome = is_certain ? tb::verdict::fail : tb::verdict::inconclusive;
        answer_.summary = fmt::format(
            "No {} {} {}: at {}, the {} that could, {} {}, and going on makes it worse.",
            answer_.key, is_certain ? "can meet" : "is confirmed to meet", goals_text(), value,
            values_.is_load() ? "largest" : "smallest",
            answer_.goals[worst - findings.begin()].text(),
            worst->status == standing::misses ? "is missed" : "is undecided");
    }

    void conclude_without(std::int64_t last) {
        const double value = no_buffer_helps_ ? unlimited : values_.at(last);
        const bool is_certain = no_buffer_helps_ || (last == values_.count() - 1 &&
                                                     status_of(value) == standing::misses);
        answer_.neighbour = value;
        note_method(value);
        answer_.outcome = is_certain ? tb::verdict::fail : tb::verdict::inconclusive;
        const bool has_more = !no_buffer_helps_ && (values_.is_buffer() || values_.is_load());
        const std::string range =
            has_more ? fmt::format(" {} to {}", values_.is_load() ? "down" : "up", value) : "";
        answer_.summary =
            is_certain ? fmt::format("No value of {}{} can meet {}: even {} misses.", answer_.key,
                                     range, goals_text(), value_text(value))
                       : fmt::format("No value of {} is confirmed to meet {}: the search {} at {}.",
                                     answer_.key, goals_text(),
                                     answer_.interrupted ? "was interrupted" : "gave up", value);
    }

    key_range values_;
    sizing answer_;
    assessor judge_;
    bool no_buffer_helps_ = false;
};

}  // namespace

standing trial::status() const {
    standing worst = standing::meets;
    for (const finding& each : findings) worst = std::max(worst, each.status);
    return worst;
}

const trial* sizing::trial_of(std::optional<double> value) const {
    const auto tried = std::find_if(trials.begin(), trials.end(),
                                    [&](const trial& each) { return each.value == value; });
    return tried == trials.end() ? nullptr : &*tried;
}

sizing size(const tb::settings& base, const std::string& key, const std::vector<goal>& goals,
            const size_options& options) {
    require_valid(options.each);
    for (const goal& wanted : goals) {
        if (std::isnan(wanted.limit))
            throw std::invalid_argument("a goal's limit must be a number");
    }
    return search(base, key, goals, options).run();
}

}  // namespace crosspoint::explore
