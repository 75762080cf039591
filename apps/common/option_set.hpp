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
  /// Sets `value` if it is given.
  Option& flag(std::string names, std::string help, bool& value);
  /// Stores the text as it is.
  Option& text(std::string names, std::string valueName, std::string help, std::string& value);

  /// Stores the chosen word if `value` is a string, and else its place among the words. So `value`
  /// may be an enum in the same order, or an optional one.
  template <class T>
  Option& choice(std::string names, const std::vector<std::string>& words, std::string help,
                 T& value) {
    return wordOption(std::move(names), words, std::move(help), [&value, words](std::size_t place) {
      if constexpr (std::is_same_v<T, std::string>) {
        value = words[place];
      } else if constexpr (requires { value.has_value(); }) {
        value = static_cast<typename T::value_type>(place);
      } else {
        value = static_cast<T>(place);
      }
    });
  }

  /// Stores a whole number from `least` to `most`. `value` may be optional.
  template <class T>
  Option& integer(std::string names, std::string help, T& value, int least, int most) {
    return option(std::move(names), "N", std::move(help),
                  [&value, least, most](const std::string& given) {
                    value = integerFrom(given, least, most);
                  });
  }

  /// Stores what `parse`, such as positiveFrom, makes of the text.
  template <class T, class Parse>
  Option& parsed(std::string names, std::string valueName, std::string help, T& value,
                 Parse parse) {
    return option(std::move(names), std::move(valueName), std::move(help),
                  [&value, parse](const std::string& given) { value = parse(given); });
  }

  /// As parseCommandLine.
  bool parseArguments(int argc, const char* const* argv) {
    return parseCommandLine(command_, argc, argv);
  }
  /// The same for words without a program's name. Throws OptionError if they ask for --help or the
  /// like.
  void parseWords(const std::vector<std::string>& words);

  /// In the order of their declaration.
  std::deque<Option>& options() { return command_.options; }
  /// By its long name; null if there is none.
  Option* find(const std::string& name);

 protected:
  Command& command() { return command_; }

 private:
  Option& wordOption(std::string names, const std::vector<std::string>& words, std::string help,
                     std::function<void(std::size_t place)> take);

  Command command_;
};

/// Throws OptionError if more than one of these is given.
void requireAtMostOne(std::initializer_list<const Option*> options);

/// Throws OptionError if `option` is given and `isMet` is false.
void requireFor(const Option& option, bool isMet, std::string_view what);

}  // namespace voxpipe::app
