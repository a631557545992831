//! The result of a run in a few lines.

use std::path::Path;

use crackel_input::diagnostic::rounded;
use crackel_problem::{CrackWidths, Status, Summary};

use super::print;

pub(super) fn describe(summary: &Summary, several_loads: bool, folder: &Path) -> String {
    let (length, force) = (&summary.length_unit, &summary.force_unit);
    let ending = match summary.status {
        Status::Finished => "finished",
        _ if summary.collapse => "stopped by collapse",
        _ => "stopped",
    };
    let distrust = summary
        .distrust()
        .map(|notice| format!("NOT TO BE TRUSTED: {}", notice.message));
    let cracks = match summary.cracks {
        0 => "none".to_owned(),
        count => format!(
            "{count}, up to {} {length} wide",
            rounded(summary.greatest_crack_width)
        ),
    };
    let whose = if several_loads {
        format!(", of `{}`", print::plain(&summary.peak_load))
    } else {
        String::new()
    };
    let level = (summary.peak_level).map_or(String::new(), |level| {
        format!(", with the water at y = {} {length}", rounded(level))
    });
    let lines = [
        format!(
            "{}: {ending} after {} steps in {:.2} s",
            print::plain(&summary.title),
            summary.steps,
            summary.seconds
        ),
        format!(
            "  peak     {} {force} at {} {length}{whose}{level}",
            rounded(summary.peak_force),
            rounded(summary.peak_displacement)
        ),
        format!(
            "  work     {} {force}·{length}",
            rounded(summary.external_work)
        ),
        format!("  cracks   {cracks}"),
    ];
    let presets = (!summary.presets.is_empty()).then(|| print::presets(&summary.presets));
    let measured = summary
        .measured
        .iter()
        .map(|it| format!("  measured {}", print::plain(it)));
    distrust
        .into_iter()
        .chain(presets)
        .chain(lines)
        .chain(failure(summary))
        .chain(reinforced(summary))
        .chain(mesh(summary))
        .chain(measured)
        .chain([format!("  results  {}", folder.display())])
        .collect::<Vec<_>>()
        .join("\n")
}

fn mesh(summary: &Summary) -> Option<String> {
    let count = Some(summary.passes.len()).filter(|&count| count > 0)?;
    let errors = summary
        .mesh_errors()
        .map(|(name, error)| format!(", {name} within about {:.1} %", 100.0 * error));
    let passes = if count == 1 { "pass" } else { "passes" };
    Some(format!(
        "  mesh     {} cells after {count} {passes}{}",
        summary.cells,
        String::from_iter(errors)
    ))
}

fn failure(summary: &Summary) -> Option<String> {
    let crack = summary
        .critical_crack
        .map_or(String::new(), |crack| format!(", at crack {crack}"));
    let mode = summary
        .failure_mode
        .map(|mode| format!("  failure  by {mode}{crack}"));
    mode.or(summary
        .lack_of_failure()
        .map(|lack| format!("  failure  none: {lack}")))
}

fn reinforced(summary: &Summary) -> Vec<String> {
    let (length, force) = (&summary.length_unit, &summary.force_unit);
    let marks = [
        ("cracking", summary.first_crack),
        ("diagonal", summary.diagonal_crack),
        ("yield", summary.first_yield),
        ("rupture", summary.first_rupture),
    ];
    let marks = marks.into_iter().filter_map(|(name, mark)| {
        Some(format!(
            "  {name:<9}{} {force} at {} {length}",
            rounded(mark?.force),
            rounded(mark?.displacement)
        ))
    });
    let widths = summary
        .crack_widths
        .iter()
        .filter(|it| it.state.cracks > 0 || it.limit.is_some());
    marks
        .chain(widths.map(|it| {
            format!(
                "  widths   under {} {force}: {}",
                rounded(it.force),
                widths_in_words(it, length)
            )
        }))
        .collect()
}

fn widths_in_words(widths: &CrackWidths, length: &str) -> String {
    let state = widths.state;
    let mut text = format!(
        "{} {length} at the surface and {} at the bars",
        rounded(state.width_at_surface),
        rounded(state.width_at_bars)
    );
    if let (Some(limit), Some(within)) = (widths.limit, widths.is_within_limit()) {
        text += &format!(
            ", {} the limit of {}",
            if within { "within" } else { "BEYOND" },
            rounded(limit)
        );
    }
    if let Some([eurocode, _]) = state.code_widths {
        text += &format!("; EC2 gives {}", rounded(eurocode));
    }
    text
}
