#include "designs/file/rtl_keys.hpp"

#include <limits>

namespace crosspoint::designs {
namespace {

signal_specs read_arbiter_signals(const toml_value& table) {
    table.allow_only({"clock", "reset", "request", "grant", "grant-index", "grant-valid", "ready",
                      "acknowledge", "enable", "start", "last", "data-in", "data-out"});
    const auto role = [&](std::string_view name) { return read_signal(table.find(name)); };
    signal_specs signals{.request = read_signal(&table.require("request", "the request port")),
                         .grant = role("grant"),
                         .grant_index = role("grant-index"),
                         .grant_valid = role("grant-valid"),
                         .ready = role("ready"),
                         .acknowledge = role("acknowledge"),
                         .enable = role("enable"),
                         .start = role("start"),
                         .last = role("last"),
                         .data_in = role("data-in"),
                         .data_out = role("data-out")};
    if (!signals.grant.present() &&
        !(signals.grant_index.present() && signals.grant_valid.present())) {
        throw table.error("needs `grant`, or both `grant-index` and `grant-valid`");
    }
    if (signals.data_in.present() != signals.data_out.present()) {
        throw table.error("needs both `data-in` and `data-out`, or neither");
    }
    return signals;
}

std::pair<std::uint64_t, std::uint64_t> read_range(const toml_value& least,
                                                   const toml_value& most) {
    constexpr std::int64_t greatest = std::numeric_limits<std::int64_t>::max();
    const std::int64_t from = least.integer(0, greatest);
    return {from, most.integer(from, greatest)};
}

std::pair<std::uint64_t, std::uint64_t> read_range(const toml_value& pair) {
    if (pair.as<toml_value::list>() == nullptr || pair.children.size() != 2) {
        throw pair.error("must be true, a range such as [1, 7], or a list with one for each part");
    }
    return read_range(pair.children[0], pair.children[1]);
}

vary_spec read_variation(const toml_value& entry) {
    vary_spec spec{entry.origin, entry.key};
    if (entry.as<toml_value::table>() != nullptr) {
        entry.allow_only({"min", "max", "parts"});
        spec.ranges = {read_range(entry.require("min", "the least value"),
                                  entry.require("max", "the greatest value"))};
        spec.parts = entry.number_or("parts", 1, 1 << 20, 0);
    } else if (!entry.children.empty() && entry.children[0].as<toml_value::list>() != nullptr) {
        for (const toml_value& each : entry.children) spec.ranges.push_back(read_range(each));
        spec.parts = static_cast<unsigned>(spec.ranges.size());
    } else if (entry.as<bool>() == nullptr) {
        spec.ranges = {read_range(entry)};
    }
    return spec;
}

}  // namespace

rtl_spec read_rtl(const toml_value& root, const std::filesystem::path& folder,
                  unsigned latency_cycles) {
    rtl_spec rtl;
    // Long enough to flush pipeline registers that have no reset.
    static_cast<rtl_module&>(rtl) = read_rtl_module(root, folder, latency_cycles + 2);
    rtl.signals = read_arbiter_signals(*root.find("signals"));
    rtl.latency_cycles = latency_cycles;
    rtl.interval_cycles = root.number_or("interval", 1, most_cycles, 1);
    if (const toml_value* table = root.find("vary")) {
        for (const toml_value& entry : table->entries()) {
            if (entry.as<bool>() != nullptr && !entry.boolean()) continue;
            rtl.varied.push_back(read_variation(entry));
        }
    }
    if (const toml_value* flag = root.find("buffered")) {
        rtl.buffered = flag->boolean();
        if (flag->boolean() && (!rtl.signals.grant.present() || latency_cycles > 0)) {
            throw flag->error("needs the inputs' ready as `grant`, and no `latency`");
        }
    }
    if (!rtl.clock.present() && (latency_cycles > 0 || rtl.interval_cycles > 1)) {
        throw root.find("signals")->error("a latency or an interval needs a `clock`");
    }
    return rtl;
}

}  // namespace crosspoint::designs
