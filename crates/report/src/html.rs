//! Numbers and tables as the page shows them.

use crackel_input::diagnostic::rounded;
use crackel_plot::svg::escape;

pub(crate) fn number(value: f64) -> String {
    rounded(value + 0.0).replace('-', "−")
}

pub(crate) fn share(part: f64, whole: f64) -> String {
    // Adding zero turns the −0 of a tiny negative share into 0.
    let percent = (1000.0 * part / whole).round() / 10.0 + 0.0;
    format!(
        "{:.1}\u{a0}%",
        if percent.is_finite() { percent } else { 0.0 }
    )
    .replace('-', "−")
}

pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub(crate) fn swatch(colour: &str, label: &str) -> String {
    let label = escape(label);
    format!(r#"<i class="swatch" style="background:{colour}"></i>{label}"#)
}

/// The `heads` and the cells of `rows` are HTML.
pub(crate) fn table(id: &str, heads: &[&str], rows: Vec<Vec<String>>) -> String {
    let heads: String = (heads.iter())
        .map(|head| format!("<th>{head}</th>"))
        .collect();
    let rows: String = (rows.iter())
        .map(|cells| format!("\n<tr><td>{}</td></tr>", cells.join("</td><td>")))
        .collect();
    format!("<table id=\"{id}\"><thead><tr>{heads}</tr></thead><tbody>{rows}</tbody></table>")
}
