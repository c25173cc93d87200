//! Asks how likely John is to be suspected of dengue, and why. Run it with `cargo run --example dengue`.

use elprob::{KnowledgeBase, Reasoner};

fn main() -> elprob::Result<()> {
    let kb = KnowledgeBase::load(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/ontologies/dengue.ttl"
    ))?;
    let reasoner = Reasoner::new(&kb);
    let query = "john Type suspectOf some Dengue";

    let explanation = reasoner.explain(query)?;
    println!("P({query}) is in {}, because of", explanation.bounds);
    for cited in explanation
        .lower
        .constraints
        .iter()
        .chain(&explanation.lower.axioms)
    {
        println!("  {}", cited.label);
    }
    if let Some(bounds) = reasoner.bounds_given(query, "Ax1")? {
        println!("Given Ax1, it is in {bounds}");
    }
    Ok(())
}
