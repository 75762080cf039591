#pragma once

#include "common/command.hpp"
#include "common/values.hpp"

namespace voxpipe::app {

/// Options as they are declared, whether a command line or a file will give them.
class OptionSet {
 public:
  using Take = std::function<void(const std::string&)>;

  explicit OptionSet(Command command = {}) : command_(std::move(command)) {}
  /// Its options refer to their owners.
  OptionSet(const OptionSet&) = delete;
  OptionSet& operator=(const OptionSet&) = delete;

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

  /// In the order of their declaration.
  std::deque<Option>& options() { return command_.options; }
  /// By its long name; null if there is none.
  Option* find(const std::string& name);

 protected:
  Command& command() { return command_; }

 private:
  Command command_;
};

/// Throws OptionConflict if more than one of these is given.
void requireAtMostOne(std::initializer_list<const Option*> options);

/// Throws OptionConflict if `option` is given and `isMet` is false.
void requireFor(const Option& option, bool isMet, std::string_view what);

}  // namespace voxpipe::app
