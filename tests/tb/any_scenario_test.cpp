// Draws valid scenarios from the declarations of all keys, so that a new key is covered by itself.
// CROSSPOINT_SCENARIOS sets how many; they are numbered from CROSSPOINT_FIRST_SCENARIO.

#include <crosspoint/traffic/random_stream.hpp>

#include <fmt/core.h>

#include <cmath>
#include <cstdlib>
#include <deque>
#include <set>

#include "tb/scenario/catalogue.hpp"
#include "tests/tb/support.hpp"
#include "tests/traffic/scratch_file.hpp"

namespace crosspoint::tb {
namespace {

class drawn_scenario {
public:
    explicit drawn_scenario(unsigned number) : stream_(number, "any-scenario", 0) {
        const auto ports = pick<unsigned>({1, 2, 2, 3, 3, 4, 4, 5, 8, 8, 16, 65});
        keys_ = {{"ports", std::to_string(ports)},
                 {"seed", std::to_string(number)},
                 {"duration", std::to_string(1 + stream_.below(200'000 / (ports + 8)))}};
        const std::set<std::string> fixed{"ports", "seed", "duration", "engine"};
        for (const std::string& name : key_names()) {
            const bool central = name == "fabric" || name == "load";
            if (fixed.contains(name) || (!central && stream_.below(2) == 0)) continue;
            // A few tries, since many values are out of range or contradict earlier keys.
            for (int attempt = 0; attempt < 3 && !try_to_set(name); ++attempt) {
            }
        }
    }

    [[nodiscard]] scenario on(const char* engine) const {
        return scenario(settings(keys_).set("engine", engine));
    }

    [[nodiscard]] std::string words() const {
        std::string text;
        for (const auto& [name, entry] : keys_.entries())
            text += fmt::format("--{} {} ", name, entry.text);
        return text;
    }

private:
    template <class Choice>
    Choice pick(const std::vector<Choice>& choices) {
        return choices[stream_.below(static_cast<unsigned>(choices.size()))];
    }

    // A value may bring a required key with it, as `pattern = matrix` does.
    bool try_to_set(const std::string& name) {
        settings wider = keys_;
        const std::string value = draw_value(*pick(declarations_of(name)));
        wider.set(name, value);
        for (const key& declared : key_declarations()) {
            for (const condition& rule : declared.when) {
                if (declared.required && rule.key == name && rule.values == std::vector{value}) {
                    wider.set(declared.name, draw_value(declared));
                }
            }
        }
        try {
            keys_ = scenario(wider).written();
            return true;
        } catch (const std::invalid_argument&) {
            return false;
        }
    }

    std::string draw_value(const key& declared) {
        switch (declared.type) {
            case key_type::choice:
                return pick(declared.choices);
            case key_type::integer:
                return pick<std::string>({"0", "1", "2", "3", "4", "10", "70"});
            case key_type::path:
                return files_.emplace_back(draw_file(declared.name), ".csv").path().string();
            case key_type::text:
                return "text";
            case key_type::real:
            case key_type::reals:
                break;
        }
        const std::vector<std::string> numbers{"0",   "0.05", "0.3", "0.55", "0.7",
                                               "0.9", "1",    "1.5", "4"};
        const unsigned count =
            declared.type == key_type::reals ? scenario(keys_).count("ports") : 1;
        std::string text = pick(numbers);
        for (unsigned more = 1; more < count; ++more) text += ',' + pick(numbers);
        return text;
    }

    std::string draw_file(const std::string& name) {
        const scenario so_far(keys_);
        const unsigned inputs = so_far.count("ports");
        const unsigned outputs = so_far.count("outputs");
        const bool is_trace = name == "trace" || name == "lengths-from";
        std::string text = is_trace ? "time,input,output,length\n" : "";
        for (unsigned row = 0; row < (is_trace ? 500 : inputs); ++row) {
            text += is_trace ? fmt::format("{},{},{},{}", row, stream_.below(inputs),
                                           stream_.below(outputs), 40 + stream_.below(400))
                             : draw_row(name, row, outputs);
            text += '\n';
        }
        return text;
    }

    // Shares in quarters for `matrix`, and otherwise a rotation of small whole numbers.
    std::string draw_row(const std::string& name, unsigned row, unsigned columns) {
        std::vector<double> values(columns);
        for (unsigned column = 0; column < columns && name != "matrix"; ++column) {
            values[column] = (row + column) % columns + (name == "length-matrix" ? 1 : 0);
        }
        for (int quarter = 0; quarter < 4 && name == "matrix"; ++quarter)
            values[stream_.below(columns)] += 0.25;
        std::string text;
        for (const double value : values)
            text += fmt::format("{}{}", text.empty() ? "" : ",", value);
        return text;
    }

    traffic::random_stream stream_;
    settings keys_;
    std::deque<traffic::scratch_file> files_;
};

void expect_finite(const std::vector<metric>& metrics) {
    for (const metric& each : metrics) {
        EXPECT_TRUE(!each.expected || std::isfinite(each.expected->value)) << each.name;
        if (!each.simulated) continue;
        const estimate& found = *each.simulated;
        EXPECT_TRUE(std::isfinite(found.standard_error) && std::isfinite(found.confidence.high) &&
                    found.confidence.low <= found.value && found.value <= found.confidence.high)
            << each.name << ' ' << found.value;
    }
}

void expect_sound(const drawn_scenario& drawn) {
    const result outcome = run(drawn.on("fast"));
    EXPECT_EQ(failures_of(outcome), "");
    expect_finite(outcome.metrics);
    for (const breakdown& table : outcome.breakdowns) {
        for (const breakdown::row& row : table.rows) expect_finite(row.metrics);
    }
    for (const auto& [name, value] : outcome.figures) EXPECT_TRUE(std::isfinite(value)) << name;

    // The engines are compared on the start of the run, to keep this quick.
    settings same = drawn.on("systemc").written();
    same.set("warmup", "0")
        .set("duration", std::to_string(std::min<std::uint64_t>(outcome.run->duration + 1, 1000)));
    const result structural = simulate(scenario(same));
    EXPECT_EQ(failures_of(structural), "");
    EXPECT_EQ(structural.run->digest, simulate(scenario(same.set("engine", "fast"))).run->digest);
}

unsigned from_environment(const char* name, unsigned fallback) {
    const char* text = std::getenv(name);
    return text == nullptr ? fallback : std::stoul(text);
}

TEST(AnyScenario, RunsOnBothEnginesWithoutAFalseFailure) {
    const unsigned first = from_environment("CROSSPOINT_FIRST_SCENARIO", 1);
    for (unsigned number = first; number < first + from_environment("CROSSPOINT_SCENARIOS", 150);
         ++number) {
        const drawn_scenario drawn(number);
        SCOPED_TRACE(fmt::format("scenario {}: {}", number, drawn.words()));
        EXPECT_NO_THROW(expect_sound(drawn));
    }
}

}  // namespace
}  // namespace crosspoint::tb
