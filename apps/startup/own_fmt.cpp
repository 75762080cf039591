// Compiles what the rest calls in libfmt, from its headers. Should that miss something, the program
// links the shared library as usual.

#include <fmt/format.h>

[[gnu::used]] const auto kFormat =
    static_cast<std::string (*)(fmt::string_view, fmt::format_args)>(fmt::vformat);
