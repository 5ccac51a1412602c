#include "explore/store/stored_json.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <array>
#include <stdexcept>

#include "explore/plan/values.hpp"
#include "support/output_file.hpp"

namespace crosspoint::explore {
namespace {

using json = nlohmann::ordered_json;
using type = json::value_t;

// The largest record, of 32768 paths of a load-balanced switch, has under half of these.
constexpr off_t most_bytes = 64 << 20;
constexpr std::size_t most_values = 4'000'000;
// The library copies and prints by recursion, and finds a field by trying each.
constexpr std::size_t most_depth = 32;
constexpr unsigned most_fields = 1000;

bool is_modest(const std::string& text) {
    std::array<unsigned, most_depth + 1> fields{};
    std::size_t depth = 0;
    std::size_t values = 0;
    for (const char* at = text.c_str(); *at != '\0'; ++at) {
        if (*at == '"') {
            while (*++at != '"') {
                if (*at == '\0' || (*at == '\\' && *++at == '\0')) return false;
            }
        } else if (*at == '[' || *at == '{') {
            if (depth == most_depth) return false;
            fields[++depth] = 0;
            ++values;
        } else if (*at == ']' || *at == '}') {
            if (depth-- == 0) return false;
        } else if ((*at == ':' && ++fields[depth] > most_fields) ||
                   (*at == ',' && ++values > most_values)) {
            return false;
        }
    }
    return true;
}

bool holds(const json& document, const char* field, type wanted) {
    return document.contains(field) && document[field].type() == wanted;
}

template <class Test>
bool holds_all(const json& document, const char* field, type wanted, Test test) {
    return holds(document, field, wanted) &&
           std::all_of(document[field].begin(), document[field].end(), test);
}

bool is_text(const json& value) {
    return value.is_string();
}

bool is_texts(const json& value) {
    return value.is_array() && std::all_of(value.begin(), value.end(), is_text);
}

}  // namespace

std::optional<json> read_stored_json(const std::filesystem::path& file) {
    const support::descriptor in(open(file.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC));
    if (in.number() < 0 && (errno == ENOENT || errno == ENOTDIR)) return std::nullopt;
    struct stat facts {};
    if (in.number() < 0 || fstat(in.number(), &facts) != 0) support::fail_to("read", file, errno);
    if (!S_ISREG(facts.st_mode))
        throw std::runtime_error(file.string() + " is not a regular file; move it away");
    if (facts.st_size > most_bytes) return json();
    std::string text;
    while (const ssize_t count = in.read_some(text)) {
        if (count < 0) support::fail_to("read", file, errno);
    }
    json document = is_modest(text) ? json::parse(text, nullptr, false) : json();
    if (document.is_discarded()) document = nullptr;
    return std::optional<json>(std::in_place, std::move(document));
}

bool is_whole_manifest(const json& manifest) {
    const std::array texts{"release", "fingerprint", "title", "method"};
    return std::all_of(texts.begin(), texts.end(),
                       [&](const char* field) { return holds(manifest, field, type::string); }) &&
           holds_all(manifest, "keys", type::object, is_texts) &&
           holds_all(manifest, "together", type::array, is_text) &&
           holds(manifest, "size", type::number_unsigned) && manifest["size"] <= most_points;
}

bool is_whole_record(const json& record) {
    if (!holds(record, "fingerprint", type::string) ||
        !holds(record, "point", type::number_unsigned) ||
        !holds_all(record, "keys", type::object, is_text) ||
        !holds(record, "command", type::string)) {
        return false;
    }
    if (!record.contains("result")) return holds(record, "error", type::string);
    const json& result = record["result"];
    return holds(result, "scenario", type::object) && holds(result, "verdict", type::string) &&
           holds_all(result, "metrics", type::object,
                     [](const json& metric) { return metric.is_object(); });
}

}  // namespace crosspoint::explore
