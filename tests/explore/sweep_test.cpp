#include <gmock/gmock.h>

#include <csignal>
#include <map>

#include "explore/plan/values.hpp"
#include "explore/report/report.hpp"
#include "explore/store/tables.hpp"
#include "explore/sweep/sweep.hpp"
#include "explore/sweep/worker_pool.hpp"
#include "support/output_file.hpp"
#include "support/text/fields.hpp"
#include "tests/explore/scratch_folder.hpp"
#include "tests/traffic/scratch_file.hpp"

namespace crosspoint::explore {
namespace {

namespace fs = std::filesystem;
using testing::ElementsAre;
using testing::HasSubstr;
using traffic::is_refused_with;

// The values of `keys` at each point, with "-" for one that is left out.
std::vector<std::string> points_of(const tb::settings& written, const std::string& keys) {
    const sweep_plan plan(written);
    std::vector<std::string> points(plan.size());
    for (std::size_t point = 0; point < plan.size(); ++point) {
        const tb::settings::entry_map entries = plan.settings_of(point).entries();
        for (const std::string& key : support::split_list(keys)) {
            points[point] += points[point].empty() ? "" : " ";
            points[point] += entries.contains(key) ? entries.at(key).text : "-";
        }
    }
    return points;
}

auto planning(const tb::settings& written) {
    return [written] { const sweep_plan plan(written); };
}

TEST(ranges, land_on_the_decimals_that_a_user_would_write) {
    EXPECT_THAT(expand_range("0.1:1.0:0.1"),
                ElementsAre("0.1", "0.2", "0.3", "0.4", "0.5", "0.6", "0.7", "0.8", "0.9", "1"));
    EXPECT_THAT(expand_range("0.3:0:-0.1"), ElementsAre("0.3", "0.2", "0.1", "0"));
    EXPECT_THAT(expand_range("1:10:4"), ElementsAre("1", "5", "9"));
    EXPECT_THAT(expand_range("3:5"), ElementsAre("3", "4", "5"));
    EXPECT_THAT(expand_range("7:7"), ElementsAre("7"));
    EXPECT_THAT(expand_range("1e-3:1:x10"), ElementsAre("0.001", "0.01", "0.1", "1"));
}

TEST(ranges, that_have_no_end_or_no_form_are_refused) {
    for (const char* range : {"1:5:0", "5:1", "1:5:-1", "0:8:x2", "1:8:x1", "1:8:x0", "1:8:x-2"}) {
        EXPECT_THAT([&] { expand_range(range); }, is_refused_with("never reaches")) << range;
    }
    for (const char* range : {"1:", "a:b", "1:2:3:4", "1:inf", "nan:1", "1:2:x"}) {
        EXPECT_THAT([&] { expand_range(range); }, is_refused_with("FIRST:LAST")) << range;
    }
}

TEST(sweep_plans, combine_lists_and_ranges_once_each_on_the_fast_engine) {
    EXPECT_THAT(
        points_of({{"buffer", "1:2,unlimited"}, {"load", "0.5,.50,0.7"}}, "buffer,load,engine"),
        ElementsAre("1 0.5 fast", "1 0.7 fast", "2 0.5 fast", "2 0.7 fast", "unlimited 0.5 fast",
                    "unlimited 0.7 fast"));
}

TEST(sweep_plans, leave_a_key_out_where_it_does_not_apply) {
    EXPECT_THAT(points_of({{"fabric", "voq,output"}, {"iterations", "1,2"}}, "fabric,iterations"),
                ElementsAre("voq 1", "voq 2", "output -"));
    EXPECT_THAT(planning({{"fabric", "fifo,output"}, {"iterations", "1,2"}}),
                is_refused_with("`iterations` does not apply"));
}

TEST(sweep_plans, step_keys_together) {
    const tb::settings written{{"fabric", "mctg"},
                               {"ports", "4,8"},
                               {"buffer", "1,2"},
                               {"channels", "2,4"},
                               {"together", "channels,ports"}};
    EXPECT_THAT(points_of(written, "ports,buffer,channels"),
                ElementsAre("4 1 2", "4 2 2", "8 1 4", "8 2 4"));
    EXPECT_THAT(planning(tb::settings(written).set("ports", "4,8,16")),
                is_refused_with("one length"));
    EXPECT_THAT(planning(tb::settings(written).set("together", "ports,load")),
                is_refused_with("'load'"));
}

TEST(sweep_plans, keep_what_run_takes_as_one_value) {
    EXPECT_THAT(points_of({{"name", "a, b: c"}}, "name"), ElementsAre("a, b: c"));
    EXPECT_THAT(points_of({{"ports", "2"}, {"input-loads", "0.1,0.2"}}, "input-loads"),
                ElementsAre("0.1,0.2"));
    EXPECT_THAT(points_of({{"ports", "2"}, {"input-loads", "0.1,0.2;0.3"}}, "input-loads"),
                ElementsAre("0.1,0.2", "0.3"));
    EXPECT_THAT(points_of({{"traffic", "self-similar"}, {"hurst", "0.7,0.8"}}, "hurst"),
                ElementsAre("0.7", "0.8"));
}

TEST(sweep_plans, refuse_what_is_of_use_at_no_point) {
    EXPECT_THAT(planning({{"scheduler", "pim,islp"}}), is_refused_with("did you mean 'islip'"));
    EXPECT_THAT(planning({{"lod", "0.1,0.2"}}), is_refused_with("did you mean 'load'"));
    EXPECT_THAT(planning({{"buffer", "1:2:0.5"}}), is_refused_with("`buffer` must be a whole"));
    EXPECT_THAT(planning({{"load", "0.1,"}}), is_refused_with("`load` must be"));
    EXPECT_THAT(planning({{"fabric", "bifurcated"}, {"queues", "3,5"}}),
                is_refused_with("must divide"));
    EXPECT_THAT(planning({{"pattern", "matrix"}, {"matrix", "absent.csv"}}),
                is_refused_with("absent.csv"));
}

TEST(sweep_plans, refuse_a_billion_points_without_listing_them) {
    EXPECT_THAT(planning({{"seed", "1:1e9"}}), is_refused_with("1000000000 values"));
    EXPECT_THAT(planning({{"seed", "1:1000"}, {"ports", "1:1000"}, {"buffer", "1:1000"}}),
                is_refused_with("1000000000 points"));
}

TEST(sweep_plans, know_a_file_by_its_contents) {
    scratch_folder scratch;
    const auto fingerprint = [&](const std::string& name, const std::string& text) {
        return sweep_plan(
                   {{"ports", "2"}, {"pattern", "matrix"}, {"matrix", scratch.write(name, text)}})
            .fingerprint();
    };
    EXPECT_EQ(fingerprint("a.csv", "1,0\n0,1\n"), fingerprint("b,c.csv", "1,0\n0,1\n"));
    EXPECT_NE(fingerprint("a.csv", "1,0\n0,1\n"), fingerprint("a.csv", "0,1\n1,0\n"));
}

TEST(worker_pools, report_each_task_whatever_becomes_of_the_others) {
    worker_pool pool;
    pool.start(0, [] { return std::string(1 << 20, 'x'); });
    pool.start(1, []() -> std::string { throw std::runtime_error("no good"); });
    pool.start(2, [] { return std::to_string(std::raise(SIGKILL)); });
    std::map<std::size_t, worker_pool::outcome> ended;
    while (pool.running() > 0) {
        for (const auto& each : pool.wait(std::chrono::seconds(1))) ended[each.task] = each;
    }
    EXPECT_TRUE(ended[0].succeeded && !ended[1].succeeded && !ended[2].succeeded);
    EXPECT_EQ(ended[0].text.size(), 1U << 20);
    EXPECT_EQ(ended[1].text, "no good");
    EXPECT_THAT(ended[2].text, HasSubstr("Killed"));
}

TEST(whole_files, the_first_of_two_writers_wins_and_no_draft_stays) {
    const scratch_folder scratch;
    for (const char* text : {"first", "second"}) {
        support::output_file out(scratch / "file");
        out.write(text);
        out.commit_if_absent();
    }
    support::output_file(scratch / "file").write(std::string(1 << 20, 'x'));
    EXPECT_EQ(scratch.read("file"), "first");
    support::write_whole(scratch / "file", "third");
    EXPECT_EQ(scratch.read("file"), "third");
    EXPECT_EQ(std::distance(fs::directory_iterator(scratch / ""), {}), 1);
    EXPECT_THROW(support::write_whole(scratch / "absent/file", ""), std::runtime_error);
}

TEST(whole_files, keep_their_mode_and_outlive_the_removal_of_their_draft) {
    scratch_folder scratch;
    const std::string file = scratch.write("file", "old");
    const std::string text(200'000, 'x');
    fs::permissions(file, fs::perms::owner_all);
    support::output_file out(file);
    out.write(text);
    support::remove_drafts(scratch / "");
    out.commit();
    EXPECT_TRUE(scratch.read("file") == text);
    EXPECT_EQ(fs::status(file).permissions(), fs::perms::owner_all);
    fs::permissions(file, fs::perms::owner_read);
    EXPECT_THROW(support::write_whole(file, ""), std::runtime_error);
}

// tests/explore/sweep-format-1 is a folder as the first release wrote it. Its sweep.json and
// points must never change.
class first_format : public testing::Test {
protected:
    first_format() { fs::copy("tests/explore/sweep-format-1", path, fs::copy_options::recursive); }

    scratch_folder scratch;
    std::string path = scratch / "old";
    sweep_plan plan{{{"name", "First format"},
                     {"fabric", "bifurcated"},
                     {"ports", "2"},
                     {"buffer", "2"},
                     {"queues", "2,3"},
                     {"load", "0.3,0.6"},
                     {"duration", "20000"}}};
};

TEST_F(first_format, gives_the_same_table_and_a_report) {
    const std::string stored = scratch.read("old/results.csv");
    const std::string stored_json = scratch.read("old/results.json");
    fs::remove(path + "/results.csv");
    fs::remove(path + "/results.json");
    write_tables(sweep_folder(path));
    EXPECT_EQ(scratch.read("old/results.csv"), stored);
    EXPECT_EQ(scratch.read("old/results.json"), stored_json);
    write_report(scratch / "page", path);
    EXPECT_THAT(scratch.read("page"), HasSubstr("--queues 2 --load 0.6"));
}

TEST_F(first_format, resumes_past_a_damaged_point_and_keeps_the_rest) {
    const std::string kept = scratch.read("old/points/00001.json");
    scratch.write("old/points/00000.json", kept.substr(0, 200));
    const sweep_folder folder(path, plan, "");
    EXPECT_FALSE(folder.has_result(0));
    run_sweep(plan, folder, {});
    EXPECT_TRUE(folder.has_result(0));
    EXPECT_EQ(scratch.read("old/points/00001.json"), kept);
}

TEST_F(first_format, refuses_a_stray_point_and_a_later_format) {
    scratch.write("old/points/00000.json", scratch.read("old/points/00001.json"));
    EXPECT_THAT([&] { write_tables(sweep_folder(path)); },
                is_refused_with("00000.json belongs to another"));
    scratch.write("old/sweep.json", R"({"schema": 2, "format": "crosspoint-sweep"})");
    EXPECT_THAT([&] { const sweep_folder folder(path); }, is_refused_with("use a newer one"));
    scratch.write("old/sweep.json", "[1");
    EXPECT_THAT([&] { const sweep_folder folder(path); }, is_refused_with("damaged"));
}

// One iteration of saturated PIM carries 1 - (1 - 1/N)^N: 0.75 at 2 ports, and 0.6836 at 4.
class studies : public testing::Test {
protected:
    studies() {
        const sweep_plan plan({{"ports", "2,4"}, {"traffic", "saturated"}, {"duration", "20000"}});
        run_sweep(plan, sweep_folder(scratch / "pim", plan, ""), {});
    }
    report report_with(const std::string& tables) {
        return write_report(scratch / "page", scratch / "",
                            scratch.write("study.toml", "[[section]]\nsweep='pim'\n" + tables));
    }
    static std::string claim(const std::string& fields) {
        return "[[section.claim]]\ntext='t'\nmetric='throughput'\n" + fields + '\n';
    }

    scratch_folder scratch;
};

TEST_F(studies, judge_claims_by_the_results) {
    const std::map<std::string, std::string> outcomes{
        {"least=0.68", "holds"},
        {"least=0.7", "does not hold"},
        {"least=0.7\nwhere={ports=2}", "holds"},
        {"most=0.7501\nwhere={ports=[2]}", "holds"},
        {"most=0.7501\nwhere={ports=2}\nof='simulated'", "not decided"},
        {"least=1.097\nmost=1.098\nwhere={ports=2}\nover={ports=4}", "holds"},
        {"most=0.9\nof='simulated'\nover={of='oracle'}", "does not hold"}};
    for (const auto& [fields, outcome] : outcomes) {
        EXPECT_EQ(report_with(claim(fields)).claims.at(0).outcome, outcome) << fields;
    }
    EXPECT_THAT(report_with(claim("least=0.7")).claims.at(0).evidence,
                HasSubstr("0.6836 at ports 4"));
    fs::remove(scratch / "pim/points/00001.json");
    EXPECT_EQ(report_with(claim("least=0.7")).claims.at(0).outcome, "not decided");
}

TEST_F(studies, compare_printed_values_to_their_last_digit) {
    const auto agreement = [&](const std::string& value) {
        report_with(
            "[[section.printed]]\nlabel='l'\nmetric='throughput'\nof='oracle'\n"
            "rows={ports=[4]}\ncolumns={duration=[20000]}\nvalues=['" +
            value + "']");
        return scratch.read("page");
    };
    for (const char* near : {"0.68", "6.84E-1", "0.6835"}) {
        EXPECT_NE(agreement(near).find(R"("agrees":true)"), std::string::npos) << near;
    }
    for (const char* far : {"0.680", "6.86E-1", "0.6834"}) {
        EXPECT_NE(agreement(far).find(R"("agrees":false)"), std::string::npos) << far;
    }
}

TEST_F(studies, name_the_line_of_a_mistake) {
    const std::map<std::string, std::string> problems{
        {claim("leest=1"), "study.toml:6: a claim has no 'leest'; did you mean 'least'?"},
        {claim("least='x'"), "study.toml:6: `least` must be a number"},
        {claim("least=nan"), "study.toml:6: `least` must be a number"},
        {claim("least=1\nwhere={ports={a=1}}"), "study.toml:7: `where` must be a table of keys"},
        {claim(""), "study.toml:3: a claim needs `least` or `most`"},
        {claim("least=1\nwhere={ports=3}"), "study.toml:3: the sweep has no point with"},
        {"x='load'", "study.toml:1: `x` must be a key"}};
    for (const auto& problem : problems) {
        EXPECT_THAT([&] { report_with(problem.first); }, is_refused_with(problem.second));
    }
}

// Running them takes minutes, so this only plans each sweep, and reports on its empty folder.
TEST(papers, every_sweep_resolves_and_the_study_shows_each) {
    const scratch_folder scratch;
    std::size_t sweeps = 0;
    for (const fs::directory_entry& file : fs::directory_iterator("examples/papers/sweeps")) {
        const sweep_plan plan(tb::settings::from_file(file));
        for (std::size_t point = 0; point < plan.size(); ++point) {
            EXPECT_NO_THROW(tb::scenario{plan.settings_of(point)}) << file;
        }
        const sweep_folder folder(scratch / file.path().stem(), plan, "");
        ++sweeps;
    }
    const report made = write_report(scratch / "page", scratch / "", "examples/papers/study.toml");
    EXPECT_EQ(made.warnings.size(), sweeps);  // One for each, that it is incomplete.
    EXPECT_FALSE(made.claims.empty());
}

}  // namespace
}  // namespace crosspoint::explore
