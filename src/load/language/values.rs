//! One spelling for each data value, by OWL 2's datatype map.
//!
//! There, integers and decimals are rationals, while floats and doubles are values of their own,
//! and so are the same instant in two time zones. A literal of an unknown type, or one that is ill
//! formed, is known by its spelling.

use std::fmt::Display;
use std::str::FromStr;

use oxsdatatypes::{Boolean, Date, DateTime, Double, Duration, Float, Time};

use crate::kb::number;
use crate::owl::Term;
use crate::owl::vocab::{owl, xsd};

/// The term with each literal in the one spelling of its value.
pub fn canonical(term: &Term) -> Term {
    match term {
        Term::Node(construct, arguments) => {
            Term::Node(*construct, arguments.iter().map(canonical).collect())
        }
        Term::Literal(literal) => match &literal.datatype {
            Some(datatype) => typed(&literal.text, datatype).unwrap_or_else(|| term.clone()),
            None => Term::tagged(&literal.text, &literal.language.to_ascii_lowercase()),
        },
        _ => term.clone(),
    }
}

fn typed(spelling: &str, datatype: &str) -> Option<Term> {
    let text = spelling.trim_ascii();
    if datatype == owl::RATIONAL {
        return rational(text, "/");
    }
    let (value, local) = match datatype.strip_prefix(xsd::NS)? {
        "decimal" => return rational(text, "."),
        "integer" | "long" | "int" | "short" | "byte" | "nonNegativeInteger"
        | "positiveInteger" | "nonPositiveInteger" | "negativeInteger" | "unsignedLong"
        | "unsignedInt" | "unsignedShort" | "unsignedByte" => return rational(text, ""),
        "string" | "normalizedString" | "token" | "language" | "Name" | "NCName" | "NMTOKEN" => {
            return Some(Term::string(spelling));
        }
        "boolean" => (respelt::<Boolean>(text)?, "boolean"),
        "float" => (respelt::<Float>(text)?, "float"),
        "double" => (respelt::<Double>(text)?, "double"),
        "dateTime" | "dateTimeStamp" => (respelt::<DateTime>(text)?, "dateTime"),
        "date" => (respelt::<Date>(text)?, "date"),
        "time" => (respelt::<Time>(text)?, "time"),
        "duration" | "dayTimeDuration" | "yearMonthDuration" => {
            (respelt::<Duration>(text)?, "duration")
        }
        "hexBinary" => (text.to_ascii_uppercase(), "hexBinary"),
        "base64Binary" => (text.split_ascii_whitespace().collect(), "base64Binary"),
        _ => return None,
    };
    Some(Term::typed(value, &[xsd::NS, local].concat()))
}

fn respelt<T: FromStr + Display>(text: &str) -> Option<String> {
    text.parse::<T>().ok().map(|value| value.to_string())
}

/// A number of any length, whose type allows digits, a sign and `separator`.
fn rational(text: &str, separator: &str) -> Option<Term> {
    let is_well_formed = text
        .chars()
        .all(|c| c.is_ascii_digit() || "+-".contains(c) || separator.contains(c));
    let value = number::parse(text).ok().filter(|_| is_well_formed)?;
    Some(Term::typed(
        format!("{}/{}", value.numerator(), value.denominator()),
        owl::RATIONAL,
    ))
}
