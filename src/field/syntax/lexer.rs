//! Splits an expression into tokens.

use super::ExprError;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Token<'a> {
    Number(f64),
    Text(&'a str),
    Name(&'a str),
    /// An operator, a bracket, a comma, or one of the words `and`, `or` and `not`.
    Symbol(&'a str),
    End,
}

const SYMBOLS: [&str; 14] = ["<=", ">=", "<", ">", "+", "-", "*", "/", "^", "(", ")", "[", "]", ","];
const WORDS: [&str; 3] = ["and", "or", "not"];

/// What people bring from other languages and from typeset formulas.
const NEAR_MISSES: [(&str, &str); 13] = [
    ("**", "write `^` for a power"),
    ("&", "write `and`"),
    ("|", "write `or`, or `abs(…)` for a magnitude"),
    ("!", "write `not`"),
    ("=", "a comparison is one of `<`, `<=`, `>` and `>=`"),
    ("%", "write `mod(a, b)` for a remainder, or a fraction such as 0.25 for a percentage"),
    ("≤", "write `<=`"),
    ("≥", "write `>=`"),
    ("−", "write the plain minus sign `-`"),
    ("×", "write `*`"),
    ("·", "write `*`"),
    ("°", "write `* deg`"),
    (";", "separate arguments with `,`"),
];

/// The tokens with their byte offsets, ending in [`Token::End`].
pub(super) fn tokenize(text: &str) -> Result<Vec<(Token<'_>, usize)>, ExprError> {
    let mut tokens = Vec::new();
    let mut rest = text.trim_start();
    while !rest.is_empty() {
        let offset = text.len() - rest.len();
        let (token, length) = next_token(rest).map_err(|message| ExprError::new(offset, message))?;
        tokens.push((token, offset));
        rest = rest[length..].trim_start();
    }
    tokens.push((Token::End, text.trim_end().len()));
    Ok(tokens)
}

fn next_token(text: &str) -> Result<(Token<'_>, usize), String> {
    let first = text.chars().next().unwrap_or_default();
    if let Some((found, advice)) = NEAR_MISSES.iter().find(|(found, _)| text.starts_with(found)) {
        Err(format!("`{found}` is not an operator: {advice}"))
    } else if let Some(symbol) = SYMBOLS.iter().find(|symbol| text.starts_with(**symbol)) {
        Ok((Token::Symbol(symbol), symbol.len()))
    } else if first.is_ascii_digit() || first == '.' {
        number(text)
    } else if first.is_alphabetic() || first == '_' {
        let word = &text[..run_length(text, |c| c.is_alphabetic() || c.is_ascii_digit() || c == '_')];
        Ok((if WORDS.contains(&word) { Token::Symbol(word) } else { Token::Name(word) }, word.len()))
    } else if first == '\'' || first == '"' {
        let length = text[1..].find(first).ok_or("this text has no closing quote")?;
        Ok((Token::Text(&text[1..=length]), length + 2))
    } else {
        Err(format!("unexpected character `{}`", first.escape_debug()))
    }
}

fn run_length(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.find(|c| !belongs(c)).unwrap_or(text.len())
}

fn number(text: &str) -> Result<(Token<'_>, usize), String> {
    let mut length = run_length(text, |c| c.is_ascii_digit() || c == '.');
    if let Some(exponent) = text[length..].strip_prefix(['e', 'E']) {
        let digits = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
        let digit_count = run_length(digits, |c| c.is_ascii_digit());
        if digit_count > 0 {
            length = text.len() - digits.len() + digit_count;
        }
    }
    let written = &text[..length];
    match written.parse::<f64>() {
        Ok(value) if value.is_finite() => Ok((Token::Number(value), length)),
        Ok(_) => Err(format!("`{written}` is too large a number")),
        Err(_) => Err(format!("`{written}` is not a number")),
    }
}
