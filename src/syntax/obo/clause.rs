//! One line of an OBO file: `tag: value [xrefs] {qualifiers} ! comment`.

use std::borrow::Cow;

use smallvec::SmallVec;

use crate::error::{Fault, excerpt};

pub type Qualifiers<'a> = Vec<(&'a str, Cow<'a, str>)>;

pub struct Clause<'a> {
    pub tag: &'a str,
    /// With its escapes, and without its qualifiers and comment.
    pub value: &'a str,
    pub qualifiers: Qualifiers<'a>,
    pub line: u32,
}

/// What a tag's value is made of, which tells where it ends.
#[derive(Clone, Copy, PartialEq)]
enum Form {
    /// A brace can only open qualifiers.
    Ids,
    /// Words, quoted texts and lists of xrefs.
    Parts,
    /// A quote means nothing, and a brace may be plain text.
    Text,
}

fn form(tag: &str) -> Form {
    match tag {
        "id"
        | "is_a"
        | "relationship"
        | "intersection_of"
        | "union_of"
        | "equivalent_to"
        | "disjoint_from"
        | "instance_of"
        | "domain"
        | "range"
        | "inverse_of"
        | "transitive_over"
        | "holds_over_chain"
        | "equivalent_to_chain" => Form::Ids,
        "def"
        | "xref"
        | "property_value"
        | "subsetdef"
        | "synonymtypedef"
        | "idspace"
        | "expand_expression_to"
        | "expand_assertion_to" => Form::Parts,
        _ if tag.ends_with("synonym") => Form::Parts,
        _ if tag.starts_with("is_") => Form::Ids,
        _ => Form::Text,
    }
}

/// The offsets of the bytes that are not escaped.
fn unescaped(text: &str) -> impl Iterator<Item = (usize, u8)> {
    let mut is_escaped = false;
    text.bytes().enumerate().filter(move |&(_, byte)| {
        let was_escaped = std::mem::replace(&mut is_escaped, false);
        is_escaped = !was_escaped && byte == b'\\';
        !was_escaped
    })
}

/// The offsets of the bytes that are neither escaped nor quoted.
pub fn unquoted(text: &str) -> impl Iterator<Item = (usize, u8)> {
    let mut is_quoted = false;
    unescaped(text).filter(move |&(_, byte)| {
        is_quoted ^= byte == b'"';
        !is_quoted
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

/// Splits a value at white space outside quotes.
pub fn words(text: &str) -> SmallVec<[&str; 2]> {
    let ends = unquoted(text)
        .filter(|&(_, byte)| byte.is_ascii_whitespace())
        .map(|(at, _)| at)
        .chain([text.len()]);
    let mut start = 0;
    ends.map(|end| text[std::mem::replace(&mut start, end + 1)..end].trim())
        .filter(|word| !word.is_empty())
        .collect()
}

/// The quoted string at the start of `text`, and what follows it.
pub fn quoted(text: &str) -> Option<(Cow<'_, str>, &str)> {
    let inside = text.strip_prefix('"')?;
    let (end, _) = unescaped(inside).find(|&(_, byte)| byte == b'"')?;
    Some((unescape(&inside[..end]), inside[end + 1..].trim()))
}

/// A line's tag, by its name in OBO 1.4, and the rest of the line.
pub fn tag_and_rest(text: &str) -> Result<(&str, &str), Fault> {
    let no_tag = || Fault::new(format!("expected `tag: value`, found {}", excerpt(text)));
    let colon = text
        .bytes()
        .position(|byte| b": \t".contains(&byte))
        .filter(|&at| text.as_bytes()[at] == b':');
    let (tag, rest) = colon
        .map(|at| (&text[..at], &text[at + 1..]))
        .ok_or_else(no_tag)?;

    let tag = match tag {
        "xref_analog" | "xref_unknown" => "xref",
        "inverse_of_on_instance_level" => "inverse_of",
        "instance_level_is_transitive" => "is_transitive",
        _ => tag,
    };
    Ok((tag, rest.trim()))
}

impl<'a> Clause<'a> {
    pub fn parse(tag: &'a str, rest: &'a str, line: u32) -> Result<Self, Fault> {
        let clause = |end: usize, qualifiers| {
            Ok(Self {
                tag,
                value: rest[..end].trim_end(),
                qualifiers,
                line,
            })
        };
        if rest.ends_with('\\') && form(tag) == Form::Ids && !rest.contains('!') {
            return Err(
                Fault::new("the line ends in a backslash").help("write a clause on one line")
            );
        }
        if tag == "owl-axioms" || memchr::memchr2(b'!', b'{', rest.as_bytes()).is_none() {
            return clause(rest.len(), Vec::new());
        }

        let form = form(tag);
        let mut is_quoted = false;
        let mut is_listed = false;
        let has_list = form == Form::Parts && rest.starts_with('"');
        for (at, byte) in unescaped(rest) {
            match byte {
                b'"' if form == Form::Parts => is_quoted ^= true,
                _ if is_quoted => {}
                b'[' | b']' if has_list => is_listed = byte == b'[',
                _ if is_listed => {}
                b'!' => return clause(at, Vec::new()),
                b'{' => match trailing_qualifiers(&rest[at..]) {
                    Some(qualifiers) => return clause(at, qualifiers),
                    // Taken for text, they would be lost in silence.
                    None if form == Form::Ids
                        || form == Form::Parts && rest[at..].contains("=\"") =>
                    {
                        return Err(broken_qualifiers());
                    }
                    None => {}
                },
                _ => {}
            }
        }
        clause(rest.len(), Vec::new())
    }

    pub fn qualifier(&self, name: &str) -> Option<&str> {
        self.qualifiers
            .iter()
            .find(|(key, _)| *key == name)
            .map(|(_, value)| &**value)
    }

    pub fn truth(&self) -> Result<bool, Fault> {
        let not_boolean =
            |_| Fault::new(format!("{} needs true or false", self.tag)).near(self.line);
        self.value.to_ascii_lowercase().parse().map_err(not_boolean)
    }
}

pub fn broken_qualifiers() -> Fault {
    Fault::new("broken qualifiers")
        .help("write {name=\"value\", other=\"value\"}, with a comma between two")
}

/// The qualifiers of a text that holds nothing else but a comment.
pub fn trailing_qualifiers(mut text: &str) -> Option<Qualifiers<'_>> {
    let mut qualifiers = Vec::new();
    while let Some(inside) = text.strip_prefix('{') {
        text = inside.trim_start();
        while !text.starts_with('}') {
            let (key, value, rest) = qualifier(text)?;
            qualifiers.push((key, value));
            text = if rest.starts_with('}') {
                rest
            } else {
                rest.strip_prefix(',')?.trim_start()
            };
        }
        text = text[1..].trim_start();
    }
    (text.is_empty() || text.starts_with('!')).then_some(qualifiers)
}

/// The `key=value` at the start of `text`, and what follows it.
fn qualifier(text: &str) -> Option<(&str, Cow<'_, str>, &str)> {
    let (key, rest) = text.split_once('=')?;
    let key = key.trim_end();
    let rest = rest.trim_start();
    if key.is_empty() || key.contains(|c: char| c.is_whitespace() || "\",{}".contains(c)) {
        return None;
    }
    if let Some((value, rest)) = quoted(rest) {
        return Some((key, value, rest));
    }

    let (end, _) = unescaped(rest).find(|(_, byte)| b",}".contains(byte))?;
    let value = rest[..end].trim_end();
    let swallows_another =
        value.contains('"') || value.contains('=') && value.contains([' ', '\t', ';']);
    (!swallows_another).then(|| (key, unescape(value), &rest[end..]))
}
