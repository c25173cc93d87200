//! Events: `and`, `or` and `not` over axioms, each named by its id or written out.

use crate::error::{Fault, excerpt, suggest};
use crate::kb::{AxiomId, Event, Kb};
use crate::syntax::lexer::{Lexer, Token, unescape};

/// An axiom as an event mentions it.
#[derive(Clone, Copy)]
pub enum Mention<'a> {
    /// A word, or a label between quotes.
    Id(Token<'a>),
    /// In Manchester or functional syntax.
    Written(&'a str),
}

type Parsed<'a> = Event<Mention<'a>>;

pub fn with_id(kb: &Kb, id: &str) -> Result<AxiomId, Fault> {
    kb.with_id(id).ok_or_else(|| {
        let help = suggest(id, kb.ids())
            .unwrap_or("give an axiom this id with ep:id, or in a table's id column".into());
        Fault::new(format!("unknown id {}", excerpt(id))).help(help)
    })
}

pub fn with_id_token(kb: &Kb, id: Token) -> Result<AxiomId, Fault> {
    match id {
        Token::Word(id) => with_id(kb, id),
        Token::Label(id) => with_id(kb, &unescape(id)),
        other => Err(Fault::new(format!(
            "expected an id, found {}",
            other.describe()
        ))),
    }
}

/// Reads events from a text. It looks no name up,
/// so the shape alone tells an event from a class expression.
pub struct Reader<'a> {
    text: &'a str,
    pub lexer: Lexer<'a>,
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a str) -> Result<Self, Fault> {
        Ok(Self {
            text,
            lexer: Lexer::new(text)?,
        })
    }

    fn is_at_end(&self) -> bool {
        matches!(self.lexer.token, Token::End | Token::Sign(')' | '|'))
    }

    /// All up to a closing bracket, a `|` or the end: an event if it has that shape,
    /// and else one axiom.
    pub fn event(&mut self) -> Result<Parsed<'a>, Fault> {
        if self.is_at_end() {
            return Err(self.lexer.expected("an id or an axiom"));
        }
        let start = self.lexer.clone();
        let conjunction = |reader: &mut Self| reader.joined("and", Event::And, Self::operand);
        if let Some(event) = self
            .joined("or", Event::Or, conjunction)?
            .filter(|_| self.is_at_end())
        {
            return Ok(event);
        }
        self.lexer = start;
        let from = self.lexer.start;
        while !self.is_at_end() {
            self.skip()?;
        }
        Ok(self.written(from))
    }

    fn written(&self, from: usize) -> Parsed<'a> {
        Event::Axiom(Mention::Written(&self.text[from..self.lexer.consumed]))
    }

    /// Consumes a token, and with an opening bracket all up to the one that closes it.
    fn skip(&mut self) -> Result<(), Fault> {
        let mut depth = 0;
        loop {
            match self.lexer.token {
                Token::Sign('(') => depth += 1,
                Token::Sign(')') => depth -= 1,
                Token::End => return Err(self.lexer.expected("`)`")),
                _ => {}
            }
            self.lexer.advance()?;
            if depth == 0 {
                return Ok(());
            }
        }
    }

    fn joined(
        &mut self,
        word: &str,
        join: fn(Vec<Parsed<'a>>) -> Parsed<'a>,
        operand: fn(&mut Self) -> Result<Option<Parsed<'a>>, Fault>,
    ) -> Result<Option<Parsed<'a>>, Fault> {
        let mut operands = Vec::new();
        while operands.is_empty() || self.lexer.eat_word(word)? {
            let Some(operand) = operand(self)? else {
                return Ok(None);
            };
            operands.push(operand);
        }
        Ok(Some(if operands.len() == 1 {
            operands.remove(0)
        } else {
            join(operands)
        }))
    }

    fn operand(&mut self) -> Result<Option<Parsed<'a>>, Fault> {
        self.lexer.descend()?;
        let event = if self.lexer.eat_word("not")? {
            self.operand()?.map(|event| Event::Not(Box::new(event)))
        } else if self.lexer.eat('(')? {
            let inside = self.event()?;
            self.lexer.expect(')')?;
            Some(inside)
        } else if matches!(self.lexer.token, Token::Word(_))
            && self.lexer.peek() == Token::Sign('(')
        {
            // Functional syntax brings its own brackets.
            let from = self.lexer.start;
            self.skip()?;
            self.skip()?;
            Some(self.written(from))
        } else if matches!(self.lexer.token, Token::Word(_) | Token::Label(_)) {
            Some(Event::Axiom(Mention::Id(self.lexer.advance()?)))
        } else {
            None
        };
        self.lexer.ascend();
        Ok(event)
    }
}
