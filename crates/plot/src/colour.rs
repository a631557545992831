//! The colours of curves, materials and crack widths.

/// The palette of Okabe and Ito, whose colours stay apart for colour-blind readers. Its yellow,
/// which is lost on white, has given way to a brown.
const SERIES: [&str; 8] = [
    "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7a5230", "#000000",
];

/// Measurements are grey, so that computed curves stand out on them.
pub const MEASURED: &str = "#5f6670";

/// Bars are a steel blue, which no crack is.
pub const STEEL: &str = "#4a6f94";

/// Green stands for compression, as in the report.
pub const CRUSHED: &str = "#5fb58a";

/// From the material with the most area to that with the least. All are pale, to let cracks show.
const MATERIALS: [&str; 5] = ["#eef0f3", "#d5dae1", "#e6dfd0", "#d3e0d8", "#ded7e4"];

/// From narrow to wide. It darkens steadily, and so survives printing in grey.
pub const WIDTHS: [[u8; 3]; 5] = [
    [246, 183, 60],
    [234, 106, 43],
    [190, 38, 66],
    [106, 20, 98],
    [28, 14, 64],
];

pub fn series(index: usize) -> &'static str {
    SERIES[index % SERIES.len()]
}

pub fn material(rank: usize) -> &'static str {
    MATERIALS[rank % MATERIALS.len()]
}

/// The colour of a crack with this fraction of the greatest width.
pub fn width(fraction: f64) -> String {
    let position = fraction.clamp(0.0, 1.0) * (WIDTHS.len() - 1) as f64;
    let below = (position as usize).min(WIDTHS.len() - 2);
    let [red, green, blue] = [0, 1, 2].map(|channel| {
        let [from, to] = [below, below + 1].map(|stop| f64::from(WIDTHS[stop][channel]));
        (from + (to - from) * (position - below as f64)).round() as u8
    });
    format!("#{red:02x}{green:02x}{blue:02x}")
}
