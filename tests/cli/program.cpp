#include "tests/cli/program.hpp"

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <iterator>
#include <sstream>
#include <stdexcept>
#include <thread>

namespace crosspoint::cli {
namespace {

std::string read_and_close(std::FILE* file) {
    std::string text;
    std::rewind(file);
    for (int letter = 0; (letter = std::fgetc(file)) != EOF;) text += static_cast<char>(letter);
    std::fclose(file);
    return text;
}

}  // namespace

program_run run_tool(std::vector<std::string> words, std::optional<delayed_signal> signal) {
    std::vector<char*> argv(words.size() + 1);
    for (std::size_t index = 0; index < words.size(); ++index) argv[index] = words[index].data();

    std::FILE* const out = std::tmpfile();
    std::FILE* const err = std::tmpfile();
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, fileno(out), STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, fileno(err), STDERR_FILENO);
    pid_t child = 0;
    const int error = posix_spawnp(&child, argv[0], &actions, nullptr, argv.data(), environ);
    posix_spawn_file_actions_destroy(&actions);
    if (error != 0) throw std::runtime_error("cannot start " + words.front());
    if (signal) {
        std::this_thread::sleep_for(signal->after);
        kill(child, signal->number);
    }
    int status = 0;
    waitpid(child, &status, 0);
    return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), read_and_close(out),
            read_and_close(err)};
}

program_run run_program(const std::vector<std::string>& arguments,
                        std::optional<delayed_signal> signal) {
    std::vector<std::string> words{CROSSPOINT_PROGRAM};
    words.insert(words.end(), arguments.begin(), arguments.end());
    return run_tool(words, signal);
}

program_run crosspoint(const std::string& words, std::optional<delayed_signal> signal) {
    std::istringstream stream(words);
    return run_program({std::istream_iterator<std::string>(stream), {}}, signal);
}

}  // namespace crosspoint::cli
