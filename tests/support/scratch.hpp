#pragma once

#include <filesystem>
#include <functional>
#include <string>

#include <gtest/gtest.h>

namespace voxpipe::test {

struct Outcome {
  int status;
  std::string out;
  std::string err;
};

/// A test with a folder of its own, in which it can run the built programs.
class Scratch : public testing::Test {
 protected:
  Scratch();
  ~Scratch() override;

  std::filesystem::path path(const std::string& name) const { return folder_ / name; }
  std::filesystem::path write(const std::string& name, std::string_view bytes) const;
  std::string read(const std::string& name) const;

  /// In bash with pipefail; $DATA is the project's data folder.
  Outcome run(const std::string& command) const;
  /// Standard output without its last line end. Expects success, and silence on standard error.
  std::string output(const std::string& command) const;
  /// Expects this exit code, and these words on standard error.
  void expectFailure(const std::string& command, int status, std::string_view words) const;

 private:
  std::filesystem::path folder_;
};

std::filesystem::path dataFile(const std::string& name);
/// Empty if VOXPIPE_CORPUS is not set.
std::filesystem::path corpusFile(const std::string& name);
std::string contentOf(const std::filesystem::path& path);

/// Whether `work` throws an Error with these words.
testing::AssertionResult failsWith(const std::function<void()>& work, std::string_view words);

}  // namespace voxpipe::test

#define SKIP_WITHOUT_CORPUS() \
  if (voxpipe::test::corpusFile("").empty()) GTEST_SKIP() << "VOXPIPE_CORPUS is not set"
