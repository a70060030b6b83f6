//! Scans RON or JSON without parsing it.

use std::ops::Range;

/// Where each word, string and sign is. ASCII white space and comments are left out.
/// Outside strings, each byte that is not ASCII is a token.
pub(crate) fn tokens(text: &[u8]) -> impl Iterator<Item = Range<usize>> {
    let mut end = 0;
    std::iter::from_fn(move || {
        loop {
            let start = end + text.get(end..)?.iter().position(|byte| !byte.is_ascii_whitespace())?;
            let rest = &text[start..];
            if let Some(length) = comment_length(rest) {
                end = start + length;
            } else {
                end = text.len().min(start + token_length(rest));
                return Some(start..end);
            }
        }
    })
}

fn count_while(text: &[u8], wanted: impl Fn(u8) -> bool) -> usize {
    text.iter().take_while(|&&byte| wanted(byte)).count()
}

fn comment_length(text: &[u8]) -> Option<usize> {
    match text {
        // `#![` begins one of RON's attributes.
        [b'#', rest @ ..] if rest.trim_ascii_start().starts_with(b"![") => None,
        [b'/', b'/', ..] | [b'#', ..] => Some(count_while(text, |byte| !matches!(byte, b'\n' | b'\r'))),
        [b'/', b'*', ..] => Some(block_comment_length(text)),
        _ => None,
    }
}

/// RON's block comments nest.
fn block_comment_length(text: &[u8]) -> usize {
    let mut length = 2;
    let mut depth = 1;
    while depth > 0 && length < text.len() {
        let change = match text[length..] {
            [b'/', b'*', ..] => 1,
            [b'*', b'/', ..] => -1,
            _ => 0,
        };
        depth += change;
        length += if change == 0 { 1 } else { 2 };
    }
    length
}

/// A string that never closes may come out longer than the text.
fn token_length(text: &[u8]) -> usize {
    match text[0] {
        b'"' | b'\'' => string_length(text),
        first if first.is_ascii_alphanumeric() => raw_string_length(text).unwrap_or_else(|| name_length(text)),
        _ => 1,
    }
}

fn name_length(text: &[u8]) -> usize {
    let prefix = if text.starts_with(b"r#") { 2 } else { 0 };
    prefix + count_while(&text[prefix..], |byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

fn string_length(text: &[u8]) -> usize {
    let mut at = 1;
    while let Some(&byte) = text.get(at).filter(|&&byte| byte != text[0]) {
        at += if byte == b'\\' { 2 } else { 1 };
    }
    at + 1
}

/// Of `r"…"`, `r#"…"#` and so on.
fn raw_string_length(text: &[u8]) -> Option<usize> {
    let hashes_at = |at: usize| count_while(&text[at..], |byte| byte == b'#');
    if text[0] != b'r' {
        return None;
    }
    let hashes = hashes_at(1);
    if text.get(1 + hashes) != Some(&b'"') {
        return None;
    }
    let closing = (2 + hashes..text.len()).find(|&at| text[at] == b'"' && hashes_at(at + 1) >= hashes);
    Some(closing.unwrap_or(text.len()) + 1 + hashes)
}

#[cfg(test)]
mod tests {
    fn words(text: &str) -> Vec<&str> {
        super::tokens(text.as_bytes()).map(|token| &text[token]).collect()
    }

    #[test]
    fn brackets_in_comments_and_strings_are_no_tokens() {
        let text = r##"(a_1 /* ( /* ) */ [ */ "\"(" // ]
            r#"")"# rate)"##;
        assert_eq!(words(text), ["(", "a_1", r#""\"(""#, r##"r#"")"#"##, "rate", ")"]);
    }

    #[test]
    fn what_never_closes_ends_with_the_text() {
        assert_eq!(words("a /* ("), ["a"]);
        assert_eq!(words("a \"(\\"), ["a", "\"(\\"]);
        assert_eq!(words("a r#\"(\""), ["a", "r#\"(\""]);
    }
}
