#include "common/option_set.hpp"

#include <algorithm>
#include <utility>

#include "voxpipe/core/option_checks.hpp"
#include "voxpipe/core/text.hpp"

namespace voxpipe::app {

void Option::give(const std::string& value) {
  if (isGiven && !isRepeatable && !valueName.empty()) {
    throw OptionError(longName() + " is given more than once");
  }
  isGiven = true;
  values.push_back(value);
  try {
    if (valueName.empty() && value != "true") throw OptionError("it takes no value");
    if (value.empty()) throw OptionError("it is empty");
    take(value);
  } catch (const OptionError& error) {
    throw OptionError(longName() + ": " + error.what());
  }
}

Option& OptionSet::option(std::string names, std::string valueName, std::string help, Take take) {
  return command_.options.emplace_back(
      Option{std::move(names), std::move(valueName), std::move(help), std::move(take)});
}

Option& OptionSet::flag(std::string names, std::string help) {
  return option(std::move(names), "", std::move(help), [](const std::string&) {});
}

Option& OptionSet::text(std::string names, std::string valueName, std::string help,
                        std::string& value) {
  return option(std::move(names), std::move(valueName), std::move(help),
                [&value](const std::string& given) { value = given; });
}

Option& OptionSet::flag(std::string names, std::string help, bool& value) {
  return option(std::move(names), "", std::move(help),
                [&value](const std::string&) { value = true; });
}

Option& OptionSet::wordOption(std::string names, const std::vector<std::string>& words,
                              std::string help, std::function<void(std::size_t)> take) {
  Option& added = option(std::move(names), joined(words, "|"), std::move(help),
                         [words, store = std::move(take)](const std::string& word) {
                           store(choiceFrom(word, words));
                         });
  added.choices = words;
  return added;
}

void OptionSet::parseWords(const std::vector<std::string>& words) {
  std::vector<const char*> arguments{command_.name.c_str()};
  for (const std::string& word : words) arguments.push_back(word.c_str());
  if (!parseArguments(static_cast<int>(arguments.size()), arguments.data())) {
    throw OptionError("it only asks for a text, such as the help");
  }
}

Option* OptionSet::find(const std::string& name) {
  const auto found = std::ranges::find(options(), name, &Option::longName);
  return found == options().end() ? nullptr : &*found;
}

void requireAtMostOne(std::initializer_list<const Option*> options) {
  const Option* first = nullptr;
  for (const Option* option : options) {
    if (!option->isGiven) continue;
    if (first != nullptr) requireNotBoth(first->longName(), option->longName(), true);
    first = option;
  }
}

void requireFor(const Option& option, bool isMet, std::string_view what) {
  voxpipe::requireFor(option.longName(), option.isGiven, isMet, what);
}

}  // namespace voxpipe::app
