//! The steps of the solver that `--stats` counts, and that the property tests must reach.

macro_rules! counters {
    ($($counter:ident: $name:literal,)*) => {
        #[derive(Clone, Copy, Debug)]
        pub enum Counter {
            $($counter,)*
        }

        pub const COUNTERS: [&str; [$($name,)*].len()] = [$($name,)*];
    };
}

counters! {
    RepairedPackings: "repaired packings",
    CutPrograms: "programs over cuts",
    PricedCuts: "priced cuts",
    CutBranches: "branches in pricing cuts",
    Completions: "completions tried",
    Incomplete: "packings without a completion",
    Probes: "probes",
    IntegerPrograms: "programs in integers",
    IntegerPivots: "pivots in integers",
    LinearPrograms: "linear programs",
    Fits: "fitted distributions",
    FloatPivots: "float pivots",
    ExactPivots: "exact pivots",
    GreedyColumns: "greedy columns",
    ExactPricings: "exact pricings",
    SatCalls: "SAT calls",
}
