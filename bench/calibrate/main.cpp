// Measures approximate models against simulation. docs/calibration.md has the method.

#include <crosspoint/tb/run.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <cstdio>
#include <fstream>
#include <functional>
#include <iterator>
#include <stdexcept>

#include "bench/calibrate/samples.hpp"
#include "bench/calibrate/survey.hpp"
#include "tb/bands/sampled_models.hpp"
#include "tb/bands/switch_models.hpp"

namespace crosspoint::tb {
namespace {

constexpr auto usage = R"(usage: calibrate [--cache FILE] [--check COUNT] [MODEL...]
Run it from the repository's root. It rewrites each model's file in data/bands/ and its
table in the manual; rebuild afterwards. Without a MODEL it measures all. The sampled models share
two tables, which `calibrate samples` writes from the bands that are compiled in.
  --cache FILE   keep the simulations in FILE, to resume or to measure a changed solver
  --check COUNT  write nothing; judge COUNT random scenarios off each grid with the built bands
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

// Returns the number of runs that failed.
template <class Model>
int check(const Model& model, int count, const std::function<std::optional<settings>()>& draw) {
    std::map<verdict, int> metrics;
    int failed = 0;
    for (int done = 0; done < count;) {
        std::optional<settings> written = draw();
        if (!written) continue;
        written->set("seed", std::to_string(++done));
        const result outcome = run(scenario(*written));
        failed += outcome.outcome == verdict::fail ? 1 : 0;
        for (const metric& each : outcome.metrics) {
            if (each.expected && each.expected->model == model.title) ++metrics[each.outcome];
            if (each.outcome != verdict::fail) continue;
            fmt::print("{} with{}: {}\n", each.name, flags_of(*written), each.reason);
        }
    }
    fmt::print("{}: {} of {} runs failed; its metrics:", model.name, failed, count);
    for (const auto& [outcome, times] : metrics) fmt::print(" {} {}", times, to_string(outcome));
    fmt::print("\n");
    return failed;
}

/// What a name on the command line does: measure, or with a count, check. Returns the failures.
struct job {
    std::string name;
    std::function<int(simulations&, int checks)> perform;
};

job job_of(const calibrated_model& model) {
    return {model.name, [&model](simulations& simulated, int checks) {
                if (checks == 0) calibrate(model, simulated);
                traffic::random_stream stream(1, "calibration check", 0);
                return checks == 0 ? 0 : check(model, checks, [&] {
                    std::optional<settings> written = model.scenario_at(draw_point(model, stream));
                    if (written) written->set("model", model.choice);
                    return written;
                });
            }};
}

job job_of(const sampled_model& model) {
    return {model.name, [&model](simulations& simulated, int checks) {
                unsigned index = 0;
                if (checks > 0)
                    return check(model, checks, [&] { return model.sample(index++, 2); });
                write_file(fmt::format("data/bands/{}.inc", model.name),
                           measure_samples(model, simulated));
                return 0;
            }};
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
    int checks = 0;
    for (auto word = words.begin(); word != words.end(); ++word) {
        const auto named = std::find_if(all.begin(), all.end(),
                                        [&](const job& each) { return each.name == *word; });
        const bool has_value = word + 1 != words.end();
        if (named != all.end()) {
            chosen.push_back(*named);
        } else if (*word == "--cache" && has_value) {
            cache = *++word;
        } else if (*word == "--check" && has_value && std::atoi(word[1].c_str()) > 0) {
            checks = std::stoi(*++word);
        } else {
            std::string text = usage;
            for (const job& each : all) text += ' ' + each.name;
            throw std::invalid_argument(text);
        }
    }

    simulations simulated(cache);
    int failed = 0;
    for (const job& each : chosen.empty() ? all : chosen) failed += each.perform(simulated, checks);
    return failed > 0 ? 1 : 0;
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
