#pragma once

#include <functional>
#include <string>
#include <vector>

#include "common/command.hpp"
#include "common/console.hpp"
#include "common/values.hpp"
#include "voxpipe/core/output_files.hpp"

namespace voxpipe::app {

/// What every program shares: the common options, messages, output files and exit codes.
class Program {
 public:
  using Take = std::function<void(const std::string&)>;

  explicit Program(Command command);

  /// `names` as in Option.
  Option& option(std::string names, std::string valueName, std::string help, Take take);
  Option& flag(std::string names, std::string help);
  /// Stores the text as it is.
  Option& text(std::string names, std::string valueName, std::string help, std::string& value);

  /// Stores the place of the chosen word as `value`, which may be an enum in the same order.
  template <class T>
  Option& choice(std::string names, const std::vector<std::string>& words, std::string help,
                 T& value) {
    Option& added = option(std::move(names), joined(words, "|"), std::move(help),
                           [&value, words](const std::string& word) {
                             value = static_cast<T>(choiceFrom(word, words));
                           });
    added.choices = words;
    return added;
  }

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
  Warn warner();
  Progress progress();
  /// Before writing text that may go to the terminal.
  void endProgress() { console_.endProgress(); }

 private:
  void addCommonOptions();

  Command command_;
  Console console_;
  OutputFiles files_;
  std::string outputPath_ = "-";
  const Option* output_ = nullptr;
  bool isStrict_ = false;
  bool hasReadStandardInput_ = false;
};

/// Throws UsageError if more than one of these is given.
void requireAtMostOne(std::initializer_list<const Option*> options);

/// Throws UsageError if `option` is given and `isMet` is false.
void requireFor(const Option& option, bool isMet, std::string_view what);

/// Throws UsageError if the path's extension is that of another kind of file than `kind`.
enum class FileKind { kTree, kMesh, kPicture, kText };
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
