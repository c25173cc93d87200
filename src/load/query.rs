//! A query: an id, an event over ids, or an axiom in functional or Manchester syntax.

use indexmap::IndexSet;

use super::event;
use super::language::Translator;
use super::vocabulary::{Lookup, Unknown, Vocabulary};
use crate::error::{Fault, excerpt};
use crate::kb::{Axiom, Event, Kb, Origin, Standing};
use crate::syntax::lexer::Lexer;

/// The event, and the IRIs in it that are new to the knowledge base.
pub fn parse(text: &str, kb: &mut Kb, vocabulary: &Vocabulary) -> Result<(Event, IndexSet<String>), Fault> {
    let mut fresh = IndexSet::new();
    let event = read(text.trim(), kb, vocabulary, &mut fresh);
    event
        .map(|event| (event, fresh))
        .map_err(|fault| fault.without_line().within(format!("in the query {}", excerpt(text))))
}

fn read(text: &str, kb: &mut Kb, vocabulary: &Vocabulary, fresh: &mut IndexSet<String>) -> Result<Event, Fault> {
    if let Some(axiom) = kb.with_id(text) {
        return Ok(Event::Axiom(axiom));
    }
    let mut lexer = Lexer::new(text)?;
    if let Ok(over_ids) = event::parse(&mut lexer)
        && lexer.expect_end().is_ok()
    {
        return event::resolve(&over_ids, kb);
    }
    let statement = Lookup { names: &kb.names, vocabulary, unknown: Unknown::Refuse, fresh }.axiom(text)?;
    let axiom = Translator { names: &mut kb.names, file: 0 }.axiom(statement.construct, &statement.arguments);
    if matches!(axiom, Axiom::Outside(_)) && kb.find(&axiom).is_none_or(|id| kb.standing(id) != Standing::Uncertain) {
        return Err(Fault::new("this axiom is outside the language").help("elprob reasons with OWL 2 EL on objects"));
    }
    Ok(Event::Axiom(kb.add(axiom, Standing::Query, Origin::default())))
}
