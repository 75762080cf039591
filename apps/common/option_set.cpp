#include "common/option_set.hpp"

#include <algorithm>
#include <utility>

#include "voxpipe/core/format.hpp"

namespace voxpipe::app {

void Option::give(const std::string& value) {
  if (isGiven && !isRepeatable && !valueName.empty()) {
    throw UsageError(longName() + " is given more than once");
  }
  isGiven = true;
  values.push_back(value);
  try {
    if (valueName.empty() && value != "true") throw UsageError("it takes no value");
    if (value.empty()) throw UsageError("it is empty");
    take(value);
  } catch (const UsageError& error) {
    throw UsageError(longName() + ": " + error.what());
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

Option* OptionSet::find(const std::string& name) {
  const auto found = std::ranges::find(options(), name, &Option::longName);
  return found == options().end() ? nullptr : &*found;
}

void requireAtMostOne(std::initializer_list<const Option*> options) {
  const Option* first = nullptr;
  for (const Option* option : options) {
    if (!option->isGiven) continue;
    if (first != nullptr) {
      throw OptionConflict(
          fmt::format("{} and {} exclude each other", first->longName(), option->longName()),
          {first->longName(), option->longName()});
    }
    first = option;
  }
}

void requireFor(const Option& option, bool isMet, std::string_view what) {
  if (option.isGiven && !isMet) {
    throw OptionConflict(fmt::format("{} needs {}", option.longName(), what), {option.longName()});
  }
}

}  // namespace voxpipe::app
