// The one file that includes toml++, which takes long to compile.

#include "bake/config.hpp"

#include <algorithm>

#define TOML_HEADER_ONLY 1
#define TOML_ENABLE_FORMATTERS 0
// It asserts what a mistyped file makes false, and with NDEBUG lets the compiler assume it.
#define TOML_ASSERT(condition) static_assert(true)
#pragma push_macro("NDEBUG")
#undef NDEBUG
#include <toml++/toml.h>
#pragma pop_macro("NDEBUG")

#include "voxpipe/core/byte_stream.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/text.hpp"

namespace voxpipe::app {
namespace {

constexpr int kMostDots = 4096;

class ConfigReader {
 public:
  ConfigReader(const std::string& path, OptionSet& known) : path_(path), known_(known) {}

  BakeConfig run() const {
    toml::table file;
    const std::string text = toValidUtf8(decodeText(ByteSource::open(path_)->readAll()));
    // toml++ goes one call deeper for each part of a key.
    std::uint64_t line = 0;
    for (std::string_view rest = text; !rest.empty();) {
      ++line;
      if (std::ranges::count(takeLine(rest), '.') > kMostDots) {
        failAtLine(path_, line, fmt::format("it has over {} dots", kMostDots));
      }
    }
    try {
      file = toml::parse(text);
    } catch (const toml::parse_error& error) {
      failAtLine(path_, error.source().begin.line, error.description());
    }
    BakeConfig config;
    for (const auto& [key, node] : file) {
      if (key == "assets") {
        for (const toml::table* table : tablesOf(node, "assets")) {
          config.rules.push_back(ruleOf(*table));
        }
      } else {
        addTo(config.top, key, node);
      }
    }
    return config;
  }

 private:
  [[noreturn]] void fail(const toml::source_region& source, const std::string& cause) const {
    failAtLine(path_, source.begin.line, cause);
  }
  std::string whereIs(const toml::source_region& source) const {
    return fmt::format("{}:{}", path_, source.begin.line);
  }

  std::vector<const toml::table*> tablesOf(const toml::node& node, std::string_view name) const {
    if (!node.is_array_of_tables()) {
      fail(node.source(), fmt::format("each of these starts with [[{}]]", name));
    }
    std::vector<const toml::table*> tables;
    for (const toml::node& element : *node.as_array()) tables.push_back(element.as_table());
    return tables;
  }

  std::string textOf(const toml::node& node) const {
    if (const auto* text = node.as_string()) return text->get();
    if (const auto* number = node.as_integer()) return std::to_string(number->get());
    if (const auto* number = node.as_floating_point()) return fmt::format("{}", number->get());
    fail(node.source(), "the value must be a text or a number, or a list of them");
  }

  std::vector<std::string> textsOf(const toml::node& node) const {
    if (!node.is_array()) return {textOf(node)};
    std::vector<std::string> texts;
    for (const toml::node& element : *node.as_array()) texts.push_back(textOf(element));
    return texts;
  }

  [[noreturn]] void failUnknown(const toml::key& key) const {
    const auto spellsIt = [&](const Option& option) {
      return option.longName() == "--" + replaced(toLower(key.str()), "_", "-") ||
             option.names.starts_with(fmt::format("-{},", key.str()));
    };
    const auto meant = std::ranges::find_if(known_.options(), spellsIt);
    fail(key.source(),
         fmt::format("unknown key {}; {}", excerpt(key.str()),
                     meant != known_.options().end()
                         ? "it is spelt " + meant->longName().substr(2)
                         : "the keys are the long names of the options that shape an output"));
  }

  Setting settingOf(const toml::key& key, const toml::node& node) const {
    const Option* option = known_.find(fmt::format("--{}", key.str()));
    if (option == nullptr) failUnknown(key);
    Setting setting{option->longName(), {}, whereIs(key.source())};
    if (node.is_boolean() && !node.as_boolean()->get()) return setting;
    if (option->valueName.empty() && !node.is_boolean()) {
      fail(node.source(), fmt::format("{} must be true or false", key.str()));
    }
    std::string value = option->valueName.empty() ? "true" : joined(textsOf(node), ",");
    if (option->namesFile(true) && !value.empty()) {
      value = std::filesystem::path(path_).parent_path() / value;
    }
    setting.values.push_back(std::move(value));
    return setting;
  }

  BakeConfig::Output outputOf(const toml::table& table) const {
    BakeConfig::Output output;
    for (const auto& [key, node] : table) {
      if (key != "suffix") {
        output.settings.push_back(settingOf(key, node));
        continue;
      }
      output.suffix = textOf(node);
      if (output.suffix.find_first_of(std::string_view("/\0", 2)) != std::string::npos) {
        fail(node.source(), "a suffix is part of a file's name, and has no slash");
      }
    }
    return output;
  }

  void addTo(BakeConfig::Rule& rule, const toml::key& key, const toml::node& node) const {
    if (key == "output") {
      for (const toml::table* table :
           tablesOf(node, rule.where.empty() ? "output" : "assets.output")) {
        rule.outputs.push_back(outputOf(*table));
      }
    } else if (key == "skip") {
      if (!node.is_boolean()) fail(node.source(), "skip must be true or false");
      rule.skips = node.as_boolean()->get();
    } else {
      rule.settings.push_back(settingOf(key, node));
    }
  }

  BakeConfig::Rule ruleOf(const toml::table& table) const {
    BakeConfig::Rule rule;
    rule.where = whereIs(table.source());
    for (const auto& [key, node] : table) {
      if (key == "match") {
        rule.patterns = textsOf(node);
      } else {
        addTo(rule, key, node);
      }
    }
    if (rule.patterns.empty()) {
      fail(table.source(), R"([[assets]] needs a pattern, such as match = "props/**")");
    }
    return rule;
  }

  const std::string& path_;
  OptionSet& known_;
};

}  // namespace

BakeConfig readBakeConfig(const std::string& path, OptionSet& known) {
  return ConfigReader(path, known).run();
}

}  // namespace voxpipe::app
