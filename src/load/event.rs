//! Events: `and`, `or` and `not` over the ids of axioms.

use crate::error::{Fault, excerpt, suggest};
use crate::kb::{AxiomId, Event, Kb};
use crate::syntax::lexer::{Lexer, Token, unescape};

pub fn with_id(kb: &Kb, id: &str) -> Result<AxiomId, Fault> {
    kb.with_id(id).ok_or_else(|| {
        let help =
            suggest(id, kb.ids()).unwrap_or("give an axiom this id with ep:id, or in a table's id column".into());
        Fault::new(format!("unknown id {}", excerpt(id))).help(help)
    })
}

/// An event whose ids are not yet looked up.
pub fn parse<'a>(lexer: &mut Lexer<'a>) -> Result<Event<Token<'a>>, Fault> {
    joined(lexer, "or", Event::Or, |lexer| joined(lexer, "and", Event::And, primary))
}

fn joined<'a>(
    lexer: &mut Lexer<'a>,
    word: &str,
    join: fn(Vec<Event<Token<'a>>>) -> Event<Token<'a>>,
    operand: fn(&mut Lexer<'a>) -> Result<Event<Token<'a>>, Fault>,
) -> Result<Event<Token<'a>>, Fault> {
    let mut operands = vec![operand(lexer)?];
    while lexer.eat_word(word)? {
        operands.push(operand(lexer)?);
    }
    Ok(if operands.len() == 1 { operands.remove(0) } else { join(operands) })
}

fn primary<'a>(lexer: &mut Lexer<'a>) -> Result<Event<Token<'a>>, Fault> {
    lexer.descend()?;
    let event = if lexer.eat_word("not")? {
        Event::Not(Box::new(primary(lexer)?))
    } else if lexer.eat('(')? {
        let inside = parse(lexer)?;
        lexer.expect(')').map(|()| inside)?
    } else if matches!(lexer.token, Token::Word(_) | Token::Label(_)) {
        Event::Axiom(lexer.advance()?)
    } else {
        return Err(lexer.expected("an id"));
    };
    lexer.ascend();
    Ok(event)
}

pub fn resolve(event: &Event<Token>, kb: &Kb) -> Result<Event, Fault> {
    let all = |events: &[Event<Token>]| events.iter().map(|event| resolve(event, kb)).collect::<Result<_, _>>();
    Ok(match event {
        Event::Axiom(Token::Word(id)) => Event::Axiom(with_id(kb, id)?),
        Event::Axiom(Token::Label(id)) => Event::Axiom(with_id(kb, &unescape(id))?),
        Event::Axiom(other) => return Err(Fault::new(format!("expected an id, found {}", other.describe()))),
        Event::Not(event) => Event::Not(Box::new(resolve(event, kb)?)),
        Event::And(events) => Event::And(all(events)?),
        Event::Or(events) => Event::Or(all(events)?),
    })
}
