#include "heading.h"

#include "csv.h"
#include "text.h"

#include <hb_ns/base/units.h>

#include <algorithm>

namespace hb_ns
{
  namespace
  {
    using Spelling = std::pair<const char *, const char *>;

    /// Longer lines are prose, and searching them would take the square of their length.
    constexpr std::size_t longest_heading = 200;

    std::string
    with_round_brackets(std::string text)
    {
      for (const char *open : {"[", "{", "（", "［", "【"})
        text = replace_all(text, open, "(");
      for (const char *close : {"]", "}", "）", "］", "】"})
        text = replace_all(text, close, ")");
      return text;
    }

    bool
    is_ascii_letter(const char c)
    {
      return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
    }

    std::string
    in_usual_spelling(std::string text)
    {
      // clang-format off
      const Spelling scripts[] = {
        {"мм рт. ст.", "mmHg"}, {"мм рт.ст.", "mmHg"}, {"мм.рт.ст.", "mmHg"}, {"мм рт ст", "mmHg"},
        {"кПа", "kPa"}, {"Па", "Pa"}, {"мин", "min"}, {"сек", "s"}, {"мл", "mL"}, {"мс", "ms"},
        {"см", "cm"}, {"мм", "mm"}, {"л", "L"}, {"с", "s"}, {"м", "m"},
        {"毫米汞柱", "mmHg"}, {"千帕", "kPa"}, {"毫秒", "ms"}, {"ミリ秒", "ms"}, {"밀리초", "ms"},
        {"秒", "s"}, {"초", "s"}, {"分钟", "min"}, {"分鐘", "min"}, {"分", "min"}, {"분", "min"},
        {"毫升", "mL"}, {"升", "L"}, {"ℓ", "L"}, {"㎖", "mL"}, {"㎳", "ms"}, {"％", "%"},
        {"_per_", "/"}, {" per ", "/"}, {"mm_Hg", "mmHg"}, {"mm hg", "mmHg"}, {"_", "/"},
        {"m3s-1", "m3/s"}, {"m3s", "m3/s"}};
      const Spelling words[] = {
        {" sec secs second seconds sek ", "s"}, {" msec msecs millisec millisecond milliseconds ", "ms"},
        {" mins minute minutes mn ", "min"}, {" hr hour ", "h"}, {" liter liters litre litres ", "L"},
        {" milliliter milliliters millilitre millilitres ccm ", "mL"}, {" lpm lmin ", "L/min"},
        {" mlmin ", "mL/min"}, {" mlps mls ", "mL/s"}, {" pascal ", "Pa"}, {" ccs ", "mL/s"}};
      // clang-format on
      for (const auto &[from, to] : scripts)
        text = replace_all(text, from, to);
      std::string result;
      for (auto start = text.begin(); start != text.end();)
        {
          const auto end =
            std::max(std::find_if_not(start, text.end(), is_ascii_letter), start + 1);
          std::string word(start, end);
          for (const auto &[list, usual] : words)
            if (is_ascii_letter(*start) && is_among(lower_case(word), list))
              word = usual;
          result += word;
          start = end;
        }
      return trim(result);
    }

    bool
    names_time(const std::string &name)
    {
      const std::string lower = lower_case(name);
      for (const char *word : {"zeit", "ремя", "ВРЕМЯ", "時間", "時刻", "时间", "시간"})
        if (contains(lower, word))
          return true;
      const std::vector<std::string> words =
        split_words(replace_all(replace_all(lower, "_", " "), "-", " "));
      return lower == "t" || starts_with(lower, "t (") || starts_with(lower, "t [") ||
             std::any_of(words.begin(), words.end(), [](const auto &word) {
               return is_among(word, " time times temps tempo tiempo tijd tid czas ") ||
                      ends_with(word, "triggertime");
             });
    }

    /// Outside brackets, "Q_min", "p_bar" and "P_atm" hold names and not units.
    bool
    may_follow(const std::string &name, const std::string &unit)
    {
      if (dimension_of(unit) == dimensions::time || unit == "%")
        return names_time(name) || (name.empty() && is_among(unit, " s ms "));
      return !is_among(lower_case(unit), " bar atm ba mpa ") &&
             (unit != "Pa" || !name.empty());
    }

    /// After a separator, or after a known word as in "timeMs".
    bool
    may_start_unit(const std::string &text, const std::size_t at)
    {
      if (at == 0 || contains(" _/,:", text.substr(at - 1, 1)))
        return true;
      const std::string before = lower_case(text.substr(0, at));
      return text[at] >= 'A' && text[at] <= 'Z' && text[at - 1] >= 'a' &&
             (ends_with(before, "time") || ends_with(before, "flow") ||
              ends_with(before, "rate") || ends_with(before, "pressure"));
    }

    /// A name and its unit. Without a unit, the last is what looks like an unknown one.
    struct HeadingParts
    {
      std::string name, unit = {}, unknown_unit = {};
    };

    HeadingParts
    parts_by_brackets(const std::string &plain)
    {
      HeadingParts parts;
      for (std::size_t open = plain.find('('); open != std::string::npos;
           open = plain.find('(', open + 1))
        for (const std::size_t close : {plain.find(')', open), plain.rfind(')')})
          if (close != std::string::npos && close > open)
            {
              std::string inner = trim(plain.substr(open + 1, close - open - 1));
              if (starts_with(inner, "in "))
                inner.erase(0, 3);
              if (const std::string unit = heading_unit(inner); !unit.empty())
                return {trim(plain.substr(0, open) + plain.substr(close + 1)), unit};
              if (contains(inner, "/") || contains(inner, "^") ||
                  is_among(lower_case(inner),
                           " psi gpm cfm inhg us usec ns frames deg rad ") ||
                  std::any_of(inner.begin(), inner.end(),
                              [](const char c) { return (c & 0x80) != 0; }))
                parts.unknown_unit = inner;
            }
      return parts;
    }

    HeadingParts
    parts_without_brackets(const std::string &plain)
    {
      for (std::size_t start = 0; start < plain.size(); ++start)
        if (may_start_unit(plain, start))
          {
            std::string before = plain.substr(0, start);
            before.resize(before.find_last_not_of(" _/,:") + 1);
            if (ends_with(before, " in") || ends_with(before, "_in"))
              before.resize(before.size() - 3);
            if (const std::string unit = heading_unit(plain.substr(start));
                !unit.empty() && is_ascii_letter(unit[0]) && may_follow(before, unit))
              return {before, unit};
          }
      // The unit may stand in the middle, as in "Flow L/min left".
      if (const std::vector<std::string> units = units_in_title(plain); units.size() == 1)
        return {plain, units[0]};
      return {};
    }

    bool
    has_power_of_ten(const std::string &name)
    {
      return contains(name, "10^") || contains(name, "1e-") || contains(name, "×") ||
             contains(replace_all(name, "x 10", "x10"), " x10");
    }
  } // namespace

  std::string
  heading_unit(const std::string &text)
  {
    if (text.size() > longest_heading)
      return "";
    std::string unit = in_usual_spelling(text);
    // These are the pulmonary and the basilar artery.
    if (is_among(unit, " PA BA ba MPA mpa "))
      return "";
    constexpr Dimension mass_flow{1, 0, -1};
    const auto dimension = dimension_of(unit);
    for (const Dimension &known : {dimensions::time, dimensions::flow,
                                   dimensions::pressure, dimensions::velocity, mass_flow})
      if (dimension == known)
        return unit;
    return unit == "%" ? unit : "";
  }

  Heading::Heading(const std::string &written)
    : text(unquote(written))
    , name(text)
  {
    if (text.size() > longest_heading)
      return;
    const std::string plain = with_round_brackets(text);
    HeadingParts parts = parts_by_brackets(plain);
    if (parts.unit.empty() && parts.unknown_unit.empty())
      parts = parts_without_brackets(plain);
    if (parts.unit.empty() || has_power_of_ten(parts.name))
      unknown_unit = parts.unit.empty() ? parts.unknown_unit : text;
    else
      {
        name = parts.name;
        unit = parts.unit;
      }
  }

  bool
  Heading::is_time() const
  {

    return unit.empty() || unit == "%" ? names_time(name)
                                       : dimension_of(unit) == dimensions::time;
  }

  bool
  Heading::is_counter() const
  {
    return unit.empty() &&
           is_among(lower_case(name), " # i k n no no. nr nr. id idx index frame sample "
                                      "step row phase iteration ");
  }

  std::vector<std::string>
  units_in_title(const std::string &title)
  {
    std::vector<std::string> units;
    if (title.size() > longest_heading)
      return units;
    std::string text = replace_all(with_round_brackets(title), "mm Hg", "mmHg");
    text = replace_all(text, "(", " ( ");
    for (const char *mark : {")", ",", ";", ":", "=", "\""})
      text = replace_all(text, mark, " ");
    const std::vector<std::string> words = split_words(text + " ");
    const auto is_number = [&](const std::size_t i) {
      return i < words.size() && parse_number(words[i]);
    };
    for (std::size_t i = 1; i < words.size(); ++i)
      {
        std::string word = words[i];
        if (ends_with(word, "."))
          word.pop_back();
        const std::string unit = heading_unit(word);
        if (unit.empty() || !is_ascii_letter(unit[0]) || is_number(i - 1) ||
            is_number(i + 1) || (i > 1 && words[i - 1] == "(" && is_number(i - 2)))
          continue;
        // A time belongs to the table only if the title says so, unlike "TR (ms)".
        const bool is_marked = is_among(lower_case(words[i - 1]), " in ( unit units ");
        const std::string &before = words[i > 1 && is_marked ? i - 2 : i - 1];
        if (starts_with(lower_case(words[i - 1]), "unit") || may_follow(before, unit))
          units.push_back(unit);
      }
    return units;
  }

  std::vector<std::vector<std::string>>
  ways_to_cut_headings(const std::string &line)
  {
    std::vector<std::vector<std::string>> ways;
    for (const char separator : {'\t', ';', '|', ','})
      if (const auto cells = split_cells(line, separator); cells && cells->size() > 1)
        ways.push_back(*cells);

    // Between blanks, a heading ends after its bracket, at a wide gap, or with its word.
    const std::string plain = with_round_brackets(line);
    std::vector<std::string> words;
    for (const std::string &word : split_cells(plain, ' ').value_or(split_words(plain)))
      if (!words.empty() && !ends_with(words.back(), ")") &&
          (starts_with(word, "(") ||
           (words.back().size() < longest_heading && contains(words.back(), "("))))
        words.back() += " " + word;
      else if (!word.empty())
        words.push_back(word);
    ways.push_back(words);
    for (const Spelling &gap : {Spelling{"  ", "\n"}, Spelling{") ", ")\n"}})
      {
        std::vector<std::string> cells =
          split(replace_all(plain, gap.first, gap.second), '\n');
        cells.erase(std::remove(cells.begin(), cells.end(), ""), cells.end());
        ways.push_back(cells);
      }
    return ways;
  }
} // namespace hb_ns
