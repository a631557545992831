//! Scale factors in the name of a column.

use std::sync::LazyLock;

use regex_lite::Regex;

use super::vocabulary::parse_unit;

/// A power of ten in any of its forms. A plain number such as 1000 needs an operator or a unit beside it.
static FACTOR: LazyLock<Regex> = LazyLock::new(|| {
    let operator = r"(?<operator>(?:\bx|\bX|[×*·/])\s*)?";
    let power = r"(?:10\s*(?:\^|\*\*)\s*[({]?(?<power>[-+]?\d+)[)}]?|10(?<bare>-\d+)|(?:1(?:\.0*)?|\b)[eE](?<exponent>[-+]?\d+)|(?<ten>10[eE][-+]?\d+))";
    let plain = r"(?<over>1\s*/\s*)?(?<plain>10+|0[.,]0*1)";
    Regex::new(&format!(r"{operator}(?:{power}|{plain})")).expect("the pattern is sound")
});

/// A factor in a name.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Scale {
    pub written: String,
    /// The power of ten by which it multiplies the unit. It is `None` for a factor that could as well belong to the
    /// quantity, and so mean the inverse, as in `Load ×1000 (N)`.
    pub decades: Option<i32>,
}

/// Takes the factor out of a name, if it has one.
pub(super) fn split(name: &str) -> (String, Option<Scale>) {
    let spelled = with_carets(name);
    let found = FACTOR.captures_iter(&spelled).find_map(|found| {
        let whole = found.get(0)?;
        let (before, after) = (&spelled[..whole.start()], &spelled[whole.end()..]);
        let operator = found.name("operator").map(|it| it.as_str().trim());
        let is_inside_word =
            operator.is_none() && before.ends_with(|it: char| it.is_alphanumeric() || it == '.');
        if is_inside_word
            || after.starts_with(|it: char| it.is_ascii_digit() || it == '.' || it == ',')
        {
            return None;
        }
        let is_symbol = |it: char| it.is_alphabetic();
        let next: String = after
            .trim_start_matches([' ', '*', '·', '×', '_'])
            .chars()
            .take_while(|&it| is_symbol(it))
            .collect();
        let last = before
            .trim_end()
            .rsplit(|it| !is_symbol(it))
            .next()
            .unwrap_or_default();
        let (leads_unit, follows_unit) = (
            parse_unit(&next).is_some(),
            operator.is_some() && parse_unit(last).is_some(),
        );
        let exponent = ["power", "bare", "exponent"]
            .iter()
            .find_map(|name| found.name(name));
        let decades = match (exponent, found.name("plain")) {
            // A bare E2 may be the name of a channel.
            (Some(_), _)
                if whole.as_str().starts_with(['e', 'E'])
                    && !leads_unit
                    && !whole.as_str().contains(['-', '+']) =>
            {
                return None;
            }
            (Some(exponent), _) => exponent
                .as_str()
                .parse()
                .ok()
                .filter(|it: &i32| it.abs() < 100),
            (None, Some(plain)) => {
                let value: f64 = plain.as_str().replace(',', ".").parse().ok()?;
                let is_fraction = value < 1.0 || found.name("over").is_some();
                if operator.is_none() && !leads_unit && !is_fraction {
                    return None;
                }
                // `Load cell 100 kN` gives a capacity, which only a second unit tells from a factor.
                if operator.is_none() && !is_fraction && !before.ends_with(['(', '[', '{']) {
                    if after.contains(['(', '[', '{']) {
                        return None;
                    }
                    return Some((whole.range(), None));
                }
                Some(
                    value.log10().round() as i32
                        * if found.name("over").is_some() { -1 } else { 1 },
                )
            }
            // Some write 10E3 for a thousand, and some for ten thousand.
            (None, None) => None,
        };
        // In `Load / 10^3 N` the slash only parts the quantity from its unit.
        let sign = if operator == Some("/") && !leads_unit {
            -1
        } else {
            1
        };
        let is_clear = leads_unit || (follows_unit && operator == Some("/"));
        Some((
            whole.range(),
            decades.filter(|_| is_clear).map(|it| sign * it),
        ))
    });
    match found {
        Some((range, decades)) => {
            let after = spelled[range.end..].trim_start_matches([' ', '*', '·', '×']);
            let rest = format!("{} {after}", &spelled[..range.start]);
            (
                rest,
                Some(Scale {
                    written: spelled[range].trim().to_owned(),
                    decades,
                }),
            )
        }
        None => (name.to_owned(), None),
    }
}

/// Writes 10⁻³ as 10^-3.
fn with_carets(name: &str) -> String {
    let mut spelled = String::new();
    for character in name.chars() {
        let raised = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺"
            .chars()
            .zip("0123456789-+".chars())
            .find(|pair| pair.0 == character);
        if raised.is_some() && spelled.ends_with("10") {
            spelled.push('^');
        }
        spelled.push(
            raised.map_or(if character == '−' { '-' } else { character }, |pair| {
                pair.1
            }),
        );
    }
    spelled
}
