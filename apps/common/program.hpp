#pragma once

#include <functional>
#include <set>
#include <string>
#include <vector>

#include "common/console.hpp"
#include "common/option_set.hpp"
#include "voxpipe/api/voxels.hpp"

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
  /// Files are put in place together, once all the work is done.
  api::Output output() { return outputTo(outputPath_); }
  api::Output outputTo(const std::string& path) { return {files_, path}; }
  /// Writes text to the output.
  void print(const std::string& text);
  /// Call before any work. Returns the format of the output, as api::chooseFormat does. Also throws
  /// OptionError if binary data would go to a terminal.
  std::string expectOutput(api::ResultKind kind, const std::string& format = {});

  /// "-" is standard input, which only one input may be.
  api::Input open(const std::string& path);

  /// Adds --depfile, which lists all that `open` opens and all that `noteDependency` is told of.
  void addDepfileOption();
  void noteDependency(const std::string& path) { dependencies_.insert(path); }

  /// Has the threads of -j, and reports to standard error.
  Context context();

  /// Throws under --strict.
  void warn(const std::string& message);
  /// Shown with -v.
  void info(const std::string& message) { console_.say(Console::Level::kInfo, message); }
  /// Never fails the program, whatever its level.
  void say(Console::Level level, const std::string& message) { console_.say(level, message); }
  bool isStrict() const { return isStrict_; }
  /// What -j gives, or zero.
  int threads() const { return threads_; }
  /// Before writing text that may go to the terminal.
  void endProgress() { console_.endProgress(); }

 private:
  void addCommonOptions();

  Console console_;
  OutputFiles files_;
  std::string outputPath_ = "-";
  const Option* output_ = nullptr;
  std::string depfilePath_;
  std::set<std::string> dependencies_;
  int threads_ = 0;
  bool isStrict_ = false;
  bool hasReadStandardInput_ = false;
};

/// For help texts: "svt, vox, ... or vdb" and "OBJ, STL, ... or XYZ".
std::string treeInputFormats();
std::string meshInputFormats();

}  // namespace voxpipe::app
