//! What can be wrong or doubtful in the bars.

use super::ranges::{Checked, finite, positive, require};
use crate::body::last_jacking;
use crate::domain::Domain;
use crate::error::short;
use crate::{Action, Bar, BarEnd, Bond, Course, Load, Model, Steel, Warning};

/// The volume of all bars over that of the body. Codes allow 4 % in one direction, and ask for over 0.1 %.
/// A mistaken unit of area gives a ratio far outside these.
const RATIOS: [f64; 2] = [1e-4, 0.12];

/// The cells that two cracks must be apart to count as two.
const APART: f64 = 3.0;

pub(super) fn check(model: &Model, index: usize) -> Checked {
    let bar = &model.bars[index];
    finite(bar.path.iter().flatten().copied())?;
    require(
        bar.path.windows(2).any(|leg| leg[0] != leg[1])
            || (bar.course == Course::Ring && !bar.path.is_empty()),
        "has no length",
    )?;
    positive(bar.area, "area")?;
    positive(bar.diameter, "diameter")?;
    (bar.side_cover).map_or(Ok(()), |cover| positive(cover, "side cover"))?;
    check_steel(bar.steel)?;
    check_sleeves(bar)?;
    if let Some(relaxation) = bar.relaxation {
        require(
            bar.steel.rupture.is_some(),
            "needs a tensile strength if it is to relax",
        )?;
        require(
            relaxation.in_1000_hours > 0.0 && relaxation.in_1000_hours <= 0.2,
            "needs a relaxation above 0 and up to 0.2; write 0.025 for 2.5 %",
        )?;
    }
    for (last, other) in [false, true].into_iter().zip(bar.joined) {
        require(
            other.is_none_or(|it| {
                it.bar < index && model.end_of(it) == model.end_of(BarEnd::new(index, last))
            }),
            "can be joined only to an end of an earlier bar that lies at the same point",
        )?;
    }
    match &bar.bond {
        Bond::Ribbed(ribs) => {
            positive(ribs.peak, "bond strength")?;
            positive(ribs.slips[0], "slip at the peak of its bond")?;
            let in_order = ribs.slips[0] <= ribs.slips[1] && ribs.slips[1] < ribs.slips[2];
            require(
                in_order && (0.0..=ribs.peak).contains(&ribs.residual),
                "needs a bond whose slips rise, and whose residual is below its peak",
            )
        }
        Bond::Curve(points) => {
            finite(points.iter().flatten().copied())?;
            let rises = points.len() > 1
                && points[0][0] == 0.0
                && points.windows(2).all(|pair| pair[0][0] < pair[1][0]);
            require(
                rises,
                "needs a bond curve whose slips start at zero and rise",
            )?;
            require(
                points.iter().all(|it| it[1] >= 0.0) && points.iter().any(|it| it[1] > 0.0),
                "needs a bond curve with positive stresses",
            )
        }
        Bond::Smooth(smooth) => {
            positive(smooth.strength, "bond strength")?;
            (smooth.flexural_strength).map_or(Ok(()), |it| positive(it, "bond strength"))?;
            positive(smooth.slip, "slip at the peak of its bond")
        }
        _ => Ok(()),
    }
}

fn check_sleeves(bar: &Bar) -> Checked {
    let (length, mut last) = (bar.length(), 0.0);
    for &[from, to] in &bar.sleeves {
        // A length that was typed may be off in its fourth digit.
        if from < 0.0 || to > 1.001 * length {
            return Err(format!(
                "is {} long, but has a stretch without bond from {} to {}",
                short(length),
                short(from),
                short(to)
            ));
        }
        require(
            last <= from && from < to,
            "needs stretches without bond that have a length, and follow each other",
        )?;
        last = to;
    }
    Ok(())
}

fn check_steel(steel: Steel) -> Checked {
    positive(steel.young, "Young's modulus")?;
    steel
        .yield_strength
        .map_or(Ok(()), |strength| positive(strength, "yield strength"))?;
    let Some([strain, stress]) = steel.rupture else {
        return Ok(());
    };
    finite([strain, stress])?;
    let Some(strength) = steel.yield_strength else {
        positive(stress, "tensile strength")?;
        return require(
            (strain * steel.young / stress - 1.0).abs() < 1e-6,
            "has no yield strength, and so must break at the elastic strain of its tensile strength",
        );
    };
    require(
        stress >= strength,
        "needs a tensile strength that is at least its yield strength",
    )?;
    require(
        strain > stress / steel.young,
        "needs an ultimate strain beyond the elastic one at its tensile strength",
    )
}

pub(super) fn doubts(domain: &Domain) -> impl Iterator<Item = Warning> {
    let doubts = [
        ("reinforcement_ratio", odd_ratio(domain)),
        ("crack_spacing", coarse_cells(domain)),
        ("tendon", loaded_on_the_jack(&domain.model)),
    ];
    doubts.into_iter().filter_map(|(code, message)| {
        Some(Warning {
            code: code.into(),
            step: 0,
            message: message?,
        })
    })
}

/// A tendon on its jack keeps its force however the member cracks. Dead weight acts so in practice, but no test does.
fn loaded_on_the_jack(model: &Model) -> Option<String> {
    (0..model.loads.len()).find_map(|tendon| {
        let stages = model.stages[..=last_jacking(model, tendon)?].iter().zip(1..);
        let mut on_the_jack = stages.skip_while(|it| !it.0.loads.contains(&tendon));
        let (load, number) = on_the_jack.find_map(|(stage, number)| {
            let mut loads = stage.loads.iter().map(|&load| &model.loads[load]);
            let is_weight = |load: &Load| matches!(load.action, Action::SelfWeight(_));
            Some((loads.find(|it| it.action.is_external() && !is_weight(it))?, number))
        })?;
        Some(format!(
            "`{}` acts in stage {number}, while the tendons of `{}` are still on the jack and have no bond; to have them grouted first, end the stressing in an earlier stage",
            load.name, model.loads[tendon].name
        ))
    })
}

fn odd_ratio(domain: &Domain) -> Option<String> {
    let bars = &domain.model.bars;
    let volume = Bar::volume;
    let largest = bars.iter().max_by(|a, b| volume(a).total_cmp(&volume(b)))?;
    let ratio = bars.iter().map(volume).sum::<f64>()
        / (0..domain.cell_count())
            .map(|cell| domain.volume(cell))
            .sum::<f64>();
    (!(RATIOS[0]..=RATIOS[1]).contains(&ratio)).then(|| {
        format!("the bars fill {} % of the body, which is implausible; check the diameter or the area of `{}`, and the thickness", short(100.0 * ratio), largest.name)
    })
}

/// The cracks cannot be nearer than bond takes to load the concrete around a bar to its strength. That concrete is
/// at least what lies within 2.5 diameters each way, and Model Code 2010 takes the bond as 1.8 times its strength.
fn coarse_cells(domain: &Domain) -> Option<String> {
    let model = &domain.model;
    let cracking = domain
        .bar_mesh
        .nodes
        .iter()
        .filter(|node| domain.cohesion(node.cell).is_some() && !node.goes_round);
    let bonded = cracking
        .filter(|node| model.bars[node.bar].bond != Bond::None && !model.bars[node.bar].is_strip)
        .map(|node| {
            let bar = &model.bars[node.bar];
            let transfer = 5.0 * bar.diameter * domain.thickness(node.cell)
                / (1.8 * 4.0 * bar.area_at(node.at) / bar.diameter);
            // The cover adds about three diameters to it, and the mean spacing is one and a half of both.
            (
                node,
                domain.shape(node.cell).size(),
                1.5 * (transfer + 3.0 * bar.diameter),
            )
        });
    let (node, size, spacing) = bonded.max_by(|a, b| (a.1 / a.2).total_cmp(&(b.1 / b.2)))?;
    (APART * size > spacing).then(|| {
        format!(
            "{} is {} across, but the cracks along bar `{}` may be only about {} apart; their spacing and widths need cells of {} or less",
            model.describe_cell(node.cell), short(size), model.bars[node.bar].name, short(spacing), short(spacing / APART),
        )
    })
}
