#include <gmock/gmock.h>

#include "support/text/line_reader.hpp"
#include "tb/scenario/catalogue.hpp"
#include "tests/tb/support.hpp"
#include "tests/traffic/scratch_file.hpp"

namespace crosspoint::tb {
namespace {

using testing::HasSubstr;
using traffic::is_refused_with;
using traffic::scratch_file;

TEST(Scenario, ResolvesDefaultsOnlyForKeysThatApply) {
    const scenario subject(settings{{"ports", "5"}, {"duration", "1e6"}});
    EXPECT_EQ(subject.text("fabric"), "voq");
    EXPECT_EQ(subject.count("outputs"), 5U);
    EXPECT_EQ(subject.integer("duration"), 1'000'000);
    EXPECT_TRUE(subject.is("engine", "systemc"));
    EXPECT_FALSE(subject.has("buffer"));
    EXPECT_FALSE(subject.has("hotspot"));
    EXPECT_FALSE(scenario_of("buffer=unlimited").has("buffer"));
    EXPECT_EQ(scenario_of("seed=9223372036854775807").integer("seed"), INT64_MAX);
}

TEST(Scenario, NamesTheCauseOfEachRefusal) {
    const std::pair<const char*, const char*> cases[] = {
        {"iteratoins=2", "unknown key 'iteratoins'; did you mean 'iterations'?"},
        {"packet_length=2", "did you mean 'packet-length'?"},
        {"scheduler=islp", "did you mean 'islip'?"},
        {"fabric=output iterations=2", "`iterations` does not apply with fabric = output"},
        {"traffic=saturated load=0.5", "`load` does not apply with traffic = saturated"},
        {"hotspot=3", "`hotspot` does not apply with pattern = uniform"},
        {"output-buffer=3", "`output-buffer` does not apply with speedup = 1"},
        {"duration=5 max-duration=9", "`max-duration` does not apply with duration = 5"},
        {"load=1.2", "`load` must be a number from 0 to 1, not '1.2'"},
        {"load=nan", "`load` must be"},
        {"load=-0.1", "`load` must be"},
        {"load=0.5x", "`load` must be"},
        {"load=", "`load` must be"},
        {"precision=0", "`precision` must be a number above 0"},
        {"packet-length=inf traffic=packets", "`packet-length` must be"},
        {"ports=0", "`ports` must be a whole number from 1 to 1024, not '0'"},
        {"ports=1000000", "`ports` must be"},
        {"ports=2.5", "`ports` must be"},
        {"seed=99999999999999999999", "`seed` must be"},
        {"buffer=0", "`buffer` must be a whole number from 1"},
        {"pattern=matrix", "`matrix` is required"},
        {"pattern=matrix matrix=absent.csv", "absent.csv"},
        {"ports=3 input-loads=0.1,0.2", "`input-loads` has 2 values, but `ports` is 3"},
        {"fabric=bifurcated queues=3", "`queues` must divide the 16 outputs"},
        {"fabric=mctg channels=2 traffic=periodic frame=7", "16 periodic sources"},
    };
    for (const auto& [words, cause] : cases)
        EXPECT_THAT(refusal_of(words), HasSubstr(cause)) << words;
}

TEST(ScenarioFile, GivesWayToFlagsAndFindsFilesBesideItself) {
    const scratch_file matrix("0.25,0.75\n1,0\n", ".csv");
    const scratch_file file(
        "ports = 2\ninput-loads = [0.5, 1]\nbuffer = 3\npattern = 'matrix'\nmatrix = '" +
            matrix.path().filename().string() + "'\n",
        ".toml");
    const scenario subject(settings::from_file(file.path()).set("buffer", "7"));
    EXPECT_EQ(subject.integer("buffer"), 7);
    EXPECT_EQ(subject.reals("input-loads"), (std::vector{0.5, 1.0}));
    EXPECT_EQ(subject.text("matrix"), matrix.path().string());
}

TEST(Scenario, ReadsAMatrixOnceForAllItsCopiesAndRuns) {
    const scenario subject = [] {
        const scratch_file matrix("0,1\n1,0\n", ".csv");
        return scenario_of("fabric=output ports=2 load=1 duration=1000 pattern=matrix matrix=" +
                           matrix.path().string());
    }();
    const result outcome = run(subject);
    EXPECT_EQ(outcome.at("delay").simulated->value, 0);
    EXPECT_EQ(solve(outcome.subject).at("delay").expected->value, 0);
}

TEST(ScenarioFile, NamesTheLineOfEachRefusal) {
    const auto reading = [](const char* text) {
        return [text] { return scenario(settings::from_file(scratch_file(text, ".toml").path())); };
    };
    EXPECT_THAT(reading("ports = 4\nload = 1.2\n"), is_refused_with(".toml:2: `load` must be"));
    EXPECT_THAT(reading("load = nan\n"), is_refused_with(".toml:1: `load` must be"));
    EXPECT_THAT(reading("\n\nprots = 4\n"), is_refused_with(".toml:3: unknown key 'prots'"));
    EXPECT_THAT(reading("ports = 4\nfabric = voq\n"),
                is_refused_with(".toml:2: this is not valid TOML"));
    EXPECT_THAT(reading("ports = 4\nports = 5\n"), is_refused_with(".toml:2: "));
    EXPECT_THAT(reading("[switch]\nports = 4\n"), is_refused_with(".toml:1: 'switch'"));
    EXPECT_THAT([] { settings::from_file("absent.toml"); }, is_refused_with("absent.toml"));
}

TEST(Keys, AreAllInTheManual) {
    const std::string page = support::read_text_file("docs/keys.md");
    for (const std::string& name : key_names()) {
        EXPECT_NE(page.find('`' + name + '`'), std::string::npos) << name;
    }
}

TEST(Keys, EachHaveHelpAndADefaultInTheirRange) {
    for (const key& declared : key_declarations()) {
        EXPECT_FALSE(declared.help.empty()) << declared.name;
        if (declared.fallback.empty()) continue;
        EXPECT_NO_THROW((void)declared.parse({declared.fallback, {}, {}})) << declared.name;
    }
}

}  // namespace
}  // namespace crosspoint::tb
