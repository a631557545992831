//! Writing SVG. Coordinates are in pixels, with y downwards.

use std::fmt::Write as _;

use crackel_mesh::Point;

/// A panel printed in one column of a journal (85 mm) then has 7 pt text.
pub(crate) const FONT_SIZE: f64 = 12.0;

/// The width of every panel, in pixels.
pub(crate) const PANEL_WIDTH: f64 = 420.0;

/// The colour of text, axes and outlines.
pub(crate) const INK: &str = "#222831";

/// Text as XML or HTML shows it literally, in an element or in a quoted attribute.
pub fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            '\'' => escaped.push_str("&#39;"),
            '\t' | '\n' => escaped.push(character),
            // XML cannot hold these at all.
            '\0'..='\x1f' | '\u{fffe}' | '\u{ffff}' => escaped.push('\u{fffd}'),
            _ => escaped.push(character),
        }
    }
    escaped
}

/// An estimate that errs on the wide side, since the reader's machine chooses the font.
pub(crate) fn text_width(text: &str) -> f64 {
    let ems = |character: char| match character {
        'i' | 'j' | 'l' | 'I' | '.' | ',' | ':' | ';' | '\'' | '|' | ' ' => 0.28,
        'f' | 'r' | 't' | '(' | ')' | '-' | '/' => 0.39,
        'm' | 'w' | 'M' | 'W' | '%' => 0.92,
        'A'..='Z' => 0.7,
        '\u{2e80}'.. => 1.0,
        _ => 0.6,
    };
    FONT_SIZE * text.chars().map(ems).sum::<f64>()
}

/// The text, cut short with an ellipsis where it is wider than `width`.
pub(crate) fn shortened(text: &str, width: f64) -> String {
    if text_width(text) <= width {
        return text.to_owned();
    }
    let mut left = width - FONT_SIZE;
    let fits = |character: &char| {
        left -= text_width(character.encode_utf8(&mut [0; 4]));
        left >= 0.0
    };
    text.chars().take_while(fits).chain(['…']).collect()
}

/// Which part of a text lies at its position.
#[derive(Clone, Copy)]
pub(crate) enum Anchor {
    Start,
    Middle,
    End,
}

/// The outline of shapes, as the `d` attribute of a path.
#[derive(Default)]
pub(crate) struct Path(String);

impl Path {
    pub fn into_text(self) -> String {
        self.0
    }

    /// Adds a polyline. It breaks at points that are not finite.
    pub fn line(&mut self, points: impl IntoIterator<Item = Point>) -> &mut Self {
        // A testing machine records thousands of points to a pixel.
        const VISIBLE: f64 = 0.05;
        let mut last: Option<Point> = None;
        for [x, y] in points {
            if !(x.is_finite() && y.is_finite()) {
                last = None;
            } else if last.is_none_or(|[a, b]| (x - a).hypot(y - b) >= VISIBLE) {
                let command = if last.is_some() { 'L' } else { 'M' };
                // Writing to a string cannot fail.
                let _ = write!(self.0, "{command}{x:.2} {y:.2}");
                last = Some([x, y]);
            }
        }
        self
    }

    /// Adds a closed polygon.
    pub fn polygon(&mut self, points: impl IntoIterator<Item = Point>) -> &mut Self {
        let before = self.0.len();
        if self.line(points).0.len() > before {
            self.0.push('Z');
        }
        self
    }

    /// Adds a rectangle between two opposite corners.
    pub fn rectangle(&mut self, [left, top]: Point, [right, bottom]: Point) -> &mut Self {
        self.polygon([[left, top], [right, top], [right, bottom], [left, bottom]])
    }
}

/// Drawn elements, which can be placed in other drawings.
#[derive(Default)]
pub(crate) struct Drawing(String);

impl Drawing {
    /// Draws a path with the given attributes, which must not hold text from users.
    pub fn path(&mut self, path: &Path, attributes: &str) {
        if !path.0.is_empty() {
            self.0 += &format!("<path d=\"{}\" {attributes}/>\n", path.0);
        }
    }

    pub fn stroke(&mut self, path: &Path, colour: &str, width: f64) {
        let attributes = format!(r#"fill="none" stroke="{colour}" stroke-width="{width:.2}""#);
        self.path(path, &attributes);
    }

    pub fn fill(&mut self, path: &Path, colour: &str) {
        self.path(path, &format!(r#"fill="{colour}""#));
    }

    pub fn dot(&mut self, [x, y]: Point, radius: f64, colour: &str) {
        self.0 +=
            &format!("<circle cx=\"{x:.2}\" cy=\"{y:.2}\" r=\"{radius}\" fill=\"{colour}\"/>\n");
    }

    /// Writes text with its baseline through a point.
    pub fn text(&mut self, [x, y]: Point, anchor: Anchor, text: &str) {
        let anchor = match anchor {
            Anchor::Start => "",
            Anchor::Middle => r#" text-anchor="middle""#,
            Anchor::End => r#" text-anchor="end""#,
        };
        if !text.is_empty() {
            let text = escape(text);
            self.0 += &format!("<text x=\"{x:.2}\" y=\"{y:.2}\"{anchor}>{text}</text>\n");
        }
    }

    /// Writes text that reads upwards, centred on a point.
    pub fn upright_text(&mut self, [x, y]: Point, text: &str) {
        self.0 += &format!(
            "<text transform=\"translate({x:.2} {y:.2}) rotate(-90)\" text-anchor=\"middle\">{}</text>\n",
            escape(text)
        );
    }

    /// Adds another drawing with its origin at a point.
    pub fn place(&mut self, [x, y]: Point, other: &Self) {
        self.0 += &format!(
            "<g transform=\"translate({x:.2} {y:.2})\">\n{}</g>\n",
            other.0
        );
    }

    /// A whole SVG document on white.
    pub fn document(&self, [width, height]: [f64; 2]) -> String {
        let (width, height) = (width.ceil(), height.ceil());
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\" font-family=\"Helvetica, Arial, sans-serif\" \
             font-size=\"{FONT_SIZE}\" fill=\"{INK}\" stroke-linejoin=\"round\">\n\
             <rect width=\"{width}\" height=\"{height}\" fill=\"#fff\"/>\n{}</svg>\n",
            self.0
        )
    }
}
