//! Takes statements out of the text of an OBO file, and leaves its other lines as they are.

use rustc_hash::{FxHashMap, FxHashSet};

use super::clause::{tag_and_rest, unescape};
use super::stanzas::{self, id_of, whole_lines};
use super::{DEFINITIONS, write};
use crate::error::Fault;
use crate::owl::vocab::obo;
use crate::owl::{Generated, Statement, Syntax};
use crate::syntax::{Purpose, block, functional};

/// Lines by their numbers, each with what is to take its place; None for nothing.
pub type Changes = FxHashMap<u32, Option<String>>;

pub fn apply(text: &str, changes: &Changes) -> String {
    let mut changed = String::with_capacity(text.len());
    for (number, line) in (1..).zip(whole_lines(text)) {
        match changes.get(&number) {
            None => changed += line,
            Some(None) => {}
            Some(Some(replacement)) => {
                let content = line.trim_end_matches(['\r', '\n']);
                changed.extend([replacement, &line[content.len()..]]);
            }
        }
    }
    changed
}

/// The lines of the stanzas and of the header that an earlier run made, unless they were edited.
pub fn generated_lines(text: &str, generated: Generated) -> Vec<u32> {
    if memchr::memmem::find(text.as_bytes(), generated.title.as_bytes()).is_none() {
        return Vec::new();
    }

    let lines: Vec<_> = whole_lines(text).map(str::trim).collect();
    let comment = write::stanza_comment(generated.title);
    let mut found = Vec::new();
    for (at, line) in lines.iter().enumerate() {
        if is_intact_block(line, generated) {
            found.push(at);
        } else if line.starts_with('[')
            && let Some(length) = generated_stanza(&lines[at + 1..], &comment, generated)
        {
            let follows_blank = at > 0 && lines[at - 1].is_empty();
            found.extend(at - usize::from(follows_blank)..=at + length);
        }
    }
    found.into_iter().map(|at| at as u32 + 1).collect()
}

fn is_intact_block(line: &str, generated: Generated) -> bool {
    let Some(rest) = line.strip_prefix(write::OWL_AXIOMS) else {
        return false;
    };
    let document = unescape(rest.trim_start_matches([':', ' ']));
    block::find_intact(&document, generated.title, Syntax::Functional).is_some_and(|block| {
        [&document[..block.start], &document[block.end..]] == write::envelope()
    })
}

/// The number of clauses in a stanza that has only a marked id and generated assertions.
fn generated_stanza(after_title: &[&str], comment: &str, generated: Generated) -> Option<usize> {
    let (id, rest) = after_title.split_first()?;
    if !id.starts_with("id:") || !id.ends_with(comment) {
        return None;
    }

    let is_generated = |line: &str| {
        let value = line.strip_prefix("property_value: ");
        let property = value.and_then(|value| value.split(' ').next());
        property.is_some_and(|property| generated.has_property(property))
    };
    let count = rest.iter().take_while(|line| is_generated(line)).count();
    let is_all = rest[count..]
        .iter()
        .take_while(|line| !line.starts_with('['))
        .all(|line| line.is_empty() || line.starts_with('!'));
    is_all.then_some(1 + count)
}

/// The changes that remove some of `statements`, which are all that the text states, as read.
pub fn removal(text: &str, statements: &[Statement], is_gone: &[bool]) -> Result<Changes, Fault> {
    let mut by_line = FxHashMap::default();
    let mut start = 0;
    for on_one_line in statements.chunk_by(|a, b| a.line == b.line) {
        let marks = &is_gone[start..start + on_one_line.len()];
        if marks.contains(&true) {
            by_line.insert(on_one_line[0].line, marks);
        }
        start += marks.len();
    }

    let mut changes = Changes::default();
    if by_line.is_empty() {
        return Ok(changes);
    }
    let mut has_definition = false;
    for (number, line) in (1..).zip(whole_lines(text)) {
        let Some(marks) = by_line.get(&number) else {
            continue;
        };
        let (tag, rest) = tag_and_rest(line.trim())?;
        has_definition |= is_defining(tag);
        let left = match tag {
            write::OWL_AXIOMS if marks.contains(&false) => Some(owl_axioms_without(rest, marks)?),
            _ => None,
        };
        changes.insert(number, left);
    }

    if has_definition {
        remove_whole_definitions(text, &mut changes)?;
    }
    Ok(changes)
}

fn is_defining(tag: &str) -> bool {
    DEFINITIONS.iter().any(|(defining, _)| *defining == tag)
}

fn owl_axioms_without(value: &str, is_gone: &[bool]) -> Result<String, Fault> {
    let document = unescape(value);
    let (_, layout) = functional::read(&document, obo::NS, Generated::default())?;

    let mut left = String::new();
    let mut copied = 0;
    for (span, &is_gone) in layout.gaps.windows(2).zip(is_gone) {
        if is_gone {
            left += &document[copied..span[0]];
            copied = span[1];
        }
    }
    left += &document[copied..];
    Ok(write::owl_axioms(&left))
}

/// A definition is on the line of its first clause, but may have more, even in other stanzas.
fn remove_whole_definitions(text: &str, changes: &mut Changes) -> Result<(), Fault> {
    let mut parts = Vec::new();
    for piece in stanzas::pieces(text) {
        let (_, stanzas) = piece.parse(Purpose::Reasoning(|_| false))?;
        for stanza in stanzas {
            let id = id_of(&stanza)?;
            let defining = stanza.clauses.iter().filter(|it| is_defining(it.tag));
            parts.extend(defining.map(|clause| ((id, clause.tag), clause.line)));
        }
    }

    let gone: FxHashSet<_> = parts
        .iter()
        .filter(|(_, line)| changes.contains_key(line))
        .map(|(definition, _)| *definition)
        .collect();
    for (definition, line) in parts {
        if gone.contains(&definition) {
            changes.insert(line, None);
        }
    }
    Ok(())
}

/// The text without some of `statements`, which are all that it states, as read.
pub fn without(text: &str, statements: &[Statement], is_gone: &[bool]) -> Result<String, Fault> {
    Ok(apply(text, &removal(text, statements, is_gone)?))
}
