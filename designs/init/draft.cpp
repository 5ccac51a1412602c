#include "designs/init/draft.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cstdlib>
#include <functional>
#include <set>
#include <utility>

namespace crosspoint::designs {
namespace {

constexpr bool into_module = true;
constexpr bool out_of_module = false;

class draft_guesser {
public:
    draft_guesser(const std::string& top, const std::vector<named_port>& ports,
                  const assignments& parameters)
        : top_(top), groups_(group_ports(ports)) {
        for (const auto& [name, value] : parameters) {
            parameters_.emplace_back(name_words{name}, std::strtoull(value.c_str(), nullptr, 10));
        }
    }

    draft run(const std::string& kind) {
        name("clock", best(port_meaning::clock, into_module));
        name("reset", best(port_meaning::reset, into_module));
        if (kind == "switch" || (kind.empty() && looks_like_switch())) {
            describe_switch(kind.empty());
        } else {
            describe_arbiter(kind);
        }
        for (const port_group& each : groups_) {
            if (each.is_input && !named_.contains(&each)) tie_or_leave(each);
        }
        return std::move(draft_);
    }

private:
    using width_test = std::function<bool(std::size_t)>;
    static width_test exactly(std::size_t bits) {
        return [=](std::size_t width) { return width == bits; };
    }
    static width_test multiple_of(std::size_t count) {
        return [=](std::size_t width) { return width % count == 0; };
    }

    /// The port without a role yet whose name says this most plainly; null if there is none.
    const port_group* best(port_meaning meaning, bool is_input, const width_test& fits = {}) const {
        const port_group* found = nullptr;
        for (const port_group& each : groups_) {
            if (each.meaning != meaning || each.is_input != is_input || named_.contains(&each) ||
                (fits && !fits(each.width))) {
                continue;
            }
            if (found == nullptr || each.doubt < found->doubt) found = &each;
        }
        return found;
    }

    const port_group* best_of(std::initializer_list<port_meaning> meanings, bool is_input,
                              const width_test& fits = {}) const {
        for (const port_meaning meaning : meanings) {
            if (const port_group* found = best(meaning, is_input, fits)) return found;
        }
        return nullptr;
    }

    const port_group* name(const std::string& role, const port_group* group, bool needed = false) {
        if (group == nullptr) {
            if (!needed) return nullptr;
            draft_.missing.push_back(role);
            draft_.signals.push_back({role, R"("")", "Name this port: none was recognised."});
            return nullptr;
        }
        named_.insert(group);
        std::vector<std::string> names = group->names;
        for (std::string& each : names)
            each = fmt::format("{}{}", group->active_low ? "!" : "", each);
        const bool is_guess = group->doubt > 0 || group->active_low;
        draft_.signals.push_back({role, toml_strings(names, false),
                                  group->active_low ? "active low, by its name"
                                  : is_guess        ? "by a part of its name"
                                                    : "",
                                  is_guess});
        return group;
    }

    void guess(const std::string& key, std::string value, std::string grounds) {
        draft_.keys.push_back({key, std::move(value), std::move(grounds), true});
    }
    void offer(const std::string& key, std::string value, std::string when) {
        draft_.keys.push_back({key, std::move(value), std::move(when), false, true});
    }
    void state_kind(const std::string& kind, bool is_guess, const char* grounds) {
        draft_.keys.push_back({"kind", toml_string(kind), is_guess ? grounds : "", is_guess});
    }

    /// Whether the module's name, or a parameter that is on, speaks of a round robin.
    [[nodiscard]] bool is_round_robin() const {
        for (const auto& [words, value] : parameters_) {
            if (words.has({"robin"})) return value != 0;
        }
        return name_words{top_}.has({"rr", "robin", "roundrobin", "lru"});
    }

    void promise(std::vector<std::string> promises, std::string grounds, const char* usual) {
        if (is_round_robin()) {
            promises.insert(promises.end(), {"starvation-free", "fair"});
            grounds += grounds.empty() ? "a round robin, by name" : ", and a round robin by name";
        }
        if (promises.empty()) return offer("promises", usual, "Those that it makes.");
        guess("promises", toml_strings(promises, true), std::move(grounds));
    }

    [[nodiscard]] bool looks_like_switch() const {
        const port_group* valid = best(port_meaning::valid, into_module);
        if (valid == nullptr ||
            best(port_meaning::ready, out_of_module, exactly(valid->width)) == nullptr) {
            return false;
        }
        return best(port_meaning::destination, into_module, multiple_of(valid->width)) != nullptr ||
               (best(port_meaning::data, into_module) != nullptr &&
                best(port_meaning::data, out_of_module) != nullptr);
    }

    void describe_switch(bool is_guess) {
        state_kind("switch", is_guess, "valid/ready streams with data or a destination");
        using enum port_meaning;
        const port_group* offers = name("in-valid", best_of({valid, request}, into_module), true);
        const std::size_t inputs = offers != nullptr ? offers->width : 1;
        name("in-ready", best_of({ready, grant, acknowledge}, out_of_module, exactly(inputs)),
             true);
        const port_group* shown = best_of({valid, request}, out_of_module);
        const port_group* taken = best_of({ready, grant, acknowledge}, into_module,
                                          shown != nullptr ? exactly(shown->width) : width_test{});
        const port_group* address = best(destination, into_module, multiple_of(inputs));
        const std::size_t address_bits = address != nullptr ? address->width / inputs : 0;
        const port_group* counted = shown != nullptr ? shown : taken;
        const std::size_t outputs =
            counted != nullptr ? counted->width : 1U << std::min<std::size_t>(address_bits, 10);
        draft_.keys.push_back({"ports", std::to_string(inputs)});
        draft_.keys.push_back({"outputs", std::to_string(outputs),
                               counted != nullptr ? "" : "all that a destination can name",
                               counted == nullptr});

        const auto [in_data, out_data] = data_ports(inputs, outputs);
        name("in-data", in_data);
        const bool has_last = name("in-last", best(last, into_module, exactly(inputs))) != nullptr;
        if (outputs > 1) name("in-destination", address, true);
        name("out-valid", shown);
        name("out-ready", taken);
        name("out-data", out_data);
        if (has_last) name("out-last", best(last, out_of_module, exactly(outputs)));

        if (outputs > 1 && address != nullptr) guess_destinations(address_bits, outputs);
        promise(has_last ? std::vector<std::string>{"packets-whole"} : std::vector<std::string>{},
                has_last ? "it has `last`" : "", R"(["starvation-free", "fair"])");
        offer("behaves-like", R"("fifo")", "If it has no queue for each output, and never idles.");
    }

    /// Two with words of one width, or two nulls.
    [[nodiscard]] std::pair<const port_group*, const port_group*> data_ports(
        std::size_t inputs, std::size_t outputs) const {
        const port_group* in = best(port_meaning::data, into_module, multiple_of(inputs));
        const port_group* out = in != nullptr ? best(port_meaning::data, out_of_module,
                                                     exactly(in->width / inputs * outputs))
                                              : nullptr;
        return {out != nullptr ? in : nullptr, out};
    }

    void guess_destinations(std::size_t bits, std::size_t outputs) {
        const std::size_t needed = std::bit_width(outputs - 1);
        const port_group* rest = best(port_meaning::destination, out_of_module);
        const bool is_one_hot = bits == outputs && bits > needed && bits < 63;
        const bool uses_top_bits =
            rest != nullptr && bits < 63 && bits == needed + rest->width / outputs;
        if (!is_one_hot && !uses_top_bits) return;
        std::vector<std::uint64_t> values;
        for (std::uint64_t output = 0; output < outputs; ++output) {
            values.push_back(uses_top_bits ? output << (bits - needed)
                                           : std::uint64_t{1} << output);
        }
        const std::string list = fmt::format("[{}]", fmt::join(values, ", "));
        if (!uses_top_bits) return offer("destinations", list, "If a destination is one-hot.");
        guess("destinations", list, "the top bits choose, since the others come out again");
    }

    /// The inputs of a scheduler with that many requests; 0 if it seems to be an arbiter.
    [[nodiscard]] std::size_t scheduler_inputs(const port_group& requests, bool is_one) const {
        if (requests.rows > 1 && requests.rows < requests.width) return requests.rows;
        const auto is_a_parameter = [&](std::size_t value) {
            return std::any_of(parameters_.begin(), parameters_.end(),
                               [&](const auto& each) { return each.second == value; });
        };
        is_one |= name_words{top_}.has(
            {"islip", "pim", "scheduler", "sched", "allocator", "alloc", "wavefront", "matcher"});
        if (!is_one && is_a_parameter(requests.width)) return 0;
        std::size_t root = 1;
        while (root * root < requests.width) ++root;
        if (root > 1 && root * root == requests.width && (is_one || is_a_parameter(root)))
            return root;
        // Of two parameters that count ports, that of the inputs is declared first.
        for (const auto& [words, value] : parameters_) {
            if (value > 1 && value < requests.width && requests.width % value == 0 &&
                is_a_parameter(requests.width / value)) {
                return value;
            }
        }
        return 0;
    }

    void describe_arbiter(const std::string& kind) {
        using enum port_meaning;
        const port_group* asks = name("request", best_of({request, valid}, into_module), true);
        const std::size_t requesters = asks != nullptr ? asks->width : 1;
        const std::size_t rows =
            asks != nullptr && kind != "arbiter" ? scheduler_inputs(*asks, kind == "scheduler") : 0;
        const bool is_scheduler = rows > 0 || kind == "scheduler";
        state_kind(is_scheduler ? "scheduler" : "arbiter", kind.empty(),
                   is_scheduler ? "a matrix of requests" : "a request for each port");
        draft_.keys.push_back({"ports", std::to_string(rows > 0 ? rows : requesters)});
        if (is_scheduler) {
            guess("outputs", std::to_string(rows > 0 ? requesters / rows : 1),
                  "bit i * outputs + j is input i, output j");
        }
        const port_group* grants =
            best_of({grant, ready, acknowledge, destination}, out_of_module, exactly(requesters));
        name("grant", grants, grants == nullptr && best(index, out_of_module) == nullptr);
        if (!is_scheduler || grants == nullptr) describe_offer(requesters, grants == nullptr);
        const bool stalls =
            name("ready", best_of({ready, grant}, into_module, exactly(1))) != nullptr ||
            name("acknowledge", best(acknowledge, into_module, [&](std::size_t width) {
                     return width == 1 || width == requesters;
                 })) != nullptr;
        if (stalls || (asks != nullptr && asks->meaning == valid)) {
            guess("requests-may-drop", "false",
                  "in a handshake, a request stays until it is served");
        }
        if (grants != nullptr && grants->meaning == ready) {
            guess("parks", "true", "a ready may be high without its valid");
        }
        if (is_scheduler) {
            offer("promises", R"(["non-idling", "starvation-free", "fair"])",
                  "Those that it makes.");
        } else {
            describe_arbiter_extras(requesters);
        }
        offer("latency", "1", "If the grant comes from a register.");
        if (stalls) offer("hold", R"("until-acknowledged")", "If a grant stays until it is taken.");
    }

    void describe_offer(std::size_t requesters, bool is_the_grant) {
        using enum port_meaning;
        const std::size_t bits = std::max<std::size_t>(1, std::bit_width(requesters - 1));
        name("grant-index", best_of({index, grant, destination}, out_of_module,
                                    is_the_grant ? width_test{} : exactly(bits)));
        name("grant-valid",
             best_of({valid, request}, out_of_module, is_the_grant ? width_test{} : exactly(1)),
             is_the_grant && draft_.missing.empty());
    }

    void describe_arbiter_extras(std::size_t requesters) {
        const auto [in_data, out_data] = data_ports(requesters, 1);
        name("data-in", in_data);
        name("data-out", out_data);
        name("last", best(port_meaning::last, into_module, exactly(requesters)));
        for (const auto& [words, value] : parameters_) {
            if (words.has({"grant", "grants"}) && words.has({"max", "num", "n"}) && value > 1 &&
                value <= requesters && grants_ == 1) {
                grants_ = value;
                guess("grants", std::to_string(value), "by a parameter's name");
            }
        }
        if (grants_ > 1 && grants_ == requesters) return;  // Nobody ever has to wait.
        promise({}, "", R"(["work-conserving", "starvation-free", "fair"])");
    }

    void tie_or_leave(const port_group& input) {
        const name_words words{input.names.front()};
        draft_line tie{.key = "", .value = "true", .is_guess = true};
        if (input.meaning == port_meaning::keep) {
            tie.remark = "every byte counts";
        } else if (input.meaning == port_meaning::enable && !input.active_low &&
                   !words.has({"test", "scan", "dft"})) {
            tie.remark = "an enable";
        } else if (input.active_low && input.meaning != port_meaning::enable) {
            tie.remark = "active low, by its name";
        } else if (grants_ > 1 && words.has({"allowed", "max", "limit"})) {
            tie = {"", std::to_string(grants_), "the number of grants", true};
        } else {
            draft_.unnamed_inputs.insert(draft_.unnamed_inputs.end(), input.names.begin(),
                                         input.names.end());
            return;
        }
        for (const std::string& each : input.names) {
            tie.key = each;
            draft_.ties.push_back(tie);
        }
    }

    const std::string& top_;
    std::vector<port_group> groups_;
    std::vector<std::pair<name_words, std::uint64_t>> parameters_;
    std::set<const port_group*> named_;
    std::uint64_t grants_ = 1;
    draft draft_;
};

}  // namespace

draft guess_draft(const std::string& top, const std::string& kind,
                  const std::vector<named_port>& ports, const assignments& parameters) {
    return draft_guesser{top, ports, parameters}.run(kind);
}

}  // namespace crosspoint::designs
