#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include "tests/cli/program.hpp"

namespace crosspoint::cli {
namespace {

using nlohmann::json;
using testing::HasSubstr;

program_run size_group(const std::string& words) {
    return crosspoint("size --fabric mctg --ports 10 --outputs 1 --channels 4 --load 0.3 " + words);
}

TEST(size_command, prints_the_answer_and_its_neighbour_in_each_format) {
    const std::string question = "--find buffer --goal loss<=1e-9";
    const program_run table = size_group(question);
    EXPECT_EQ(table.exit_code, 0);
    EXPECT_THAT(table.out,
                HasSubstr("buffer = 21 is the smallest that meets loss<=1e-09; 20 misses"));
    EXPECT_THAT(table.out, HasSubstr("exact oracle"));

    const json document = json::parse(size_group(question + " --format json").out);
    EXPECT_EQ(document["found"], 21);
    EXPECT_EQ(document["scenario"]["buffer"], 21);
    EXPECT_LE(document["metrics"]["loss"]["oracle"]["value"], 1e-9);
    EXPECT_GT(document["size"]["neighbour"]["goals"][0]["value"], 1e-9);

    EXPECT_THAT(size_group(question + " --format csv").out,
                HasSubstr("\nbuffer,20,loss<=1e-09,misses,exact,"));
}

TEST(size_command, holds_to_every_goal_and_exits_with_1_if_they_conflict) {
    const program_run run =
        size_group("--find buffer --goal loss<=1e-9 --goal delay<=0.01 --format json");
    EXPECT_EQ(run.exit_code, 1);
    EXPECT_TRUE(json::parse(run.out)["found"].is_null());
}

TEST(size_command, refuses_bad_questions) {
    for (const char* words :
         {"--find buffer", "--goal loss<=1", "--find buffer --goal loss",
          "--find load --goal loss<=1", "--find buffer --goal loss<=1 --effort 0"}) {
        const program_run run = size_group(words);
        EXPECT_EQ(run.exit_code, 2) << words;
        EXPECT_EQ(run.out, "");
    }
}

TEST(rare_flag, measures_a_loss_that_no_cell_of_the_run_suffers) {
    const program_run run = crosspoint(
        "run --fabric output --ports 3 --load 0.5 --buffer 10 --rare --precision 0.2 --format "
        "json");
    const json document = json::parse(run.out);
    EXPECT_EQ(run.exit_code, 0);
    EXPECT_EQ(document["counts"]["lost"], 0);
    EXPECT_EQ(document["metrics"]["loss"]["verdict"], "pass");
    EXPECT_THAT(crosspoint("run --effort 2").err, HasSubstr("only with --rare"));
    EXPECT_THAT(crosspoint("run --rare").err, HasSubstr("`buffer` must be finite"));
}

}  // namespace
}  // namespace crosspoint::cli
