//! The annotation properties that bear on probabilities: ours, and those of other tools.

use crate::error::{Fault, suggest};
use crate::owl::vocab::{EP_INPUT, EP_MARKS, EP_ROW_DETAILS, EP_ROWS, ep};

/// What an annotation says about its axiom.
#[derive(Clone, Copy, PartialEq)]
pub enum Meaning {
    Probability,
    Minimum,
    Maximum,
    /// The chance that the axiom is included. It may hold otherwise too, so this is a minimum.
    Disponte,
    /// A property that `--probability-property` named.
    Foreign,
    Id,
}

impl Meaning {
    pub fn of(property: &str) -> Option<Self> {
        match property {
            ep::PROBABILITY => Some(Self::Probability),
            ep::MIN_PROBABILITY => Some(Self::Minimum),
            ep::MAX_PROBABILITY => Some(Self::Maximum),
            ep::ID => Some(Self::Id),
            _ => is_disponte(property).then_some(Self::Disponte),
        }
    }
}

/// DISPONTE's property has moved among the sites of the University of Ferrara, and was first named
/// after its reasoner, BUNDLE.
fn is_disponte(property: &str) -> bool {
    let Some(namespace) = property.strip_suffix("probability") else {
        return false;
    };
    let namespace = namespace
        .trim_end_matches(['#', '/', ':'])
        .to_ascii_lowercase();
    namespace.ends_with("disponte")
        || namespace.contains("unife.it/") && namespace.ends_with("/bundle")
}

/// The local names of all our properties.
pub fn our_names() -> impl Iterator<Item = &'static str> {
    let all = EP_INPUT
        .iter()
        .chain(&EP_ROWS)
        .chain(&EP_ROW_DETAILS)
        .chain(&EP_MARKS);
    all.map(|property| &property[ep::NS.len()..])
}

/// Refuses a property in or near our namespace that we do not define:
/// it would silently leave an axiom certain.
pub fn check_spelling(property: &str) -> Result<(), Fault> {
    if !property.contains("w3id.org/elprob") {
        return Ok(());
    }
    let Some(local) = property.strip_prefix(ep::NS) else {
        let help = format!("the namespace of ep: is <{}>", ep::NS);
        return Err(Fault::new(format!("unknown property <{property}>")).help(help));
    };
    if our_names().any(|known| known == local) {
        return Ok(());
    }
    let usual = "use ep:probability, ep:minProbability, ep:maxProbability, ep:id or ep:constraint";
    Err(Fault::new(format!("unknown property ep:{local}"))
        .help(suggest(local, our_names()).unwrap_or(usual.into())))
}
