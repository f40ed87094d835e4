//! Splits a formula into numbers, names and symbols.

use std::ops::Range;

use super::FormulaError;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Token<'a> {
    Number(f64),
    Name(&'a str),
    Symbol(&'static str),
    End,
}

/// Each spelling with the symbol that it stands for, longer ones first.
const SYMBOLS: [(&str, &str); 26] = [
    ("**", "^"),
    ("<=", "<="),
    (">=", ">="),
    ("==", "=="),
    ("!=", "!="),
    ("+", "+"),
    ("-", "-"),
    ("*", "*"),
    ("/", "/"),
    ("^", "^"),
    ("(", "("),
    (")", ")"),
    (",", ","),
    ("<", "<"),
    (">", ">"),
    ("−", "-"),
    ("–", "-"),
    ("×", "*"),
    ("·", "*"),
    ("⋅", "*"),
    ("∗", "*"),
    ("÷", "/"),
    ("∕", "/"),
    ("≤", "<="),
    ("≥", ">="),
    ("≠", "!="),
];

pub(super) fn starts_name(letter: char) -> bool {
    letter.is_alphabetic() || letter == '_'
}

pub(super) fn continues_name(letter: char) -> bool {
    starts_name(letter) || letter.is_ascii_digit()
}

pub(super) fn tokenize(text: &str) -> Result<Vec<(Token<'_>, Range<usize>)>, FormulaError> {
    let mut tokens = Vec::new();
    let mut start = 0;
    while let Some(first) = text[start..].chars().next() {
        let rest = &text[start..];
        let mut length = first.len_utf8();
        let mut push = |token, length: usize| tokens.push((token, start..start + length));
        if first.is_ascii_digit() || first == '.' {
            length = number_length(rest);
            let digits = &rest[..length];
            let fault =
                |problem| FormulaError::new(format!("`{digits}` {problem}"), start..start + length);
            let value: f64 =
                digits.replace('−', "-").parse().map_err(|_| fault("is not a number"))?;
            if !value.is_finite() {
                return Err(fault("is too large for a floating-point number"));
            }
            push(Token::Number(value), length);
        } else if starts_name(first) {
            length = rest.find(|letter| !continues_name(letter)).unwrap_or(rest.len());
            push(Token::Name(if &rest[..length] == "π" { "pi" } else { &rest[..length] }), length);
        } else if let Some((spelling, symbol)) =
            SYMBOLS.iter().find(|(spelling, _)| rest.starts_with(spelling))
        {
            length = spelling.len();
            push(Token::Symbol(symbol), length);
        } else if matches!(first, '²' | '³') {
            push(Token::Symbol("^"), length);
            push(Token::Number(if first == '²' { 2.0 } else { 3.0 }), length);
        } else if !first.is_whitespace() && first != '\u{200b}' {
            let hint = match first {
                '|' => "; write abs(…)",
                '√' => "; write sqrt(…)",
                '%' => "; write mod(a, b)",
                '=' => "; write one side only, or compare with ==",
                '&' => "; multiply comparisons to require both",
                '[' | ']' | '{' | '}' => "; use round brackets",
                _ => "",
            };
            let message = format!("`{}` has no meaning in a formula{hint}", first.escape_debug());
            return Err(FormulaError::new(message, start..start + length));
        }
        start += length;
    }
    tokens.push((Token::End, start..start));
    Ok(tokens)
}

fn number_length(text: &str) -> usize {
    let after_mantissa =
        text.trim_start_matches(|letter: char| letter.is_ascii_digit() || letter == '.');
    let after_exponent = after_mantissa
        .strip_prefix(['e', 'E'])
        .map(|rest| rest.strip_prefix(['+', '-', '−']).unwrap_or(rest))
        .filter(|rest| rest.starts_with(|letter: char| letter.is_ascii_digit()))
        .map(|rest| rest.trim_start_matches(|letter: char| letter.is_ascii_digit()));
    text.len() - after_exponent.unwrap_or(after_mantissa).len()
}
