//! One axiom on a line, as Protégé shows it: `A SubClassOf r some B`, `a Type B`, `a r b`, `Transitive: r`.

use crate::error::Fault;
use crate::owl::Construct::*;
use crate::owl::mapping::{BINARY_AXIOMS, CHARACTERISTICS, SET_AXIOMS};
use crate::owl::{Construct, Slot, Term};
use crate::syntax::lexer::{Lexer, Token};
use crate::syntax::parser::{Parser, Scope};

fn is_word(token: Token, keyword: &str) -> bool {
    matches!(token, Token::Word(word) if word.trim_end_matches(':').eq_ignore_ascii_case(keyword))
}

impl<S: Scope> Parser<'_, S> {
    pub fn manchester_axiom(&mut self) -> Result<Term, Fault> {
        let first = self.lexer.token;
        if matches!(first, Token::Word(word) if word.ends_with(':')) {
            if let Some(&(construct, ..)) = CHARACTERISTICS
                .iter()
                .find(|(.., word)| is_word(first, word))
            {
                self.lexer.advance()?;
                let property = self.operand(Slot::ObjectProperty)?;
                return self.checked(construct, vec![property]);
            }
            if let Some(construct) = self.open_set_axiom()? {
                return self.set_axiom(construct);
            }
        }
        let mut ahead = self.lexer.clone();
        // The first token is a name, even if it is spelt like a keyword. So is any word that follows these.
        let takes_name = |token| {
            matches!(token, Token::Sign('(' | '{' | ','))
                || ["some", "only", "value", "and", "or", "that", "o"]
                    .iter()
                    .any(|word| is_word(token, word))
        };
        let mut is_name = true;
        for position in 1.. {
            let is_operator = is_name && self.is_operator_at(&ahead);
            let (before, keyword) = (ahead.advance()?, ahead.token);
            if keyword == Token::End {
                break;
            }
            is_name = is_operator || takes_name(before) && (!is_name || !before.is_name());
            if is_name {
                continue;
            }
            if position == 1 && (is_word(keyword, "Type") || is_word(keyword, "Types")) {
                let (individual, class) = self.infix(keyword, Slot::Individual, Slot::Class)?;
                return self.checked(ClassAssertion, vec![class, individual]);
            }
            let fitting: Vec<_> = BINARY_AXIOMS
                .iter()
                .filter(|(.., word)| is_word(keyword, word))
                .map(|row| row.0)
                .collect();
            if let Some(&usual) = fitting.first() {
                let construct = if position == 1 {
                    self.suited_to(first, &fitting).unwrap_or(usual)
                } else {
                    usual
                };
                let [left, right] =
                    [0, 1].map(|position| construct.slot(position).unwrap_or(Slot::Class));
                let (left, right) = self.infix(keyword, left, right)?;
                return self.checked(construct, vec![left, right]);
            }
        }
        self.assertion()
    }

    fn is_operator_at(&mut self, lexer: &Lexer) -> bool {
        let mut there = Parser {
            lexer: lexer.clone(),
            scope: &mut *self.scope,
        };
        there.at_operator("not") || there.at_operator("inverse")
    }

    /// The construct whose first argument can be this name.
    fn suited_to(&mut self, name: Token, constructs: &[Construct]) -> Option<Construct> {
        let kind = |construct: Construct| construct.slot(0).and_then(Slot::entity);
        constructs
            .iter()
            .copied()
            .find(|&construct| kind(construct).is_some_and(|kind| self.scope.is(name, kind)))
    }

    fn infix(&mut self, keyword: Token, left: Slot, right: Slot) -> Result<(Term, Term), Fault> {
        let left = if left == Slot::SubProperty {
            self.chain()?
        } else {
            self.operand(left)?
        };
        if self.lexer.token != keyword {
            return Err(self.lexer.expected(&keyword.describe()));
        }
        self.lexer.advance()?;
        Ok((left, self.operand(right)?))
    }

    /// `a r b`, or `not (a r b)`.
    fn assertion(&mut self) -> Result<Term, Fault> {
        let is_negative = self.eat_operator("not")?;
        let is_bracketed = self.lexer.eat('(')?;
        let mut ahead = self.lexer.clone();
        let names = std::iter::from_fn(|| {
            ahead
                .advance()
                .ok()
                .filter(|token| !matches!(token, Token::End | Token::Sign(_)))
        });
        // A bare word that is no known property is more likely a misspelt keyword.
        let property = self.lexer.peek();
        let is_bare =
            matches!(property, Token::Word(word) if !word.contains(':') && word != "inverse");
        let is_unknown = is_bare
            && ![ObjectProperty, DataProperty]
                .iter()
                .any(|&kind| self.scope.is(property, kind));
        if is_unknown || !(3..=4).contains(&names.count()) {
            let help = "write `A SubClassOf r some B`, `a Type B`, `a r b`, functional syntax, or the id of an axiom";
            let why = if is_unknown {
                format!(
                    ": {} is neither a keyword nor a known property",
                    property.describe()
                )
            } else {
                String::new()
            };
            return Err(Fault::new(format!("this is not an axiom{why}")).help(help));
        }
        let subject = self.operand(Slot::Individual)?;
        let fact = self.fact(subject, is_negative)?;
        if is_bracketed {
            self.lexer.expect(')')?;
        }
        Ok(fact)
    }

    /// A property and its value.
    pub fn fact(&mut self, subject: Term, is_negative: bool) -> Result<Term, Fault> {
        let (slots, constructs) = if self.at_data_property(1) {
            (
                [Slot::DataProperty, Slot::Literal],
                [DataPropertyAssertion, NegativeDataPropertyAssertion],
            )
        } else {
            (
                [Slot::ObjectProperty, Slot::Individual],
                [ObjectPropertyAssertion, NegativeObjectPropertyAssertion],
            )
        };
        let arguments = vec![self.operand(slots[0])?, subject, self.operand(slots[1])?];
        self.checked(constructs[usize::from(is_negative)], arguments)
    }

    /// Consumes a keyword such as `DisjointClasses:`.
    pub fn open_set_axiom(&mut self) -> Result<Option<Construct>, Fault> {
        let found = SET_AXIOMS
            .iter()
            .find(|(_, word)| is_word(self.lexer.token, word));
        found
            .map(|&(construct, _)| self.lexer.advance().map(|_| construct))
            .transpose()
    }

    pub fn set_axiom(&mut self, construct: Construct) -> Result<Term, Fault> {
        let construct = match construct {
            EquivalentObjectProperties if self.scope.is(self.lexer.token, DataProperty) => {
                EquivalentDataProperties
            }
            DisjointObjectProperties if self.scope.is(self.lexer.token, DataProperty) => {
                DisjointDataProperties
            }
            _ => construct,
        };
        let members = self.operands(construct.slot(0).unwrap_or(Slot::Class))?;
        self.checked(construct, members)
    }
}
