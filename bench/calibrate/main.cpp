// Measures approximate models against simulation. docs/calibration.md has the method.

#include <crosspoint/tb/run.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <fstream>
#include <functional>
#include <iterator>
#include <map>
#include <stdexcept>

#include "bench/calibrate/samples.hpp"
#include "bench/calibrate/survey.hpp"
#include "tb/bands/sampled_models.hpp"
#include "tb/bands/switch_models.hpp"

namespace crosspoint::tb {
namespace {

constexpr auto usage = R"(usage: calibrate [--cache FILE] [--check COUNT [--seed SEED]] [MODEL...]
Run it from the repository's root. It rewrites each model's file in data/bands/ and its
table in the manual; rebuild afterwards. Without a MODEL it measures all. The sampled models share
two tables, which `calibrate samples` writes from the bands that are compiled in.
  --cache FILE   keep the simulations in FILE, to resume or to measure a changed solver
  --check COUNT  write nothing; judge COUNT scenarios with the built bands. They are shared evenly
                 among the models, and drawn off the grids and apart from the samples
  --seed SEED    of those draws and their runs; 1 by default
Models:)";

void write_file(const std::string& path, const std::string& text) {
    if (!(std::ofstream(path) << text << std::flush))
        throw std::runtime_error("cannot write " + path);
}

/// A page, around the table of this name.
std::pair<std::string, std::string> read_page(const std::string& page, const std::string& name) {
    std::ifstream file(page);
    const std::string text(std::istreambuf_iterator<char>(file), {});
    const std::string opening = fmt::format("<!-- calibrate {} -->\n", name);
    const std::size_t start = text.find(opening);
    const std::size_t end = text.find("<!-- end -->", start);
    if (end == std::string::npos) {
        throw std::runtime_error(fmt::format("{} lacks the lines\n{}<!-- end -->", page, opening));
    }
    return {text.substr(0, start + opening.size()), text.substr(end)};
}

void calibrate(const calibrated_model& model, simulations& simulated) {
    read_page(model.page, model.name);  // Fails before the work, if it is going to.
    const std::vector<surveyed_point> points = survey(model, simulated);
    write_file(fmt::format("data/bands/{}.inc", model.name), measurements_text(model, points));
    const auto [before, after] = read_page(model.page, model.name);
    write_file(model.page, before + accuracy_text(model, points) + after);
}

void write_samples_table(const std::string& page, const std::vector<sampled_model>& models) {
    const auto [before, after] = read_page(page, "samples");
    write_file(page, before + samples_table(models) + after);
}

/// What a name on the command line stands for.
struct job {
    std::string name;
    std::string title;
    std::function<void(simulations&)> measure;
    /// A scenario that played no part in the model's bands; may be empty.
    std::function<std::optional<settings>(traffic::random_stream&)> draw;
};

job job_of(const calibrated_model& model) {
    return {model.name, model.title,
            [&model](simulations& simulated) { calibrate(model, simulated); },
            [&model](traffic::random_stream& stream) {
                std::optional<settings> written = model.scenario_at(draw_point(model, stream));
                if (written) written->set("model", model.choice);
                return written;
            }};
}

job job_of(const sampled_model& model) {
    return {model.name, model.title,
            [&model](simulations& simulated) {
                write_file(fmt::format("data/bands/{}.inc", model.name),
                           measure_samples(model, simulated));
            },
            model.draw};
}

struct check_tally {
    int runs = 0;
    int failed = 0;
    int confirmed = 0;           ///< Runs whose delay or loss an oracle confirmed.
    std::vector<double> errors;  ///< The sizes of those of confirmed approximate delays.
};

void check(const job& model, int count, int seed, check_tally& tally) {
    traffic::random_stream stream(seed, "check of " + model.name, 0);
    std::map<verdict, int> metrics;
    const int failed_before = tally.failed;
    for (int done = 0; done < count;) {
        std::optional<settings> written = model.draw(stream);
        if (!written) continue;
        written->set("seed", std::to_string(1'000'000LL * seed + ++done));
        const result outcome = run(scenario(*written));
        ++tally.runs;
        bool confirms = false;
        for (const metric& each : outcome.metrics) {
            if (each.expected && each.expected->model == model.title) ++metrics[each.outcome];
            if (!each.is_confirmed() || each.expected->value == 0) continue;
            confirms = confirms || each.name == "delay" || each.name == "loss";
            if (each.name == "delay" && each.expected->kind == oracle_kind::approximate)
                tally.errors.push_back(std::abs(each.expected->value / each.simulated->value - 1));
        }
        tally.confirmed += confirms ? 1 : 0;
        if (outcome.outcome != verdict::fail) continue;
        ++tally.failed;
        fmt::print("failed:{}\n", flags_of(*written));
        for (const metric& each : outcome.metrics) {
            if (each.outcome == verdict::fail) fmt::print("  {}: {}\n", each.name, each.reason);
        }
    }
    fmt::print("{}: {} of {} runs failed; its metrics:", model.name, tally.failed - failed_before,
               count);
    for (const auto& [outcome, times] : metrics) fmt::print(" {} {}", times, to_string(outcome));
    fmt::print("\n");
    std::fflush(stdout);
}

// Shares the draws evenly among the models, and returns whether any run failed.
bool check_all(const std::vector<job>& models, int draws, int seed) {
    check_tally tally;
    int left = static_cast<int>(models.size());
    for (const job& model : models) check(model, (draws - tally.runs) / left--, seed, tally);
    fmt::print("{} of {} runs failed; {} confirmed a delay or a loss", tally.failed, tally.runs,
               tally.confirmed);
    if (!tally.errors.empty()) {
        std::sort(tally.errors.begin(), tally.errors.end());
        fmt::print("; median error of {} approximate delays {:.1f}%", tally.errors.size(),
                   100 * tally.errors[tally.errors.size() / 2]);
    }
    fmt::print("\n");
    return tally.failed > 0;
}

int run_command(const std::vector<std::string>& words) {
    std::vector<job> all;
    for (const calibrated_model* model : calibrated_models()) all.push_back(job_of(*model));
    for (const sampled_model& model : sampled_models()) all.push_back(job_of(model));
    for (const sampled_model& model : switch_models()) all.push_back(job_of(model));
    if (words == std::vector<std::string>{"samples"}) {
        write_samples_table("docs/tagged-queue.md", sampled_models());
        write_samples_table("docs/theory/switch-accuracy.md", switch_models());
        return 0;
    }
    std::vector<job> chosen;
    std::string cache;
    std::map<std::string, int> numbers{{"--check", 0}, {"--seed", 1}};
    for (auto word = words.begin(); word != words.end(); ++word) {
        const auto named = std::find_if(all.begin(), all.end(),
                                        [&](const job& each) { return each.name == *word; });
        const bool has_value = word + 1 != words.end();
        if (named != all.end()) {
            chosen.push_back(*named);
        } else if (*word == "--cache" && has_value) {
            cache = *++word;
        } else if (numbers.contains(*word) && has_value && std::atoi(word[1].c_str()) > 0) {
            numbers[*word] = std::stoi(word[1]);
            ++word;
        } else {
            std::string text = usage;
            for (const job& each : all) text += ' ' + each.name;
            throw std::invalid_argument(text);
        }
    }
    if (chosen.empty()) chosen = all;
    if (numbers["--check"] > 0)
        return check_all(chosen, numbers["--check"], numbers["--seed"]) ? 1 : 0;
    simulations simulated(cache);
    for (const job& each : chosen) each.measure(simulated);
    return 0;
}

}  // namespace
}  // namespace crosspoint::tb

int main(int count, char** words) {
    try {
        return crosspoint::tb::run_command({words + 1, words + count});
    } catch (const std::exception& problem) {
        std::fprintf(stderr, "%s\n", problem.what());
        return 2;
    }
}
