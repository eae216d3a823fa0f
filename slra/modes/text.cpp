#include "slra/modes/text.hpp"

namespace slra::modes {
namespace {

constexpr Index kShownLines = 40;
constexpr Index kShownChannels = 3;

/// `format` takes a precision and a number.
std::string printed(const char* format, int precision, double value) {
  std::array<char, 48> digits{};
  std::snprintf(digits.data(), digits.size(), format, precision, value);
  return digits.data();
}

/// The error has two digits, and the value ends at the same place.
std::string measured(double value, double error) {
  if (!(error > 0 && error < kInfinity) || !std::isfinite(value))
    return printed("%.*g", 7, value) + (error == kInfinity ? " +- Inf" : "");
  const int place = static_cast<int>(std::floor(std::log10(error))) - 1;
  const int first = static_cast<int>(std::floor(std::log10(std::max(std::abs(value), error))));
  if (place >= -9 && first < 7) {
    const int decimals = std::max(0, -place);
    return printed("%.*f", decimals, value) + " +- " + printed("%.*f", decimals, error);
  }
  return printed("%.*e", std::min(first - place, 14), value) + " +- " + printed("%.*e", 1, error);
}

std::string aligned(const std::vector<std::vector<std::string>>& lines) {
  std::vector<std::size_t> widths(lines[0].size());
  for (const auto& cells : lines) {
    for (std::size_t j = 0; j < cells.size(); ++j) widths[j] = std::max(widths[j], cells[j].size());
  }
  std::string all;
  for (const auto& cells : lines) {
    for (std::size_t j = 0; j < cells.size(); ++j)
      all.append(2 + widths[j] - cells[j].size(), ' ') += cells[j];
    all.erase(all.find_last_not_of(' ') + 1) += '\n';
  }
  return all;
}

}  // namespace

std::string text_of(const ModeEstimates& estimates, const char* size) {
  const ModeTable& table = estimates.table;
  const Index count = table.frequency.size();
  if (count == 0) return "No modes.\n";
  const Index all_channels = table.amplitude.cols();
  const Index channels =
      count * all_channels <= kShownLines ? all_channels : std::min(all_channels, kShownChannels);
  std::vector<Index> rows(count);
  std::iota(rows.begin(), rows.end(), 0);
  std::stable_sort(rows.begin(), rows.end(),
                   [&](Index a, Index b) { return estimates.strength[a] > estimates.strength[b]; });
  rows.resize(std::min(count, kShownLines / channels));
  std::sort(rows.begin(), rows.end());

  const bool has_powers = largest_magnitude(table.power) > 0;
  std::vector<std::vector<std::string>> lines{{"frequency", "decay", "damping", "power", "strength",
                                               "significance", "channel", size, "phase"}};
  for (const Index k : rows) {
    const double significance = estimates.significance[k];
    std::vector<std::string> shared{measured(table.frequency[k], estimates.frequency_error[k]),
                                    measured(table.decay[k], estimates.decay_error[k]),
                                    printed("%.*g", 3, estimates.damping[k]),
                                    text(table.power[k]),
                                    printed("%.*g", 2, estimates.strength[k]),
                                    significance < 1e5
                                        ? printed("%.*f", significance < 10 ? 1 : 0, significance)
                                        : printed("%.*g", 2, significance)};
    for (Index c = 0; c < channels; ++c) {
      std::vector<std::string>& cells =
          lines.emplace_back(c == 0 ? shared : std::vector<std::string>(shared.size()));
      cells.push_back(text(c + 1));
      cells.push_back(measured(table.amplitude(k, c), estimates.amplitude_error(k, c)));
      cells.push_back(measured(table.phase(k, c), estimates.phase_error(k, c)));
    }
  }
  for (const auto& [name, is_shown] :
       {std::pair("channel", all_channels > 1), std::pair("power", has_powers)}) {
    const Index j = std::find(lines[0].begin(), lines[0].end(), name) - lines[0].begin();
    for (auto cells = lines.begin(); cells != lines.end() && !is_shown; ++cells)
      cells->erase(cells->begin() + j);
  }
  std::string omitted;
  if (std::ssize(rows) < count)
    omitted = text("the ", count - std::ssize(rows), " weakest of ", count, " modes");
  if (channels < all_channels)
    omitted += text(omitted.empty() ? "" : ", and ", all_channels - channels, " of ", all_channels,
                    " channels");
  return aligned(lines) + (omitted.empty() ? "" : "Not shown: " + omitted + ".\n");
}

}  // namespace slra::modes
