#include "tb/scenario/readings.hpp"

#include <algorithm>
#include <map>
#include <memory>
#include <mutex>
#include <utility>

#include "tb/scenario/derived_values.hpp"
#include "tb/scenario/units.hpp"

namespace crosspoint::tb {
namespace {

struct noted_readings {
    struct note {
        std::vector<std::string> statements;
        std::vector<std::string> warnings;
    };
    std::mutex mutex;
    std::map<std::string, note> by_key;
};

noted_readings& readings_noted_for(const scenario& subject) {
    return *derived_values::of<std::shared_ptr<noted_readings>>(
        subject, [](const scenario&) { return std::make_shared<noted_readings>(); });
}

}  // namespace

void note_reading(const scenario& subject, const std::string& key,
                  std::vector<std::string> statements, std::vector<std::string> warnings) {
    noted_readings& noted = readings_noted_for(subject);
    const std::lock_guard lock(noted.mutex);
    noted.by_key[key] = {std::move(statements), std::move(warnings)};
}

void add_readings_and_units(result& outcome) {
    const scenario& subject = outcome.subject;
    if (const double seconds = slot_seconds_of(subject); seconds > 0) {
        outcome.units = {seconds, unit_bytes_of(subject), subject.real("line-rate")};
    } else if (subject.has("line-rate")) {
        outcome.notes.emplace_back("Times are shown in seconds once `packet-size` is set.");
    }
    noted_readings& noted = readings_noted_for(subject);
    const std::lock_guard lock(noted.mutex);
    outcome.readings.clear();
    for (const auto& [key, note] : noted.by_key) {
        outcome.readings.push_back({key, subject.text(key), note.statements});
        for (const std::string& warning : note.warnings) {
            std::vector<std::string>& known = outcome.warnings;
            if (std::count(known.begin(), known.end(), warning) == 0) known.push_back(warning);
        }
    }
}

}  // namespace crosspoint::tb
