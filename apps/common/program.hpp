#pragma once

#include <functional>
#include <string>
#include <vector>

#include "common/console.hpp"
#include "common/option_set.hpp"
#include "voxpipe/core/output_files.hpp"

namespace voxpipe::app {

/// What every program shares: the common options, messages, output files and exit codes.
class Program : public OptionSet {
 public:
  explicit Program(Command described);

  /// Adds the common options, parses, calls `work` and commits the files. Returns the exit code.
  int run(int argc, const char* const* argv, const std::function<void()>& work);

  /// "-" unless -o is given.
  const std::string& outputPath() const { return outputPath_; }
  bool hasOutputOption() const { return output_->isGiven; }
  OutputFiles& files() { return files_; }
  /// Call before any work. Throws UsageError if binary data would go to a terminal.
  void expectOutput(bool isBinary);

  /// "-" is standard input, which only one input may be.
  std::unique_ptr<ByteSource> open(const std::string& path);

  /// Throws under --strict.
  void warn(const std::string& message);
  /// Shown with -v.
  void info(const std::string& message) { console_.say(Console::Level::kInfo, message); }
  /// Never fails the program, whatever its level.
  void say(Console::Level level, const std::string& message) { console_.say(level, message); }
  bool isStrict() const { return isStrict_; }
  /// What -j gives, or zero.
  int threads() const { return threads_; }
  Warn warner();
  Progress progress();
  /// Before writing text that may go to the terminal.
  void endProgress() { console_.endProgress(); }

 private:
  void addCommonOptions();

  Console console_;
  OutputFiles files_;
  std::string outputPath_ = "-";
  const Option* output_ = nullptr;
  int threads_ = 0;
  bool isStrict_ = false;
  bool hasReadStandardInput_ = false;
};

/// Throws UsageError if the path's extension is that of another kind of file than `kind`.
enum class FileKind { kTree, kMesh, kPicture, kText, kField, kObjects };
void requireKind(const std::string& path, FileKind kind);

/// The name that messages give to an input.
std::string nameOfInput(const std::string& path);

/// Calls `work`, and puts `name` ahead of the message of an Error.
template <class Work>
auto naming(const std::string& name, Work&& work) {
  try {
    return work();
  } catch (const Error& error) {
    throw Error(name + ": " + error.what());
  }
}

}  // namespace voxpipe::app
