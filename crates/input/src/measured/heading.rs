//! What the header says of a column: its quantity and its unit.

use super::scale::{self, Scale};
use super::vocabulary::{
    BOUND_WORDS, FORCE_SYMBOLS, FORCE_WORDS, LENGTH_SYMBOLS, LENGTH_WORDS, OPENING_WORDS,
    OTHER_WORDS, TIME_WORDS, has_word, parse_unit, words,
};
use crate::units::{FORCE, LENGTH, Unit};

pub(super) const OPENING: [char; 5] = ['(', '[', '{', '<', '【'];
const CLOSING: [char; 5] = [')', ']', '}', '>', '】'];

/// What a column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Quantity {
    Length,
    Force,
    Other,
    Unknown,
}

#[derive(Clone)]
pub(super) struct Heading {
    column: usize,
    pub name: String,
    /// The words of the name in lower case, without the unit.
    pub words: Vec<String>,
    /// The unit as it is written, and what it means if that is known.
    pub unit: Option<(String, Option<Unit>)>,
    pub scale: Option<Scale>,
    /// What the other rows of the header call it.
    pub other_names: Vec<String>,
}

impl Heading {
    pub fn new(column: usize, name: &str) -> Self {
        let name = name.split_whitespace().collect::<Vec<_>>().join(" ");
        // Tools that cut names into words cut the prefix off a unit too.
        let cut = [" K N", " k N", "_k_n", "_K_N"]
            .iter()
            .find_map(|it| name.strip_suffix(it));
        let name = cut.map_or(name.clone(), |rest| format!("{rest} kN"));
        let (unscaled, scale) = scale::split(&name);
        let unit = written_unit(&unscaled);
        let around = unit.and_then(|unit| unscaled.rsplit_once(unit));
        Self {
            column,
            words: words(&around.map_or(unscaled.clone(), |(before, after)| {
                format!("{before} {after}")
            })),
            unit: unit.map(|unit| (unit.to_owned(), parse_unit(unit))),
            scale,
            name,
            other_names: Vec::new(),
        }
    }

    /// How messages refer to the column.
    pub fn label(&self) -> String {
        match self.name.as_str() {
            "" => format!("column {}", self.column + 1),
            name => format!("column `{name}`"),
        }
    }

    /// Whether this is its name, with or without its unit, in any letter case.
    pub fn is_named(&self, name: &str) -> bool {
        let asked = words(name);
        let mut names = self.other_names.iter().chain([&self.name]);
        !asked.is_empty() && (asked == self.words || names.any(|name| asked == words(name)))
    }

    /// Whether the name speaks of the opening of a crack.
    pub fn is_opening(&self) -> bool {
        has_word(&self.words, OPENING_WORDS)
    }

    /// Whether the name speaks of one side of an envelope.
    pub fn is_bound(&self) -> bool {
        has_word(&self.words, BOUND_WORDS)
    }

    pub fn known_unit(&self) -> Option<Unit> {
        self.unit.as_ref()?.1
    }

    /// The quantity that its words alone speak of.
    pub fn named_quantity(&self) -> Quantity {
        let is_symbol = |symbols: &str| symbols.split(' ').any(|symbol| self.words == [symbol]);
        match &self.words {
            words if has_word(words, TIME_WORDS) => Quantity::Other,
            // A "load point displacement" is a length.
            words
                if has_word(words, LENGTH_WORDS)
                    || self.is_opening()
                    || is_symbol(LENGTH_SYMBOLS) =>
            {
                Quantity::Length
            }
            words
                if has_word(words, FORCE_WORDS) || self.is_bound() || is_symbol(FORCE_SYMBOLS) =>
            {
                Quantity::Force
            }
            words if has_word(words, OTHER_WORDS) => Quantity::Other,
            _ => Quantity::Unknown,
        }
    }

    pub fn quantity(&self) -> Quantity {
        match (
            self.known_unit().map(|unit| unit.powers),
            self.named_quantity(),
        ) {
            // In a column of time, m is a minute.
            _ if has_word(&self.words[..self.words.len().min(1)], TIME_WORDS) => Quantity::Other,
            (Some(LENGTH), _) => Quantity::Length,
            (Some(FORCE), _) => Quantity::Force,
            (Some(_), Quantity::Unknown) => Quantity::Other,
            (_, named) => named,
        }
    }
}

/// The unit in `Load (kN)`, `Load [kN]`, `load_kN`, `Load / kN`, `Load in kN`, `loadKN` or `kN`.
fn written_unit(name: &str) -> Option<&str> {
    let is_known = |text: &&str| parse_unit(text).is_some();
    let in_brackets = (name.split(OPENING).skip(1))
        .map(|rest| rest.split(CLOSING).next().unwrap_or(rest).trim())
        .filter(|inside| !inside.is_empty());
    let outside = name.split(OPENING).next().unwrap_or(name).trim();
    let tokens: Vec<&str> = outside
        .split([' ', '_', '/', ',', '-', '.', ':', ';'])
        .filter(|token| !token.is_empty())
        .collect();
    let compound = outside
        .rsplit([' ', '_', ','])
        .next()
        .filter(|last| last.contains('/') && tokens.len() > 2);
    // A first word, as in `m_max`, is a name; but it may be all there is.
    let later = tokens.iter().skip(usize::from(tokens.len() > 1)).copied();
    // "in" before another word is not an inch.
    let is_unit =
        |token: &&str| is_known(token) && (*token != "in" || tokens.last() == Some(&"in"));
    let is_bound = |text: &str| has_word(&words(text), BOUND_WORDS);
    let run_on = || {
        let last = tokens.last()?;
        let mut cuts = (1..last.len()).filter_map(|at| last.split_at_checked(at));
        let fits = |(word, unit): &(&str, &str)| {
            (word.ends_with(char::is_lowercase) && unit.starts_with(char::is_uppercase))
                || (!word.ends_with(|it: char| it.is_ascii()) && unit.is_ascii())
        };
        // In `LoadkN` the prefix is the last letter of what looks like the word.
        let unit = if last.ends_with("kN") {
            "kN"
        } else {
            cuts.rfind(fits)?.1
        };
        parse_unit(unit)
            .filter(|it| [LENGTH, FORCE].contains(&it.powers))
            .map(|_| unit)
    };
    // What stands where a unit would is one, even if it is not known.
    let set_off = || {
        let (_, last) = outside
            .rsplit_once([',', '/'])
            .or_else(|| outside.rsplit_once(" in "))?;
        Some(last.trim()).filter(|last| {
            last.chars().count() <= 4
                && last.starts_with(|it: char| !it.is_ascii_digit())
                && !is_bound(last)
        })
    };
    (in_brackets.clone().find(is_known))
        .or_else(|| compound.filter(is_known))
        .or_else(|| later.rev().find(is_unit))
        .or_else(|| in_brackets.filter(|inside| !is_bound(inside)).last())
        .or_else(run_on)
        .or_else(set_off)
}

pub(super) fn without_brackets(cell: &str) -> &str {
    cell.trim_matches(|it| OPENING.contains(&it) || CLOSING.contains(&it) || it == ' ')
}

/// Whether a cell is a unit, with or without a factor.
pub(super) fn is_unit(cell: &str) -> bool {
    parse_unit(without_brackets(&scale::split(cell).0)).is_some()
}
