#include <algorithm>

#include "common/command.hpp"
#include "common/programs.hpp"
#include "common/values.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/text.hpp"

namespace voxpipe::app {
namespace {

constexpr std::size_t kHelpColumn = 28;
constexpr std::size_t kPageWidth = 100;
constexpr std::string_view kExitCodes =
    "0 on success, 1 for bad data or failed input or output, 2 for wrong usage.";

std::string synopsisOf(const Command& command) {
  std::string synopsis = command.name;
  for (const Option& option : command.options) {
    if (!option.isPositional()) continue;
    const std::string name = (option.choices.empty() ? option.names : joined(option.choices, "|")) +
                             (option.isRepeatable ? "..." : "");
    synopsis += option.isRequired ? " " + name : " [" + name + "]";
  }
  return synopsis + " [options]";
}

/// Each argument and option as it is typed, with its help.
std::vector<std::pair<std::string, std::string>> entriesOf(const Command& command,
                                                           bool withBorrowed) {
  std::vector<std::pair<std::string, std::string>> entries;
  std::deque<Option> options = command.options;
  std::stable_partition(options.begin(), options.end(),
                        [](const Option& option) { return option.isPositional(); });
  for (const Option& option : options) {
    if (option.isBorrowed && !withBorrowed) continue;
    const bool showsValue = !option.isPositional() && !option.valueName.empty();
    entries.emplace_back(
        replaced(option.names, ",", ", ") + (showsValue ? " " + option.valueName : ""),
        option.help);
  }
  entries.emplace_back("--version", "Print the version.");
  entries.emplace_back("-h, --help", "Print this help.");
  return entries;
}

std::string wrapped(std::string_view words, std::size_t indent) {
  std::string text;
  std::size_t column = indent;
  for (std::string_view word; !(word = takeWord(words)).empty(); column += word.size()) {
    if (column + word.size() >= kPageWidth) {
      text += '\n' + std::string(column = indent, ' ');
    } else if (!text.empty()) {
      text += ' ';
      ++column;
    }
    text += word;
  }
  return text;
}

std::string roff(const std::string& text) {
  return "\\&" + replaced(replaced(replaced(text, "\\", "\\e"), "-", "\\-"), "'", "\\(aq");
}

}  // namespace

std::string helpOf(const Command& command) {
  std::string help =
      fmt::format("{}: {}\n\nUsage: {}\n\n{}\n\n", command.name, summaryOf(command.name),
                  synopsisOf(command), wrapped(command.description, 0));
  for (const auto& [usage, text] : entriesOf(command, false)) {
    const std::string lead = "  " + usage;
    help += lead.size() + 2 > kHelpColumn ? lead + '\n' + std::string(kHelpColumn, ' ')
                                          : lead + std::string(kHelpColumn - lead.size(), ' ');
    help += wrapped(text, kHelpColumn) + '\n';
  }
  std::vector<std::string> borrowed;
  for (const Option& option : command.options) {
    if (option.isBorrowed) borrowed.push_back(option.longName());
  }
  if (!borrowed.empty()) {
    help +=
        '\n' +
        wrapped("A mesh also takes these options of voxelize: " + joined(borrowed, ", ") + '.', 0) +
        '\n';
  }
  return fmt::format("{}\nExamples:\n  {}\n\nExit code: {}\n", help,
                     joined(command.examples, "\n  "), kExitCodes);
}

std::string manPageOf(const Command& command) {
  std::string page = fmt::format(
      ".TH {0} 1 \"\" \"voxpipe {1}\"\n.SH NAME\n{0}{5} \\- {2}\n.SH SYNOPSIS\n{3}\n.SH "
      "DESCRIPTION\n{4}\n.SH OPTIONS\n",
      command.name, VOXPIPE_VERSION, summaryOf(command.name), roff(synopsisOf(command)),
      roff(command.description), command.alias.empty() ? "" : ", " + command.alias);
  for (const auto& [usage, text] : entriesOf(command, true)) {
    page += fmt::format(".TP\n\\fB{}\\fR\n{}\n", roff(usage), roff(text));
  }
  page += ".SH EXAMPLES\n.nf\n";
  for (const std::string& example : command.examples) page += roff(example) + '\n';
  return fmt::format("{}.fi\n.SH EXIT STATUS\n{}\n.SH SEE ALSO\nThe manual in share/doc/voxpipe.\n",
                     page, kExitCodes);
}

std::string bashCompletionOf(const Command& command) {
  std::string flags = "--help --version";
  std::string firstWords;
  std::string cases;
  for (const Option& option : command.options) {
    if (option.isPositional()) {
      firstWords += joined(option.choices, " ");
      continue;
    }
    flags += ' ' + replaced(option.names, ",", " ");
    if (!option.valueName.empty()) {
      cases += fmt::format("    {}) words='{}' ;;\n", replaced(option.names, ",", " | "),
                           joined(option.choices, " "));
    }
  }
  return fmt::format(R"(_voxpipe_{0}() {{
  local current=${{COMP_WORDS[COMP_CWORD]}} words=
  case ${{COMP_WORDS[COMP_CWORD - 1]}} in
{1}    *)
      if [[ $current == -* ]]; then
        words='{2}'
      elif ((COMP_CWORD == 1)); then
        words='{3}'
      fi
      ;;
  esac
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}}
complete -o default -F _voxpipe_{0} {4}
)",
                     command.name, cases, flags, firstWords,
                     trim(command.name + ' ' + command.alias));
}

}  // namespace voxpipe::app
