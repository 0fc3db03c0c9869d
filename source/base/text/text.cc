#include "text.h"

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cmath>

namespace hb_ns
{
  namespace
  {
    constexpr std::string_view blanks = " \t\n\r\f\v";
  }

  std::string
  trim(const std::string_view text)
  {
    const std::size_t first = text.find_first_not_of(blanks);
    if (first == std::string_view::npos)
      return "";
    return std::string(text.substr(first, text.find_last_not_of(blanks) + 1 - first));
  }

  std::string
  lower_case(const std::string_view text)
  {
    std::string lower(text);
    for (char &c : lower)
      if (c >= 'A' && c <= 'Z')
        c += 'a' - 'A';
    return lower;
  }

  std::string
  unquote(const std::string_view text)
  {
    std::string whole = trim(text);
    using Marks = std::pair<std::string_view, std::string_view>;
    for (const auto &[open, close] :
         {Marks{"\"", "\""}, Marks{"'", "'"}, Marks{"“", "”"}, Marks{"‘", "’"}})
      if (whole.size() >= open.size() + close.size() && starts_with(whole, open) &&
          whole.find(close, open.size()) == whole.size() - close.size())
        return trim(whole.substr(open.size(), whole.size() - open.size() - close.size()));
    return whole;
  }

  bool
  same_name(const std::string_view a, const std::string_view b)
  {
    return split_words(lower_case(a)) == split_words(lower_case(b));
  }

  bool
  starts_with(const std::string_view text, const std::string_view start)
  {
    return text.substr(0, start.size()) == start;
  }

  bool
  ends_with(const std::string_view text, const std::string_view end)
  {
    return text.size() >= end.size() && text.substr(text.size() - end.size()) == end;
  }

  bool
  contains(const std::string_view text, const std::string_view part)
  {
    return text.find(part) != std::string_view::npos;
  }

  bool
  is_among(const std::string_view word, std::string_view list, const char separator)
  {
    while (!word.empty() && !list.empty())
      {
        const std::string_view item = list.substr(0, list.find(separator));
        if (item == word)
          return true;
        list.remove_prefix(std::min(item.size() + 1, list.size()));
      }
    return false;
  }

  std::string
  replace_all(std::string_view text,
              const std::string_view from,
              const std::string_view to)
  {
    std::string result;
    for (std::size_t at = text.find(from); at != std::string_view::npos;
         at = text.find(from))
      {
        result.append(text.substr(0, at)).append(to);
        text.remove_prefix(at + from.size());
      }
    return result.append(text);
  }

  std::vector<std::string>
  split(std::string_view text, const char separator)
  {
    std::vector<std::string> pieces;
    while (true)
      {
        const std::size_t end = text.find(separator);
        pieces.push_back(trim(text.substr(0, end)));
        if (end == std::string_view::npos)
          return pieces;
        text.remove_prefix(end + 1);
      }
  }

  std::vector<std::string>
  split_words(const std::string_view text)
  {
    std::vector<std::string> words;
    for (std::size_t start = text.find_first_not_of(blanks);
         start != std::string_view::npos;)
      {
        const std::size_t end = text.find_first_of(blanks, start);
        words.emplace_back(text.substr(start, end - start));
        start = text.find_first_not_of(blanks, end);
      }
    return words;
  }

  std::string
  join(const std::vector<std::string> &items, const std::string &separator)
  {
    std::string text;
    for (std::size_t i = 0; i < items.size(); ++i)
      text.append(i > 0 ? separator : "").append(items[i]);
    return text;
  }

  std::string
  excerpt(const std::string_view text)
  {
    std::size_t length = 100;
    if (text.size() <= length)
      return std::string(text);
    // Cut between characters, not inside one.
    while (length > 0 && (text[length] & 0xC0) == 0x80)
      --length;
    return std::string(text.substr(0, length)) + "...";
  }

  std::optional<double>
  parse_number(const std::string_view text)
  {
    std::string number = lower_case(trim(text));
    std::replace(number.begin(), number.end(), 'd', 'e');
    if (starts_with(number, "+") && !starts_with(number, "+-"))
      number.erase(0, 1);

    double value = 0;
    const char *end = number.data() + number.size();
    const auto result = std::from_chars(number.data(), end, value);
    if (result.ec != std::errc() || result.ptr != end || !std::isfinite(value))
      return std::nullopt;
    return value;
  }

  std::optional<double>
  parse_typed_number(const std::string_view text)
  {
    if (without_thousands(trim(text), ','))
      return std::nullopt;
    return parse_number(replace_all(text, ",", "."));
  }

  std::optional<std::string>
  without_thousands(const std::string_view number, const char mark)
  {
    const auto end_of_digits = [&](const std::size_t from) {
      return std::min(number.find_first_not_of("0123456789", from), number.size());
    };
    const std::size_t start = starts_with(number, "-") || starts_with(number, "+");
    std::size_t at = end_of_digits(start);
    if (at == start || at > start + 3 || number[start] == '0' || at == number.size() ||
        number[at] != mark)
      return std::nullopt;
    for (; at < number.size() && number[at] == mark; at += 4)
      if (end_of_digits(at + 1) != at + 4)
        return std::nullopt;
    if (at < number.size() && number[at] != '.' && number[at] != ',')
      return std::nullopt;
    return replace_all(number.substr(0, at), {&mark, 1}, "").append(number.substr(at));
  }

  std::string
  counted(const std::size_t count, const std::string &one, const std::string &several)
  {
    return std::to_string(count) + ' ' + (count == 1 ? one : several);
  }

  std::string
  shell_word(const std::string_view text)
  {
    const auto is_plain = [](const unsigned char letter) {
      return std::isalnum(letter) != 0 || contains("/._-+", std::string(1, letter));
    };
    return !text.empty() && std::all_of(text.begin(), text.end(), is_plain)
             ? std::string(text)
             : '\'' + replace_all(text, "'", "'\\''") + '\'';
  }
} // namespace hb_ns
