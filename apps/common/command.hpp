#pragma once

#include <deque>
#include <functional>
#include <string>
#include <vector>

#include "voxpipe/core/error.hpp"

namespace voxpipe::app {

struct Option {
  /// "-r,--resolution"; for a positional argument, its name in capitals.
  std::string names;
  /// What the help calls its value; empty for a flag.
  std::string valueName;
  std::string help;
  /// Called with each value, in the order of the command line. Throws OptionError for a bad one.
  std::function<void(const std::string&)> take;
  /// If not empty, the values that it takes; for help and completion.
  std::vector<std::string> choices{};
  bool isRepeatable = false;
  bool isRequired = false;
  /// Whether --help gives only its name, as one of the options of voxelize.
  bool isBorrowed = false;
  bool isGiven = false;
  std::vector<std::string> values{};

  /// Takes one value; that of a flag is "true". Throws OptionError.
  void give(const std::string& value);
  /// Whether its value is a path: that of a file, or with `orFolder` of a folder too.
  bool namesFile(bool orFolder = false) const {
    return valueName == "FILE" || valueName == "IMAGE" || valueName == "TREE" ||
           (orFolder && valueName == "DIR");
  }

  bool isPositional() const { return names[0] != '-'; }
  std::string longName() const { return names.substr(names.rfind(',') + 1); }
};

/// A program's command line, from which its parser, help, man page and completion are made.
struct Command {
  std::string name;
  std::string description;
  std::vector<std::string> examples;
  /// Another name that the program is installed under.
  std::string alias{};
  /// Whether it writes a folder with worker processes, and so has no -o and starts no threads.
  bool writesFolder = false;
  std::deque<Option> options{};
};

/// Gives each option its values. False if the command line only asked for a text, such as the help,
/// which has then been printed. Throws OptionError.
bool parseCommandLine(Command& command, int argc, const char* const* argv);

std::string helpOf(const Command& command);
std::string manPageOf(const Command& command);
std::string bashCompletionOf(const Command& command);

}  // namespace voxpipe::app
