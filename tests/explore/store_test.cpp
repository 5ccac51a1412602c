#include <gtest/gtest.h>

#include <stdexcept>

#include "explore/store/files.hpp"

namespace crosspoint::explore {
namespace {

TEST(whole_files, a_folder_that_does_not_exist_is_an_error) {
    EXPECT_THROW(write_whole("no-such-folder/point.json", "{}"), std::runtime_error);
}

}  // namespace
}  // namespace crosspoint::explore
