//! Keyword lines. Abaqus disregards letter case and blanks in them, and takes any clear abbreviation.

use super::origin::{Origin, Result};

/// The keywords that make the mesh and its sets, with their parameters. Those after the bar leave both as they are.
const KNOWN: [(&str, &str); 21] = [
    ("assembly", "| name"),
    ("elcopy", "elementshift oldset shiftnodes newset reflect |"),
    (
        "element",
        "type elset input | file offset solidelementnumbering",
    ),
    ("elgen", "elset | allnodes"),
    ("elset", "elset generate instance | internal unsorted"),
    ("endassembly", "|"),
    ("endinstance", "|"),
    ("endpart", "|"),
    ("include", "input |"),
    ("instance", "name part |"),
    (
        "ncopy",
        "changenumber oldset newset multiple shift reflect pole |",
    ),
    ("nfill", "nset bias singular twostep |"),
    ("ngen", "line nset system |"),
    ("nmap", "| nset type definition"),
    ("node", "nset input system |"),
    ("nset", "nset elset generate instance unsorted | internal"),
    ("parameter", "|"),
    ("part", "name |"),
    (
        "surface",
        "name type combine crop | internal trim property maxratio nooffset nothick scalethick filletradius regiontype",
    ),
    ("system", "|"),
    (
        "userelement",
        "type nodes coordinates | properties iproperties variables unsymm linear file format oldelement integration tensor",
    ),
];

/// With fewer letters, a word could stand for a keyword of Abaqus that is not known here.
const SHORTEST: usize = 3;

pub(super) struct Keyword {
    /// In full if it is known, in lower case and without blanks.
    pub name: String,
    /// As the file has it, for messages.
    pub written: String,
    parameters: Vec<(String, String)>,
    /// The parameters of a known keyword that mean nothing here.
    pub unknown: Vec<String>,
    pub origin: Origin,
}

/// A word as Abaqus compares it.
pub(super) fn plain(word: &str) -> String {
    let letters = word.chars().filter(|&it| !it.is_whitespace() && it != '"');
    letters.flat_map(char::to_lowercase).collect()
}

/// The words that a word may stand for: itself, or else those that start with it.
fn expansions<'a>(word: &str, words: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    let mut found: Vec<&str> = words
        .filter(|it| !word.is_empty() && it.starts_with(word))
        .collect();
    if found.contains(&word) {
        found.retain(|&it| it == word);
    }
    found
}

fn parameters_of(name: &str) -> Option<impl Iterator<Item = &'static str> + use<>> {
    let known = KNOWN.iter().find(|known| known.0 == name)?;
    Some(known.1.split([' ', '|']).filter(|it| !it.is_empty()))
}

impl Keyword {
    pub fn parse(line: &str, origin: Origin) -> Result<Self> {
        let mut fields = fields(line);
        let written = fields.next().unwrap_or_default();
        let mut keyword = Self {
            name: plain(&written[1..]),
            written: written
                .chars()
                .take(40)
                .flat_map(char::escape_debug)
                .collect(),
            parameters: Vec::new(),
            unknown: Vec::new(),
            origin,
        };
        // Some programs close their decks with a bare *End.
        if keyword.name.len() >= SHORTEST && keyword.name != "end" {
            let meant = keyword.expand(&keyword.name, KNOWN.iter().map(|known| known.0))?;
            keyword.name = meant.map_or(keyword.name, str::to_owned);
        }
        keyword.add_parameters(fields)?;
        Ok(keyword)
    }

    fn expand<'a>(
        &self,
        word: &str,
        words: impl Iterator<Item = &'a str>,
    ) -> Result<Option<&'a str>> {
        match expansions(word, words)[..] {
            [one, other, ..] => Err(self
                .origin
                .error(format!("{word:?} could be short for {one} or for {other}"))),
            ref found => Ok(found.first().copied()),
        }
    }

    pub fn add_parameters<'a>(&mut self, fields: impl Iterator<Item = &'a str>) -> Result<()> {
        for field in fields.filter(|field| !field.is_empty()) {
            let (key, value) = field.split_once('=').unwrap_or((field, ""));
            let mut key = plain(key);
            if let Some(known) = parameters_of(&self.name) {
                match self.expand(&key, known)? {
                    Some(meant) => key = meant.to_owned(),
                    None => self.unknown.push(key.escape_debug().take(40).collect()),
                }
            }
            self.parameters.push((key, value.trim().replace('"', "")));
        }
        Ok(())
    }

    /// Whether the line after a last comma holds more parameters. The comma is often a stray one before data.
    pub fn is_continued_by(&self, line: &str) -> bool {
        let first = fields(line).next().unwrap_or_default();
        let is_flag = |word: &str| match parameters_of(&self.name) {
            Some(known) => {
                word.len() >= SHORTEST && expansions(word, known).iter().any(|&it| it != self.name)
            }
            None => word.starts_with(char::is_alphabetic),
        };
        !first.starts_with(['*', '"'])
            && self.name != "parameter"
            && (first.contains('=') || is_flag(&plain(first)))
    }

    pub fn get(&self, key: &str) -> Option<&str> {
        let found = self.parameters.iter().find(|parameter| parameter.0 == key);
        found.map(|parameter| &*parameter.1)
    }

    pub fn has(&self, key: &str) -> bool {
        self.get(key).is_some()
    }

    pub fn require(&self, key: &str) -> Result<&str> {
        let value = self.get(key).filter(|value| !value.is_empty());
        value.ok_or_else(|| self.origin.error(format!("{} needs {key}=", self.written)))
    }

    /// The value of a parameter that is one of some words, of which the first is the default.
    pub fn choice(&self, key: &str, choices: &[&'static str]) -> Result<&'static str> {
        let Some(value) = self.get(key) else {
            return Ok(choices[0]);
        };
        self.expand(&plain(value), choices.iter().copied())?
            .ok_or_else(|| {
                let choices = choices.join(", ");
                self.origin.error(format!(
                    "{key}={value:?} is not supported on {}; these are: {choices}",
                    self.written
                ))
            })
    }
}

/// The fields of a line, split at commas outside quotes. A last comma adds no field.
pub(super) fn fields(line: &str) -> impl Iterator<Item = &str> {
    let mut quoted = false;
    let separator = move |c: char| {
        quoted ^= c == '"';
        c == ',' && !quoted
    };
    line.trim_end_matches([',', ' ', '\t'])
        .split(separator)
        .map(str::trim)
}
