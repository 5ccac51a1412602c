#include "tests/check/proof_support.hpp"

namespace crosspoint::check {

check_result proved_alone(const workspace& files, const std::string& toml,
                          const prove::proof_options& proving) {
    const designs::user_design design{designs::read_arbiter_file(files.write("design.toml", toml))};
    check_result result =
        run_check(design, {.replay = files.write("idle.replay", "1:\n"), .out = files.folder()});
    result.options.replay.clear();
    prove::add_proofs(design, proving, result);
    return result;
}

std::string proof_of(const check_report& report, const std::string& property) {
    return std::string{to_string(report.at(property).proof.value().outcome)};
}

std::string not_proved(const check_report& report) {
    std::string names;
    for (const property_result& each : report.properties) {
        if (each.name == "behaves-like" || proof_of(report, each.name) == "proved") continue;
        names += (names.empty() ? "" : " ") + each.name;
    }
    return names;
}

bool replays(const check_result& result, const std::string& property) {
    const property_result& failed = result.at(property);
    if (!std::filesystem::exists(failed.vcd_file)) return false;
    const designs::user_design design{designs::read_arbiter_file(result.subject.path)};
    return run_check(design, {.replay = failed.replay_file, .out = result.options.out})
               .at(property)
               .outcome == tb::verdict::fail;
}

}  // namespace crosspoint::check
