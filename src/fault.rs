//! Bad input, on its way to the user.

use std::fmt;

/// Bad input: its place, its cause and, where one is known, its cure.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct InputError {
    /// The file at fault, if the input came from one.
    pub file: Option<String>,
    /// The line at fault, counted from 1.
    pub line: Option<u32>,
    /// What is wrong.
    pub cause: String,
    /// What to do about it.
    pub help: Option<String>,
}

impl InputError {
    /// One with no place.
    pub fn new(cause: impl Into<String>) -> Self {
        *Fault::new(cause).0
    }
}

impl std::error::Error for InputError {}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, self.line) {
            (Some(file), Some(line)) => write!(f, "{file}:{line}: ")?,
            (Some(file), None) => write!(f, "{file}: ")?,
            _ => {}
        }
        f.write_str(&self.cause)?;
        self.help
            .iter()
            .try_for_each(|help| write!(f, "\n  help: {help}"))
    }
}

/// An [`InputError`] on its way up: each caller adds what it knows of the place.
#[derive(Debug)]
pub(crate) struct Fault(pub Box<InputError>);

impl Fault {
    pub fn new(cause: impl Into<String>) -> Self {
        Self(Box::new(InputError {
            file: None,
            line: None,
            cause: cause.into(),
            help: None,
        }))
    }

    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.0.help = Some(help.into());
        self
    }

    /// Sets the line, unless a callee knew it better.
    pub fn near(mut self, line: u32) -> Self {
        self.0.line.get_or_insert(line);
        self
    }

    /// Sets the line of a text that was parsed apart from its file, such as a cell.
    pub fn on_line(mut self, line: u32) -> Self {
        self.0.line = Some(line);
        self
    }

    /// Sets the file, unless a callee knew it better.
    pub fn of_file(mut self, file: &str) -> Self {
        self.0.file.get_or_insert_with(|| file.into());
        self
    }

    pub fn without_line(mut self) -> Self {
        self.0.line = None;
        self
    }

    pub fn within(mut self, what: impl fmt::Display) -> Self {
        self.0.cause = format!("{what}: {}", self.0.cause);
        self
    }
}

/// The faults of many rows, so that one run names them all.
#[derive(Debug, Default)]
pub(crate) struct Faults {
    named: Vec<Fault>,
    count: usize,
}

impl Faults {
    /// Past this many, faults are only counted.
    const LIMIT: usize = 20;

    pub fn push(&mut self, fault: Fault) {
        self.count += 1;
        if self.named.len() < Self::LIMIT {
            self.named.push(fault);
        }
    }

    pub fn extend(&mut self, more: Self) {
        self.count += more.count - more.named.len();
        for fault in more.named {
            self.push(fault);
        }
    }

    pub fn map(self, change: impl FnMut(Fault) -> Fault) -> Self {
        Self {
            named: self.named.into_iter().map(change).collect(),
            ..self
        }
    }

    /// Places the faults in a file, in the order of their lines.
    pub fn of_file(mut self, file: &str) -> Self {
        self.named.sort_by_key(|fault| fault.0.line);
        self.map(|fault| fault.of_file(file))
    }

    pub fn into_result(self) -> Result<(), Self> {
        if self.count == 0 { Ok(()) } else { Err(self) }
    }

    /// One fault at the place of the first, with the others on further lines of its cause.
    pub fn merged(self) -> Fault {
        let unnamed = self.count - self.named.len();
        let mut named = self.named.into_iter();
        let mut first = named.next().unwrap_or_else(|| Fault::new("bad input"));
        if self.count == 1 {
            return first;
        }
        let mut lines: Vec<_> = first
            .0
            .help
            .take()
            .map(|help| format!("  help: {help}"))
            .into_iter()
            .collect();
        lines.extend(named.map(|fault| fault.0.to_string()));
        if unnamed > 0 {
            lines.push(format!("and {unnamed} more"));
        }
        first.0.cause = format!("{}\n{}", first.0.cause, lines.join("\n"));
        first
    }
}

impl From<Fault> for Faults {
    fn from(fault: Fault) -> Self {
        Self {
            named: vec![fault],
            count: 1,
        }
    }
}

/// A user's text, cut to a length that fits a message.
pub(crate) fn excerpt(text: &str) -> String {
    const LONGEST: usize = 160;
    let shown: String = text
        .chars()
        .take(LONGEST)
        .map(|c| if c.is_control() { ' ' } else { c })
        .collect();
    if text.chars().nth(LONGEST).is_some() {
        format!("`{shown}…`")
    } else {
        format!("`{shown}`")
    }
}

/// The few candidates nearest to a misspelt word, as a question.
pub(crate) fn suggest<'a>(word: &str, candidates: impl Iterator<Item = &'a str>) -> Option<String> {
    let word = word.to_lowercase();
    let mut near: Vec<_> = candidates
        .filter(|candidate| candidate.len().abs_diff(word.len()) <= 20)
        .map(|candidate| {
            (
                strsim::normalized_damerau_levenshtein(&word, &candidate.to_lowercase()),
                candidate,
            )
        })
        .filter(|(likeness, _)| *likeness >= 0.5)
        .collect();
    near.sort_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(b.1)));
    near.dedup();
    let names: Vec<_> = near
        .iter()
        .take(3)
        .map(|(_, name)| format!("`{name}`"))
        .collect();
    (!names.is_empty()).then(|| format!("did you mean {}?", names.join(" or ")))
}
