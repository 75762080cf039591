#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "voxpipe/core/error.hpp"

namespace voxpipe {

/// Text as it was saved, as UTF-8 without a byte-order mark or a DOS end-of-file mark. UTF-16 and
/// UTF-32 are known by their mark or their zero bytes; any other bytes pass unchanged.
std::string decodeText(std::string bytes);

/// Whether a file that starts with these bytes is UTF-16 or UTF-32.
bool isWideText(std::string_view start);

/// Whether decoded text has a zero byte, other than as padding at its end.
bool hasBinaryData(std::string_view text);

/// `text` if it is valid UTF-8; otherwise its stray bytes are read as Latin-1.
std::string toValidUtf8(std::string_view text);

/// `text` with control characters and stray bytes as \xNN, so that it cannot steer a terminal.
std::string printable(std::string_view text);

/// `text` in quotes, as valid JSON without control characters.
std::string jsonString(std::string_view text);

/// A piece of input for a message: in single quotes, and shortened if it is long.
std::string excerpt(std::string_view text);

/// Changes ASCII letters only, whatever the locale.
std::string toLower(std::string_view text);

std::string replaced(std::string text, std::string_view from, std::string_view to);
std::string joined(const std::vector<std::string>& parts, std::string_view separator);

std::string_view trim(std::string_view text);

/// Removes the first line from `text` and returns it without its LF, CRLF or CR.
std::string_view takeLine(std::string_view& text);

/// Removes the first run of non-blank characters from `text` and returns it; empty at the end.
std::string_view takeWord(std::string_view& text);

/// The finite number that is the whole of `text`, whatever the locale.
std::optional<double> parseNumber(std::string_view text);
/// Also takes what exporters write under other locales: a decimal comma, and U+2212 for minus.
std::optional<double> parseLocalNumber(std::string_view text);
std::optional<std::int64_t> parseInteger(std::string_view text);

/// Whether `text` starts with what a spreadsheet puts in a cell for a missing number, such as #N/A.
bool startsWithSpreadsheetError(std::string_view text);

/// Throws "name:line: cause".
[[noreturn]] void failAtLine(std::string_view name, std::uint64_t line, std::string_view cause,
                             ErrorKind kind = ErrorKind::kInvalidData);

}  // namespace voxpipe
