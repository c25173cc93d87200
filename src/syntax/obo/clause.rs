//! One line of an OBO file: `tag: value [xrefs] {qualifiers} ! comment`.

use std::borrow::Cow;

use crate::error::{Fault, excerpt};

pub struct Clause<'a> {
    pub tag: &'a str,
    /// With its escapes, and without its qualifiers and comment.
    pub value: &'a str,
    pub qualifiers: Vec<(&'a str, Cow<'a, str>)>,
    pub line: u32,
}

/// Tags whose value is free text, in which a quote means nothing.
const FREE_TEXT: [&str; 4] = ["name", "comment", "remark", "created_by"];

/// The offsets of the bytes that are neither escaped nor, if `heed_quotes`, quoted.
fn unescaped(text: &str, heed_quotes: bool) -> impl Iterator<Item = (usize, u8)> {
    let (mut is_escaped, mut is_quoted) = (false, false);
    text.bytes().enumerate().filter(move |&(_, byte)| {
        let was_escaped = std::mem::replace(&mut is_escaped, false);
        is_escaped = !was_escaped && byte == b'\\';
        is_quoted ^= heed_quotes && !was_escaped && byte == b'"';
        !was_escaped && !is_quoted
    })
}

pub fn unescape(text: &str) -> Cow<'_, str> {
    if !text.contains('\\') {
        return text.into();
    }
    let mut chars = text.chars();
    let next = || match chars.next()? {
        '\\' => chars.next().map(|c| match c {
            'n' => '\n',
            't' => '\t',
            'W' => ' ',
            other => other,
        }),
        plain => Some(plain),
    };
    std::iter::from_fn(next).collect::<String>().into()
}

/// Splits a value at each `separator` outside quotes.
pub fn split(text: &str, separator: u8) -> Vec<&str> {
    let ends = unescaped(text, true).filter(|&(_, byte)| byte == separator).map(|(at, _)| at).chain([text.len()]);
    let mut start = 0;
    ends.map(|end| text[std::mem::replace(&mut start, end + 1)..end].trim()).filter(|piece| !piece.is_empty()).collect()
}

/// The quoted string at the start of `text`, and what follows it.
pub fn quoted(text: &str) -> Option<(Cow<'_, str>, &str)> {
    let inside = text.strip_prefix('"')?;
    let (end, _) = unescaped(inside, false).find(|&(_, byte)| byte == b'"')?;
    Some((unescape(&inside[..end]), inside[end + 1..].trim()))
}

impl<'a> Clause<'a> {
    pub fn parse(text: &'a str, line: u32) -> Result<Self, Fault> {
        let no_tag = || Fault::new(format!("expected `tag: value`, found {}", excerpt(text))).near(line);
        let (tag, mut value) = text.split_once(':').filter(|(tag, _)| !tag.contains(' ')).ok_or_else(no_tag)?;
        let mut qualifiers = Vec::new();
        if memchr::memchr2(b'!', b'{', value.as_bytes()).is_some() {
            let is_free = FREE_TEXT.contains(&tag);
            let is_comment = |&(at, byte): &(usize, u8)| byte == b'!' && value[..at].ends_with([' ', '\t']);
            value = value[..unescaped(value, !is_free).find(is_comment).map_or(value.len(), |(at, _)| at)].trim_end();
            let brace = unescaped(value, !is_free).filter(|&(_, byte)| byte == b'{').last().map(|(at, _)| at);
            match brace.and_then(|at| Some((at, qualifier_list(value[at + 1..].strip_suffix('}')?)?))) {
                Some((at, found)) => (value, qualifiers) = (&value[..at], found),
                // Elsewhere a brace may be plain text. Here it may hide a probability.
                None if brace.is_some()
                    && !is_free
                    && !value.contains('[')
                    && !matches!(tag, "xref" | "property_value") =>
                {
                    return Err(Fault::new("broken qualifiers").help("write {name=\"value\", …}").near(line));
                }
                None => {}
            }
        }
        Ok(Self { tag, value: value.trim(), qualifiers, line })
    }

    pub fn qualifier(&self, name: &str) -> Option<&str> {
        self.qualifiers.iter().find(|(key, _)| *key == name).map(|(_, value)| &**value)
    }
}

fn qualifier_list(text: &str) -> Option<Vec<(&str, Cow<'_, str>)>> {
    let qualifier = |text| {
        let (key, value) = str::split_once(text, '=')?;
        Some((key.trim(), quoted(value.trim()).map_or(value.trim().into(), |(text, _)| text)))
    };
    split(text, b',').into_iter().map(qualifier).collect()
}
