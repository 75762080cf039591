#include "libexec/3mf/xml.hpp"

#include <exception>
#include <memory>

#include <expat.h>

#include "voxpipe/core/error.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/text.hpp"

namespace voxpipe::threemf {
namespace {

// Its successor is missing from older versions of expat.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"
std::uint64_t lineOf(XML_Parser parser) { return XML_GetCurrentLineNumber(parser); }
#pragma GCC diagnostic pop

std::string_view withoutPrefix(std::string_view name) { return name.substr(name.find(':') + 1); }

std::optional<std::uint32_t> parseIndex(std::string_view text) {
  const std::int64_t number = parseInteger(text).value_or(-1);
  if (number < 0 || number >= UINT32_MAX) return std::nullopt;
  return static_cast<std::uint32_t>(number);
}

struct Session {
  XML_Parser parser;
  const std::function<void(const Element&, std::string_view)>& visit;
  std::vector<std::string> open{""};
  /// An exception must not pass through expat.
  std::exception_ptr failure{};
  std::uint64_t failedLine = 0;
};

void onStart(void* data, const char* name, const char** attributes) {
  Session& session = *static_cast<Session*>(data);
  try {
    const Element element(name, attributes);
    session.visit(element, session.open.back());
    session.open.emplace_back(element.name());
  } catch (...) {
    session.failure = std::current_exception();
    session.failedLine = lineOf(session.parser);
    XML_StopParser(session.parser, XML_FALSE);
  }
}

void onEnd(void* data, const char* /*name*/) {
  Session& session = *static_cast<Session*>(data);
  if (!session.failure) session.open.pop_back();
}

}  // namespace

Element::Element(const char* name, const char* const* attributes)
    : name_(withoutPrefix(name)), attributes_(attributes) {}

std::string_view Element::text(std::string_view attribute) const {
  for (const char* const* pair = attributes_; *pair != nullptr; pair += 2) {
    const std::string_view given = *pair;
    if (withoutPrefix(given) == attribute && !given.starts_with("xmlns")) return trim(pair[1]);
  }
  return {};
}

void Element::fail(std::string_view attribute, std::string_view wanted) const {
  throw Error(
      fmt::format("{} of <{}> is {}, not {}", attribute, name_, excerpt(text(attribute)), wanted));
}

double Element::number(std::string_view attribute) const {
  const std::optional<double> number = parseLocalNumber(text(attribute));
  if (!number) fail(attribute, "a finite number");
  return *number;
}

std::vector<double> Element::numbers(std::string_view attribute) const {
  std::vector<double> all;
  for (std::string_view rest = text(attribute); !rest.empty();) {
    const std::optional<double> number = parseLocalNumber(takeWord(rest));
    if (!number) fail(attribute, "a list of finite numbers");
    all.push_back(*number);
  }
  return all;
}

std::uint32_t Element::index(std::string_view attribute,
                             std::optional<std::uint32_t> fallback) const {
  const std::optional<std::uint32_t> index = parseIndex(text(attribute));
  if (index) return *index;
  if (!fallback) fail(attribute, "an index");
  return *fallback;
}

std::vector<std::uint32_t> Element::indices(std::string_view attribute) const {
  std::vector<std::uint32_t> all;
  for (std::string_view rest = text(attribute); !rest.empty();) {
    const std::optional<std::uint32_t> index = parseIndex(takeWord(rest));
    if (!index) fail(attribute, "a list of indices");
    all.push_back(*index);
  }
  return all;
}

void parseXml(Package& package, std::string_view entry,
              const std::function<void(const Element&, std::string_view)>& visit) {
  const std::unique_ptr<XML_ParserStruct, decltype(&XML_ParserFree)> parser(
      XML_ParserCreate(nullptr), XML_ParserFree);
  if (!parser) throw std::bad_alloc();
  Session session{parser.get(), visit};
  XML_SetUserData(parser.get(), &session);
  XML_SetElementHandler(parser.get(), onStart, onEnd);
  const auto feed = [&](std::string_view bytes) {
    const int size = static_cast<int>(bytes.size());
    if (XML_Parse(parser.get(), bytes.data(), size, size == 0 ? 1 : 0) == XML_STATUS_OK) return;
    try {
      if (session.failure) std::rethrow_exception(session.failure);
    } catch (const Error& error) {
      failAtLine(entry, session.failedLine, error.what());
    }
    const XML_Error code = XML_GetErrorCode(parser.get());
    if (code == XML_ERROR_NO_MEMORY) throw std::bad_alloc();
    failAtLine(entry, lineOf(parser.get()), fmt::format("bad XML: {}", XML_ErrorString(code)));
  };
  package.read(entry, feed);
  feed("");
}

}  // namespace voxpipe::threemf
