// `suggestion` of key.hpp: misspellings, and what people call things.

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <optional>

#include "support/text/unicode.hpp"
#include "tb/scenario/catalogue.hpp"

namespace crosspoint::tb {
namespace {

struct other_names {
    std::string_view words;  // In lower case, with a space on either side of each.
    std::string_view key;
    std::string_view value{};  // Empty if they name the key itself.
    std::string_view remark{};
};

constexpr other_names glossary[] = {
    {" oq output-queued output-queue output-queueing output-buffered ideal ", "fabric", "output"},
    {" iq input-queued input-queue input-buffered hol ", "fabric", "fifo"},
    {" crossbar xbar virtual-output-queue virtual-output-queues ", "fabric", "voq"},
    {" cioq ", "fabric", "voq", ", with `speedup`"},
    {" shared-memory shared-buffer sms ", "fabric", "shared"},
    {" cicq cq crosspoint-queued ", "fabric", "buffered-crossbar"},
    {" lb bvn birkhoff two-stage ", "fabric", "load-balanced"},
    {" banyan omega delta fly ", "fabric", "butterfly"},
    {" fat-tree leaf-spine three-stage ", "fabric", "clos"},
    {" asynchronous async continuous variable-length ", "fabric", "unslotted"},
    {" mwm max-weight lqf ", "scheduler", "maximum-weight"},
    {" ocf oldest-first ", "scheduler", "maximum-weight-age"},
    {" msm max-size ", "scheduler", "maximum-size"},
    {" wfa wwfa ", "scheduler", "wavefront"},
    {" slip ", "scheduler", "islip"},
    {" rr ", "arbiter", "round-robin"},
    {" wrr ", "arbiter", "weighted-round-robin"},
    {" lru least-recently-used ", "arbiter", "matrix"},
    {" fcfs first-come ", "arbiter", "first-blocked"},
    {" burst bursts bursty burstiness burst-length burst-size on-off onoff on/off ibp ", "traffic",
     "packets", ", whose bursts last `packet-length` cells"},
    {" iid i.i.d. random memoryless ", "traffic", "bernoulli"},
    {" saturation backlogged greedy ", "traffic", "saturated"},
    {" cbr constant ", "traffic", "periodic"},
    {" mmpp lrd pareto fractal ", "traffic", "self-similar"},
    {" pcap capture replay recording ", "traffic", "trace"},
    {" incast many-to-one ", "pattern", "hotspot"},
    {" all-to-all random ", "pattern", "uniform"},
    {" inputs n size num-ports ", "ports"},
    {" rate speed bandwidth bit-rate link-rate link-speed port-speed gbps ", "line-rate"},
    {" injection-rate utilization utilisation rho offered-load ", "load"},
    {" depth queue-size queue-depth fifo-depth capacity ", "buffer"},
    {" cycles slots time sim-time ", "duration"},
    {" flit-size cell-bytes word-size ", "cell-size"},
    {" allocator algorithm ", "scheduler"},
    {" topology architecture switch ", "fabric"},
    {" cdf size-distribution workload ", "lengths-from"},
    {" traffic-matrix demand ", "rates"},
};

// Levenshtein's distance, with a swap of neighbours as one edit.
std::size_t edit_distance(std::string_view from, std::string_view to) {
    std::vector<std::vector<std::size_t>> cost(from.size() + 1,
                                               std::vector<std::size_t>(to.size() + 1));
    std::iota(cost[0].begin(), cost[0].end(), 0);
    for (std::size_t i = 1; i <= from.size(); ++i) {
        cost[i][0] = i;
        for (std::size_t j = 1; j <= to.size(); ++j) {
            cost[i][j] = std::min({cost[i - 1][j] + 1, cost[i][j - 1] + 1,
                                   cost[i - 1][j - 1] + (from[i - 1] == to[j - 1] ? 0 : 1)});
            if (i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1]) {
                cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
            }
        }
    }
    return cost.back().back();
}

const std::string* closest_spelling(const std::string& wanted, std::span<const std::string> known) {
    const std::string* closest = nullptr;
    std::size_t least = std::max<std::size_t>(2, wanted.size() / 3) + 1;
    for (const std::string& name : known) {
        const bool abbreviated = wanted.size() >= 3 && name.starts_with(wanted);
        const std::size_t distance =
            std::min(edit_distance(wanted, name), abbreviated ? std::size_t{2} : least);
        if (distance < least) {
            least = distance;
            closest = &name;
        }
    }
    return closest;
}

bool has_word(std::span<const std::string> words, std::string_view word) {
    return std::find(words.begin(), words.end(), word) != words.end();
}

// The first declaration of a choice key that takes `value`: of the key `name`, or else of any.
const key* key_that_takes(std::string_view value, std::string_view name = {}) {
    for (const key& declared : key_declarations()) {
        if ((name.empty() || declared.name == name) && has_word(declared.choices, value)) {
            return &declared;
        }
    }
    return nullptr;
}

// What the user can choose among: flags, keys of a file, or the values of one scenario key.
class offered_words {
public:
    offered_words(std::span<const std::string> known, bool are_flags)
        : known_(known), dashes_(are_flags ? "--" : "") {
        for (const key& declared : key_declarations()) {
            if (!known.empty() && std::ranges::equal(declared.choices, known))
                owner_ = declared.name;
        }
    }

    [[nodiscard]] std::optional<std::string> by_other_name(const other_names& entry) const {
        if (entry.value.empty()) {
            const std::string name = dashes_ + std::string(entry.key);
            if (!owner_.empty() || !has_word(known_, name)) return std::nullopt;
            return fmt::format("; did you mean '{}'?", name);
        }
        if (has_word(known_, entry.value) && !owner_.empty()) {
            return fmt::format("; did you mean '{}'{}?", entry.value, entry.remark);
        }
        return by_value(key_that_takes(entry.value, entry.key), entry.value, entry.remark);
    }

    // `value` is right, but for another key or another fabric.
    [[nodiscard]] std::optional<std::string> by_value(const key* taker, std::string_view value,
                                                      std::string_view remark = {}) const {
        if (taker == nullptr || (owner_.empty() && !has_word(known_, dashes_ + taker->name))) {
            return std::nullopt;
        }
        // The slotted fabrics take most kinds of traffic, and need no mention.
        const bool needs_fabric = taker->name == owner_ ||
                                  (taker->name == "traffic" &&
                                   !has_word(declarations_of("traffic").front()->choices, value));
        std::string words = setting(taker->name, value);
        if (needs_fabric && !taker->when.empty() && !taker->when.front().values.empty()) {
            const condition& owner = taker->when.front();
            words += " with " + setting(owner.key, owner.values.front());
        }
        const bool is_poisson = value == "poisson" && owner_ == "traffic";
        return fmt::format("; did you mean {}{}?{}", words, remark,
                           is_poisson ? " In slots, independent arrivals are 'bernoulli'." : "");
    }

    [[nodiscard]] const std::string& owner() const { return owner_; }

private:
    [[nodiscard]] std::string setting(std::string_view name, std::string_view value) const {
        return fmt::format("'{}{}{}{}'", dashes_, name, dashes_.empty() ? " = " : " ", value);
    }

    std::span<const std::string> known_;
    std::string dashes_;
    std::string owner_;  // The key whose values they are, if any.
};

}  // namespace

std::string suggestion(std::string_view written, std::span<const std::string> known) {
    const std::string wanted = support::lower_case(written.substr(0, 64));
    if (has_word(known, wanted)) return fmt::format("; did you mean '{}'?", wanted);
    std::string word = wanted.substr(std::min(wanted.size(), wanted.find_first_not_of('-')));
    std::replace_if(
        word.begin(), word.end(), [](char letter) { return letter == '_' || letter == ' '; }, '-');
    const offered_words offered(known, wanted.starts_with('-'));
    // What people call a thing comes first, since "oq" is also one letter from "voq".
    for (const bool of_this_key : {true, false}) {
        for (const other_names& entry : glossary) {
            if (entry.words.find(' ' + word + ' ') == std::string_view::npos) continue;
            if (of_this_key != (entry.key == offered.owner())) continue;
            if (auto found = offered.by_other_name(entry)) return *found;
        }
        if (of_this_key && offered.owner().empty()) continue;
        const key* const taker = key_that_takes(word, of_this_key ? offered.owner() : "");
        if (has_word(known, word)) break;
        if (auto found = offered.by_value(taker, word)) return *found;
    }
    const std::string* const closest = closest_spelling(wanted, known);
    return closest == nullptr ? "" : fmt::format("; did you mean '{}'?", *closest);
}

}  // namespace crosspoint::tb
