#include <algorithm>

#include "voxpipe/batch/job.hpp"
#include "voxpipe/batch/outcome.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/text.hpp"

namespace voxpipe::batch {
namespace {

constexpr std::string_view kHead = R"(<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>Baked assets</title>
<style>
body { margin: 0; background: #1d2025; color: #dde1e6; font: 14px/1.4 system-ui, sans-serif }
header { position: sticky; top: 0; z-index: 1; padding: 12px 16px; background: #1d2025; border-bottom: 1px solid #3a3f48 }
h1 { margin: 0 12px 0 0; font-size: 18px; display: inline }
form { margin-top: 8px; display: flex; flex-wrap: wrap; gap: 6px 14px; align-items: center }
input[type=search] { width: 240px; padding: 5px 8px; color: inherit; background: #2b2f36; border: 1px solid #4a505a; border-radius: 4px }
main { padding: 16px; display: grid; gap: 12px; grid-template-columns: repeat(auto-fill, minmax(190px, 1fr)) }
article { padding: 10px; background: #2b2f36; border-radius: 6px; overflow-wrap: anywhere; content-visibility: auto; contain-intrinsic-size: 280px }
article.failed { box-shadow: inset 0 0 0 2px #e5534b }
h2 { margin: 4px 0; font-size: 14px }
p { margin: 3px 0 }
img { display: block; margin: auto }
small, summary { color: #a4acb8; font-size: 13px }
b { padding: 1px 6px; border-radius: 8px; font-size: 12px; background: #4a505a }
.changed b { background: #2d6a4f }
.failed b { background: #a5332c }
.error { color: #ff938a }
.warning { color: #e9c46a }
</style>
)";

constexpr std::string_view kTail = R"(</main>
<script>
const form = document.forms[0], cards = [...document.querySelectorAll('article')];
const texts = cards.map(card => card.textContent.toLowerCase());
function filter() {
  const words = form.words.value.toLowerCase().split(/\s+/), kind = form.kind.value;
  let shown = 0;
  cards.forEach((card, i) => {
    card.hidden = !words.every(word => texts[i].includes(word)) || (kind != 'all' && !card.classList.contains(kind));
    shown += !card.hidden;
  });
  form.shown.value = shown + ' shown';
}
form.oninput = filter;
form.onsubmit = event => event.preventDefault();
filter();
</script>
</html>
)";

/// The classes of cards, by which the page filters.
constexpr std::array<std::string_view, 6> kKinds{"changed", "baked",   "failed",
                                                 "warned",  "skipped", "pruned"};

std::string escaped(const std::string& text) {
  std::string html;
  for (const char c : printable(toValidUtf8(text))) {
    html += std::string_view("&<>\"'").find(c) == std::string_view::npos
                ? std::string(1, c)
                : fmt::format("&#{};", int{c});
  }
  return html;
}

std::string base64Of(std::string_view bytes) {
  constexpr std::string_view kDigits =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string text;
  for (std::size_t i = 0; i < bytes.size(); i += 3) {
    const std::string_view group = bytes.substr(i, 3);
    std::uint32_t bits = 0;
    for (std::size_t k = 0; k < group.size(); ++k) {
      bits |= std::uint32_t{static_cast<std::uint8_t>(group[k])} << (16 - 8 * k);
    }
    for (std::size_t k = 0; k < 4; ++k) {
      text += k <= group.size() ? kDigits[bits >> (18 - 6 * k) & 63] : '=';
    }
  }
  return text;
}

std::string grouped(std::uint64_t number) {
  return number < 1000 ? std::to_string(number)
                       : fmt::format("{},{:03}", grouped(number / 1000), number % 1000);
}

std::string pictureOf(const Asset& asset, const std::string& outFolder) {
  try {
    const auto png =
        ByteSource::openRegularFile(picturePath(outFolder, asset.records[0]->result.digest));
    return fmt::format(
        R"(<img width="160" height="160" loading="lazy" alt="" src="data:image/png;base64,{}">)",
        base64Of(png->readAll()));
  } catch (const Error&) {
    return "<small>no picture</small>";
  }
}

std::string statusOf(const Asset& asset) {
  constexpr std::array kChanges{"unchanged", "same result", "changed", "new"};
  return kChanges[static_cast<std::size_t>(asset.change)] + std::string(asset.wasBaked ? ", baked"
                                                                        : asset.wasRestored
                                                                            ? ", from the cache"
                                                                            : "");
}

struct Card {
  std::string kinds;
  std::string name;
  std::string status;
  std::string body;
  const Asset* pictured = nullptr;
};

Card cardOf(const Asset& asset) {
  if (!asset.error.empty()) {
    return {"failed", asset.source, "failed",
            fmt::format(R"(<p class="error">{}</p>)",
                        escaped(withoutSource(asset.source, asset.error)))};
  }
  const Result& first = asset.records[0]->result;
  const std::vector<std::string> warnings = asset.warnings();
  std::string body =
      fmt::format("<p><small>{} voxels<br>{}{} bytes</small></p>", grouped(first.voxels),
                  first.triangles > 0 ? grouped(first.triangles) + " triangles<br>" : "",
                  grouped(asset.bytes()));
  for (const std::string& warning : warnings) {
    body += fmt::format(R"(<p class="warning">{}</p>)", escaped(warning));
  }
  body += "<details><summary>Outputs</summary>";
  for (const std::string& output : asset.outputs()) {
    body += fmt::format("<p>{}</p>", escaped(output));
  }
  return {fmt::format("{} {} {}", asset.change > Change::kSame ? "changed" : "",
                      asset.wasBaked ? "baked" : "", warnings.empty() ? "" : "warned"),
          asset.source, statusOf(asset), body + "</details>", &asset};
}

}  // namespace

void writeReport(const Outcome& outcome, const std::string& outFolder, ByteSink& page) {
  std::vector<Card> cards;
  cards.reserve(outcome.plan.assets.size());
  for (const Asset& asset : outcome.plan.assets) cards.push_back(cardOf(asset));
  std::stable_partition(cards.begin(), cards.end(),
                        [](const Card& card) { return card.pictured == nullptr; });
  for (const Skipped& file : outcome.plan.skipped) {
    cards.push_back({"skipped", file.source, "skipped", "<p>" + escaped(file.reason) + "</p>"});
  }
  for (const std::string& path : outcome.pruned) cards.push_back({"pruned", path, "pruned", ""});

  page.write(kHead);
  page.write(fmt::format("<header><h1>Baked assets</h1> <small>{} sources</small>\n",
                         grouped(outcome.plan.assets.size())));
  for (const std::string& warning : outcome.troubles) {
    page.write(fmt::format(R"(<p class="warning">{}</p>)", escaped(warning)));
  }
  for (const std::string& folder : outcome.unlisted) {
    page.write(fmt::format(R"(<p class="error">cannot list {}</p>)", escaped(folder)));
  }
  page.write(
      R"(<form><input type="search" name="words" placeholder="Filter by name or message" aria-label="Filter">
<label><input type="radio" name="kind" value="all" checked> all</label>)");
  for (const std::string_view kind : kKinds) {
    const auto count = std::ranges::count_if(
        cards, [&](const Card& card) { return card.kinds.find(kind) != std::string::npos; });
    page.write(fmt::format(
        R"(<label><input type="radio" name="kind" value="{0}"> {0} ({1})</label>)", kind, count));
  }
  page.write("<output name=\"shown\"></output></form></header>\n<main>\n");
  for (const Card& card : cards) {
    page.write(fmt::format("<article class=\"{}\">{}<h2>{}</h2> <b>{}</b> {}</article>\n",
                           card.kinds,
                           card.pictured != nullptr ? pictureOf(*card.pictured, outFolder) : "",
                           escaped(card.name), card.status, card.body));
  }
  page.write(kTail);
}

}  // namespace voxpipe::batch
