//! Splits CSV text into rows of cells: comments, quotes, padding and the choice of separator.
//!
//! A quote never spans lines here, so a stray one cannot swallow the data below it.

use super::csv_number::Number;
use std::ops::Range;

/// The separator is judged on the last lines, which are the furthest from any titles.
const SAMPLED_LINES: usize = 100;

/// What divides a line into cells.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Separator {
    Char(char),
    Whitespace,
    /// Each line is one cell.
    Nothing,
}

/// A line that has content, with its cells trimmed and unquoted.
pub(super) struct Row<'a> {
    pub line: usize,
    pub text: &'a str,
    pub cells: Vec<&'a str>,
}

impl<'a> Row<'a> {
    /// The columns from the first filled cell to the last.
    pub fn span(&self) -> Range<usize> {
        let is_filled = |cell: &&str| !cell.is_empty();
        let start = self.cells.iter().position(is_filled).unwrap_or(0);
        start..self.cells.iter().rposition(is_filled).map_or(0, |last| last + 1)
    }

    /// The cells in [`Self::span`].
    pub fn content(&self) -> &[&'a str] {
        &self.cells[self.span()]
    }

    /// The cell in a column; empty past the end of the row.
    pub fn cell(&self, column: usize) -> &'a str {
        self.cells.get(column).copied().unwrap_or("")
    }
}

/// Splits every line that has content.
pub(super) fn split_rows(text: &str, separator: Separator) -> Vec<Row<'_>> {
    (text.lines().zip(1..))
        .filter_map(|(raw, line)| {
            let text = content_of(raw)?;
            let cells = split_cells(text, separator);
            Some(Row { line, text, cells })
        })
        .collect()
}

/// The separator that a `sep=` line declares, or else the one most rows of numbers use.
pub(super) fn detect_separator(text: &str) -> Separator {
    if let Some(declared) = text.lines().take(SAMPLED_LINES).find_map(declared_separator) {
        return declared;
    }
    let sample = text.lines().rev().filter_map(content_of).take(SAMPLED_LINES);
    let votes: Vec<_> = sample.filter_map(separator_of).collect();
    let count = |choice: &Separator| votes.iter().filter(|&vote| vote == choice).count();
    votes.iter().rev().copied().max_by_key(count).unwrap_or(Separator::Nothing)
}

fn declared_separator(line: &str) -> Option<Separator> {
    let (key, rest) =
        line.trim_start_matches(is_padding).trim_start_matches('"').split_at_checked(4)?;
    if !key.eq_ignore_ascii_case("sep=") {
        return None;
    }
    match rest.chars().next()? {
        ' ' if rest.trim().is_empty() => Some(Separator::Whitespace),
        c @ (',' | ';' | '\t' | '|' | ':') => Some(Separator::Char(c)),
        _ => None,
    }
}

/// The separator that one line suggests, if it is a line of numbers.
fn separator_of(line: &str) -> Option<Separator> {
    let trimmed = line.trim_matches(is_padding);
    let has = |wanted: char| unquoted_chars(trimmed).any(|(_, c)| c == wanted);
    // In `1,5 2,5` and `1,5<tab>2` the commas are decimal marks; in `1, 5` they are not.
    let commas_are_in_numbers = || {
        let words = split_cells(trimmed, Separator::Whitespace);
        words.len() > 1
            && words.iter().all(|word| {
                !word.contains(',')
                    || (word.trim_matches(',') == *word && Number::parse(word).is_some())
            })
    };
    let is_one_number = Number::parse(trimmed).is_some() && !has(' ');
    let separator = if has(';') {
        Separator::Char(';')
    } else if has('|') {
        Separator::Char('|')
    } else if has(',') && (is_one_number || !commas_are_in_numbers()) {
        Separator::Char(',')
    } else if has('\t') {
        Separator::Char('\t')
    } else if !is_one_number && unquoted_chars(trimmed).any(|(_, c)| c.is_whitespace()) {
        Separator::Whitespace
    } else {
        Separator::Nothing
    };
    let mut cells = split_cells(line, separator);
    cells.retain(|cell| !cell.is_empty());
    let numbers = cells.iter().filter_map(|cell| Number::parse(cell)).count();
    (2 * numbers >= cells.len()).then_some(separator)
}

/// The line without its comment, unless nothing but separators is left.
fn content_of(line: &str) -> Option<&str> {
    let is_filler = |c: char| is_padding(c) || matches!(c, ',' | ';' | '|' | '"');
    let start = line.trim_start_matches(is_filler);
    let is_comment = |rest: &str| rest.starts_with('#') && !starts_with_error_value(rest);
    if start.is_empty() || is_comment(start) || declared_separator(line).is_some() {
        return None;
    }
    let comment = unquoted_chars(line)
        .find(|&(at, c)| c == '#' && is_comment(&line[at..]) && !line[..at].ends_with('.'));
    Some(comment.map_or(line, |(at, _)| &line[..at]))
}

/// Spreadsheets save failed formulas as `#N/A` and the like, which must not pass for comments.
pub(super) fn starts_with_error_value(text: &str) -> bool {
    let Some(name) = text.strip_prefix('#') else {
        return false;
    };
    let rest = name.trim_start_matches(|c: char| c.is_ascii_uppercase() || c == '/' || c == '0');
    let name = &name[..name.len() - rest.len()];
    matches!(name, "N/A" | "NV") || (!name.is_empty() && rest.starts_with(['!', '?']))
}

fn split_cells(line: &str, separator: Separator) -> Vec<&str> {
    let divides = |c: char| match separator {
        Separator::Char(divider) => c == divider,
        Separator::Whitespace => c.is_whitespace(),
        Separator::Nothing => false,
    };
    let dividers = unquoted_chars(line).filter(|&(_, c)| divides(c));
    let mut cells = Vec::new();
    let mut start = 0;
    for (at, divider) in dividers.chain([(line.len(), ' ')]) {
        let cell = line[start..at].trim_matches(is_padding);
        if !cell.is_empty() || separator != Separator::Whitespace {
            let unquoted = cell.strip_prefix('"').and_then(|cell| cell.strip_suffix('"'));
            cells.push(unquoted.unwrap_or(cell).trim_matches(is_padding));
        }
        start = at + divider.len_utf8();
    }
    cells
}

fn unquoted_chars(line: &str) -> impl Iterator<Item = (usize, char)> {
    let mut in_quotes = false;
    line.char_indices().filter(move |&(_, c)| {
        in_quotes ^= c == '"';
        !in_quotes
    })
}

/// Whitespace, and the invisible marks that come along when text is pasted.
fn is_padding(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{feff}')
}
