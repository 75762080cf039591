// The one file that includes CLI11, which takes long to compile.

#include <algorithm>
#include <map>
#include <optional>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include "common/command.hpp"
#include "voxpipe/core/output_files.hpp"

namespace voxpipe::app {
namespace {

void print(const std::string& text) {
  OutputFiles files;
  files.add("-", text);
  files.commit();
}

CLI::Option* declare(CLI::App& parser, const Option& option) {
  if (option.valueName.empty()) return parser.add_flag(option.names);
  CLI::Option* declared = parser.add_option(option.names);
  if (option.isPositional() && option.isRepeatable) {
    return declared->expected(1, -1)->allow_extra_args();
  }
  return declared->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
}

/// In reverse, as CLI11 wants them. It would take a file named [a,b] for a list, and the word after
/// --output= for its value, and -o= for a file named =; so such arguments end in a zero byte for
/// now, which no real one can.
std::vector<std::string> argumentsFor(int argc, const char* const* argv) {
  std::vector<std::string> arguments;
  for (int i = argc - 1; i > 0; --i) {
    std::string& argument = arguments.emplace_back(argv[i]);
    if (argument == "-o=") argument.back() = '\0';
    const bool isList = argument.starts_with('[') && argument.ends_with(']');
    if (isList || (argument.starts_with("--") && argument.find('=') == argument.size() - 1)) {
      argument += '\0';
    }
  }
  return arguments;
}

/// For the two mistakes that most often leave arguments over.
std::string remedyForExtras(const CLI::App& parser) {
  const auto countOf = [&](const std::string& name) {
    const CLI::Option* option = parser.get_option_no_throw(name);
    return option == nullptr ? std::nullopt : std::optional(option->count());
  };
  if (countOf("--shape") > 0U) return "; the arguments of a --shape go in one pair of quotes";
  const std::vector<std::string> extras = parser.remaining();
  const bool isOneName = extras.size() == 1 && !extras[0].starts_with('-');
  return isOneName && countOf("--output") == 0U ? "; the output goes after -o" : "";
}

}  // namespace

bool parseCommandLine(Command& command, int argc, const char* const* argv) {
  CLI::App parser;
  parser.set_help_flag();
  const CLI::Option* help = parser.add_flag("-h,--help");
  const CLI::Option* version = parser.add_flag("--version");
  const CLI::Option* manPage = parser.add_flag("--print-man-page");
  const CLI::Option* completion = parser.add_flag("--print-bash-completion");
  std::map<const CLI::Option*, Option*> options;
  for (Option& option : command.options) options[declare(parser, option)] = &option;
  try {
    parser.parse(argumentsFor(argc, argv));
  } catch (const CLI::ArgumentMismatch& error) {
    const std::string_view text = error.what();
    const std::size_t end = text.find(": 1 required");
    if (!*help) {
      throw OptionError(std::string(text.substr(0, end)) +
                        (end < text.size() ? " needs a value" : ""));
    }
  } catch (const CLI::ExtrasError& error) {
    if (!*help) throw OptionError(error.what() + remedyForExtras(parser));
  } catch (const CLI::ParseError& error) {
    if (!*help) throw OptionError(error.what());
  }

  if (*help || *version || *manPage || *completion) {
    print(*help      ? helpOf(command)
          : *manPage ? manPageOf(command)
          : *version ? command.name + " " VOXPIPE_VERSION "\n"
                     : bashCompletionOf(command));
    return false;
  }

  std::map<const CLI::Option*, std::size_t> taken;
  for (const CLI::Option* given : parser.parse_order()) {
    std::string value = given->results().at(taken[given]++);
    if (value == std::string(1, '\0')) {
      throw OptionError(options.at(given)->longName() + " has an empty value");
    }
    if (value.ends_with('\0')) value.pop_back();
    options.at(given)->give(value);
  }
  const auto missing = std::ranges::find_if(
      command.options, [](const Option& option) { return option.isRequired && !option.isGiven; });
  if (missing != command.options.end()) throw OptionError(missing->longName() + " is required");
  return true;
}

}  // namespace voxpipe::app
