#include "support/scratch.hpp"

#include <cstdlib>
#include <fstream>
#include <sstream>

#include <sys/wait.h>

#include "voxpipe/core/error.hpp"

namespace voxpipe::test {

namespace fs = std::filesystem;

Scratch::Scratch() {
  std::string pattern = fs::temp_directory_path() / "voxpipe-test-XXXXXX";
  if (mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("cannot make " + pattern);
  folder_ = fs::path(pattern) / "work";
  fs::create_directory(folder_);
}

Scratch::~Scratch() {
  std::error_code ignored;
  fs::remove_all(folder_.parent_path(), ignored);
}

fs::path Scratch::write(const std::string& name, std::string_view bytes) const {
  fs::create_directories(path(name).parent_path());
  std::ofstream(path(name), std::ios::binary) << bytes;
  return path(name);
}

std::string Scratch::read(const std::string& name) const { return contentOf(path(name)); }

Outcome Scratch::run(const std::string& command) const {
  write("../script", "export PATH='" VOXPIPE_BIN "':$PATH DATA='" VOXPIPE_DATA "'\n" + command);
  const std::string line =
      "cd '" + folder_.string() + "' && bash -o pipefail ../script </dev/null >../out 2>../err";
  const int status = std::system(line.c_str());  // NOLINT(bugprone-command-processor)
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), read("../out"),
          read("../err")};
}

std::string Scratch::output(const std::string& command) const {
  Outcome outcome = run("set -e\n" + command);
  EXPECT_EQ(outcome.status, 0) << command;
  EXPECT_EQ(outcome.err, "") << command;
  if (outcome.out.ends_with('\n')) outcome.out.pop_back();
  return outcome.out;
}

void Scratch::expectFailure(const std::string& command, int status, std::string_view words) const {
  const Outcome outcome = run(command);
  EXPECT_EQ(outcome.status, status) << command << '\n' << outcome.err;
  EXPECT_NE(outcome.err.find(words), std::string::npos) << command << '\n' << outcome.err;
}

fs::path dataFile(const std::string& name) { return fs::path(VOXPIPE_DATA) / name; }

fs::path corpusFile(const std::string& name) {
  const char* folder = std::getenv("VOXPIPE_CORPUS");
  return folder == nullptr || *folder == 0 ? fs::path() : fs::path(folder) / name;
}

std::string contentOf(const fs::path& path) {
  std::ostringstream bytes;
  bytes << std::ifstream(path, std::ios::binary).rdbuf();
  return bytes.str();
}

testing::AssertionResult failsWith(const std::function<void()>& work, std::string_view words) {
  try {
    work();
  } catch (const Error& error) {
    if (std::string_view(error.what()).find(words) != std::string::npos) {
      return testing::AssertionSuccess();
    }
    return testing::AssertionFailure() << "expected '" << words << "' in: " << error.what();
  }
  return testing::AssertionFailure() << "no error; expected '" << words << "'";
}

}  // namespace voxpipe::test
