#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace hb_ns
{
  std::string
  trim(std::string_view text);

  /// Only ASCII letters change.
  std::string
  lower_case(std::string_view text);

  /// Trimmed, and without one pair of quotation marks around the whole.
  std::string
  unquote(std::string_view text);

  /// Whether two names differ at most in letter case and in the spaces between words.
  bool
  same_name(std::string_view a, std::string_view b);

  bool
  starts_with(std::string_view text, std::string_view start);

  bool
  ends_with(std::string_view text, std::string_view end);

  bool
  contains(std::string_view text, std::string_view part);

  /// Whether `word` is one of a list such as "note notes". The empty word is in none.
  bool
  is_among(std::string_view word, std::string_view list, char separator = ' ');

  std::string
  replace_all(std::string_view text, std::string_view from, std::string_view to);

  /// The trimmed pieces between separators, empty ones included.
  std::vector<std::string>
  split(std::string_view text, char separator);

  std::vector<std::string>
  split_words(std::string_view text);

  std::string
  join(const std::vector<std::string> &items, const std::string &separator = ", ");

  /// As "1 hole is" or "2 holes are".
  std::string
  counted(std::size_t count, const std::string &one, const std::string &several);

  /// As one word of a shell's command, for advice that the user may copy.
  std::string
  shell_word(std::string_view text);

  /// The start of a text that may be long, for a message.
  std::string
  excerpt(std::string_view text);

  /// The finite number that is the whole text, as C or Fortran writes it, in any locale.
  std::optional<double>
  parse_number(std::string_view text);

  /// Also takes a decimal comma, unless it could group thousands as in 1,060.
  std::optional<double>
  parse_typed_number(std::string_view text);

  /// The number without its marks, if `mark` parts its leading digits in threes.
  std::optional<std::string>
  without_thousands(std::string_view number, char mark);
} // namespace hb_ns
