//! SSSOM mapping sets, whose `confidence` is the probability of the mapping.

use super::sheet::Sheet;
use super::{Table, triples};
use crate::error::{Fault, excerpt};
use crate::kb::{Constraint, Ratio, Standing};
use crate::owl::Construct::{Class, NamedIndividual, ObjectProperty};
use crate::owl::vocab::{owl, rdfs, skos};
use crate::owl::{Prefixes, Statement};
use crate::syntax::lexer::Token;
use crate::syntax::parser::Scope;

/// Adds the `curie_map` of the YAML that stands in comments above the table.
fn read_curie_map(preamble: &str, prefixes: &mut Prefixes) {
    // A spreadsheet may have quoted each line, and padded it with delimiters.
    let lines = preamble.lines().filter_map(|line| line.trim_start_matches('"').strip_prefix('#'));
    let lines =
        lines.map(|line| line.trim_end_matches([',', ';', '\t', ' ', '"'])).filter(|line| !line.trim().is_empty());
    let indent = |line: &str| line.len() - line.trim_start().len();
    let mut lines = lines.skip_while(|line| !line.trim_start().starts_with("curie_map:"));
    let Some(title) = lines.next() else { return };
    let inline = title.split_once('{').map_or("", |(_, entries)| entries.trim_end_matches('}')).split(',');
    for entry in inline.chain(lines.take_while(|line| indent(line) > indent(title))) {
        if let Some((prefix, namespace)) = entry.split_once(':') {
            let [prefix, namespace] =
                [prefix, namespace].map(|text| text.split_whitespace().next().unwrap_or("").trim_matches(['"', '\'']));
            prefixes.insert(prefix, namespace);
        }
    }
}

impl Table<'_> {
    pub(super) fn read_sssom(&mut self, sheet: &Sheet) -> Result<(), Fault> {
        let mut prefixes = self.vocabulary.prefixes.clone();
        read_curie_map(sheet.preamble, &mut prefixes);
        let column = |name| sheet.column(&[name]);
        let ids = [column("subject_id")?, column("predicate_id")?, column("object_id")?];
        let (confidence, modifier) = (column("confidence")?, column("predicate_modifier")?);
        sheet.rows(|row| {
            let expand = |column| {
                let id = row.cell(column).trim_matches(['<', '>']);
                prefixes.expand_by_custom(id).ok_or_else(|| Fault::new(format!("{} is not a CURIE", excerpt(id))))
            };
            if ids.iter().any(|&column| row.cell(column) == "sssom:NoTermFound") {
                self.leave_out("that map to no term");
                return Ok(());
            }
            let (subject, predicate, object) = (expand(ids[0])?, expand(ids[1])?, expand(ids[2])?);
            let (mut subject, mut object) = (Token::Iri(&subject), Token::Iri(&object));
            let Some(mut probability) = row.probability(confidence)? else {
                self.leave_out("without a confidence");
                return Ok(());
            };
            if predicate == skos::NARROW_MATCH {
                (subject, object) = (object, subject);
            }
            let mut lookup = self.lookup();
            let kind = [Class, ObjectProperty, NamedIndividual]
                .into_iter()
                .find(|&kind| lookup.is(subject, kind) || lookup.is(object, kind));
            let meant = match (&*predicate, kind) {
                (skos::EXACT_MATCH, Some(ObjectProperty)) => owl::EQUIVALENT_PROPERTY,
                (skos::EXACT_MATCH, Some(NamedIndividual)) => owl::SAME_AS,
                (skos::EXACT_MATCH, _) => owl::EQUIVALENT_CLASS,
                (skos::BROAD_MATCH | skos::NARROW_MATCH, Some(ObjectProperty)) => rdfs::SUB_PROPERTY_OF,
                (skos::BROAD_MATCH | skos::NARROW_MATCH, _) => rdfs::SUB_CLASS_OF,
                (other, _) => other,
            };
            let Some(axiom) = triples::built_in(subject, meant, object, &mut lookup).transpose()? else {
                self.leave_out(&format!("with {}, which states no axiom", excerpt(row.cell(ids[1]))));
                return Ok(());
            };
            match row.cell(modifier) {
                "" => {}
                not if not.eq_ignore_ascii_case("not") => probability = Ratio::ONE - probability,
                other => return Err(Fault::new(format!("unknown predicate_modifier {}", excerpt(other)))),
            }
            let origin = self.origin(row.line);
            let axiom =
                self.builder
                    .add_axiom(&Statement::new(axiom, Vec::new(), row.line), Standing::Uncertain, &|_| origin)?;
            self.builder.kb.constraints.push(Constraint::interval(
                axiom,
                Some(probability.clone()),
                Some(probability),
                origin,
            ));
            Ok(())
        })
    }
}
