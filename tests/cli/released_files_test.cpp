// Files with words that the readers have since learnt, which the first release read all the same.

#include <gtest/gtest.h>

#include "tests/cli/program.hpp"
#include "tests/traffic/scratch_file.hpp"

namespace crosspoint::cli {
namespace {

TEST(ReleasedFiles, StillRun) {
    const traffic::scratch_file trace("when,caplen\n0.1,100\n0.2,200\n0.5,64\n0.7,1500\n", ".csv");
    const traffic::scratch_file matrix(
        ",a,b,sum\na,0.5,0.25,0.25\nb,0.25,0.5,0.25\nsum,0.25,0.25,0.5\n", ".csv");
    const std::string fabric = "run --fabric output --engine fast --ports 3 ";
    const program_run replayed =
        crosspoint(fabric + "--traffic trace --load 0.2 --trace " + trace.path().string());
    EXPECT_EQ(replayed.exit_code, 0) << replayed.err;
    const program_run routed =
        crosspoint(fabric + "--pattern matrix --matrix " + matrix.path().string());
    EXPECT_EQ(routed.exit_code, 0) << routed.err;
}

}  // namespace
}  // namespace crosspoint::cli
