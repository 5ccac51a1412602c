// Measures approximate models against simulation. docs/calibration.md has the method.

#include <crosspoint/tb/run.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <cstdio>
#include <fstream>
#include <iterator>
#include <stdexcept>

#include "bench/calibrate/survey.hpp"

namespace crosspoint::tb {
namespace {

constexpr auto usage = R"(usage: calibrate [--cache FILE] [--check COUNT] [MODEL...]
Run it from the repository's root. It rewrites each model's file in data/bands/ and its
table in the manual; rebuild afterwards. Without a MODEL it measures all.
  --cache FILE   keep the simulations in FILE, to resume or to measure a changed solver
  --check COUNT  write nothing; judge COUNT random scenarios off each grid with the built bands
Models:)";

void write_file(const std::string& path, const std::string& text) {
    if (!(std::ofstream(path) << text << std::flush))
        throw std::runtime_error("cannot write " + path);
}

/// The model's page, around its table.
std::pair<std::string, std::string> read_page(const calibrated_model& model) {
    std::ifstream file(model.page);
    const std::string text(std::istreambuf_iterator<char>(file), {});
    const std::string opening = fmt::format("<!-- calibrate {} -->\n", model.name);
    const std::size_t start = text.find(opening);
    const std::size_t end = text.find("<!-- end -->", start);
    if (end == std::string::npos) {
        throw std::runtime_error(
            fmt::format("{} lacks the lines\n{}<!-- end -->", model.page, opening));
    }
    return {text.substr(0, start + opening.size()), text.substr(end)};
}

void calibrate(const calibrated_model& model, simulations& simulated) {
    read_page(model);  // Fails before the work, if it is going to.
    const std::vector<surveyed_point> points = survey(model, simulated);
    write_file(fmt::format("data/bands/{}.inc", model.name), measurements_text(model, points));
    const auto [before, after] = read_page(model);
    write_file(model.page, before + accuracy_text(model, points) + after);
}

// Returns the number of runs that failed.
int check(const calibrated_model& model, int count) {
    traffic::random_stream stream(1, "calibration check", 0);
    std::map<verdict, int> metrics;
    int failed = 0;
    for (int done = 0; done < count;) {
        std::optional<settings> written = model.scenario_at(draw_point(model, stream));
        if (!written) continue;
        written->set("seed", std::to_string(++done)).set("model", model.choice);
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

int run_command(const std::vector<std::string>& words) {
    const std::vector<const calibrated_model*> all = calibrated_models();
    std::vector<const calibrated_model*> chosen;
    std::string cache;
    int checks = 0;
    for (auto word = words.begin(); word != words.end(); ++word) {
        const auto named = std::find_if(all.begin(), all.end(),
                                        [&](const auto* model) { return model->name == *word; });
        const bool has_value = word + 1 != words.end();
        if (named != all.end()) {
            chosen.push_back(*named);
        } else if (*word == "--cache" && has_value) {
            cache = *++word;
        } else if (*word == "--check" && has_value && std::atoi(word[1].c_str()) > 0) {
            checks = std::stoi(*++word);
        } else {
            std::string text = usage;
            for (const calibrated_model* model : all) text += ' ' + model->name;
            throw std::invalid_argument(text);
        }
    }

    simulations simulated(cache);
    int failed = 0;
    for (const calibrated_model* model : chosen.empty() ? all : chosen) {
        if (checks > 0) {
            failed += check(*model, checks);
        } else {
            calibrate(*model, simulated);
        }
    }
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
