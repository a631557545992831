//! What can be found wrong with a model without solving it.

mod bars;
mod life;
mod life_doubts;
mod loading;
mod mobility;
mod places;
mod ranges;
mod revolution;
mod tipping;
mod values;

use crate::bar_mesh::BarMesh;
use crate::body::Boundary;
use crate::cross_section::cuts::Sections;
use crate::domain::{Domain, NARROW};
use crate::error::short;
use crate::{Load, Model, ModelError, Subject, Warning};

impl Model {
    /// Finds, without solving, what would make the analysis impossible or doubtful.
    ///
    /// # Errors
    /// For values out of range, tangled cells, contradictory supports or a body free to move.
    pub fn check(&self) -> Result<Vec<Warning>, ModelError> {
        Ok(admit(self.clone())?.2)
    }
}

/// The checked model, its boundary in the first stage, and its warnings.
pub(crate) fn admit(mut model: Model) -> Result<(Domain, Boundary, Vec<Warning>), ModelError> {
    if model.loads.is_empty() && model.evolves() {
        model.loads.push(Load::idle());
    }
    values::check(&model)?;
    revolution::check(&model)?;
    life::check_values(&model)?;
    let mut domain = Domain::new(model);
    check_topology(&domain)?;
    domain.bar_mesh = BarMesh::new(&domain.model, NARROW * domain.diameter)?.into();
    domain.anchorages = crate::anchorage::find(&domain).into();
    domain.radial_spacings = crate::radial_cracks::spacings(&domain).into();
    domain.is_central_tie = crate::tie::is_central(&domain);
    domain.sections = Sections::new(&domain)?.into();
    crate::stabilised::cut_flaws(&domain)?;
    let last = domain.model.stages.len() - 1;
    if last > 0 {
        Boundary::new(&domain, last, &[])?;
    }
    life::check_loads(&domain)?;
    let mut warnings = oversize_cells(&domain);
    let domain = domain.as_built(0);
    let boundary = Boundary::new(&domain, 0, &[])?;
    let motions = mobility::check(&domain, &boundary)?;
    tipping::check(&domain, &boundary, &motions)?;
    check_altered_stages(&domain)?;
    warnings.extend(life_doubts::doubts(&domain));
    warnings.extend(places::dry_faces(&domain));
    warnings.extend(places::idle_parts(&domain));
    warnings.extend(bars::doubts(&domain));
    warnings.extend(revolution::twice_confined(&domain));
    Ok((domain, boundary, warnings))
}

/// Refuses a stage that leaves a part of the body unsupported.
fn check_altered_stages(domain: &Domain) -> Result<(), ModelError> {
    let model = &domain.model;
    for stage in (0..model.stages.len()).filter(|&it| model.is_altered(it)) {
        let (domain, boundary) = (domain.as_built(stage), Boundary::new(domain, stage, &[])?);
        mobility::check(&domain, &boundary).map_err(|error| {
            let mut own: Vec<_> = model
                .alterations
                .iter()
                .filter(|it| it.stage == stage)
                .collect();
            own.sort_by_key(|it| it.adds);
            let (verb, name) = (
                if own[0].adds { "adds" } else { "removes" },
                life::name_of(model, own[0].part).unwrap_or_default(),
            );
            ModelError::new(
                Subject::Stage(stage),
                format!(
                    "stage {} {verb} {name}, and then {}",
                    stage + 1,
                    error.message
                ),
            )
        })?;
    }
    Ok(())
}

/// Whether no part of a body is free to move.
pub(crate) fn is_held(domain: &Domain, boundary: &Boundary) -> bool {
    mobility::check(domain, boundary).is_ok()
}

/// Whether a body needs its friction, or supports that it can lift off, to stay in place.
pub(crate) fn rests_loosely(domain: &Domain, boundary: &Boundary) -> bool {
    mobility::check(domain, boundary).is_ok_and(|it| mobility::mechanism(it.held).is_some())
}

fn check_topology(domain: &Domain) -> Result<(), ModelError> {
    let (model, topology) = (&domain.model, &domain.topology);
    if let Some([a, b]) = topology.overloaded_edge {
        let message = format!(
            "more than two elements share the edge from {} to {}",
            model.describe_node(a),
            model.describe_node(b)
        );
        return Err(ModelError::new(Subject::Mesh, message));
    }
    if let Some(cell) = (0..domain.cell_count()).find(|&cell| !domain.shape(cell).is_sound()) {
        return Err(ModelError::new(
            Subject::Mesh,
            format!(
                "{} is tangled, flat or clockwise",
                model.describe_cell(cell)
            ),
        ));
    }
    places::check(domain)
}

/// Names, for each material, the largest cell that would snap back inside itself.
fn oversize_cells(domain: &Domain) -> Vec<Warning> {
    let model = &domain.model;
    // The law is sampled, as a user's own may be steepest anywhere.
    let steepest = |fracture: &crate::Fracture| {
        (0..400)
            .map(|i| -fracture.softening.slope(0.01 * f64::from(i)))
            .fold(0.0, f64::max)
    };
    let slopes: Vec<f64> = model
        .materials
        .iter()
        .map(|material| material.fracture.as_ref().map_or(0.0, steepest))
        .collect();
    let mut worst: Vec<Option<(usize, f64, f64, usize)>> = vec![None; model.materials.len()];
    for (cell, &material) in model.cell_materials.iter().enumerate() {
        let Some(cohesion) = domain.cohesion(cell) else {
            continue;
        };
        let limit = domain.elasticity(cell).uniaxial() * cohesion.scale()
            / (cohesion.strength * slopes[material]);
        let shape = domain.shape(cell);
        let size = (0..shape.sides)
            .map(|side| shape.side(side))
            .map(|[a, b]| crackel_laws::tensor::norm(crackel_laws::tensor::sub(a, b)))
            .fold(0.0, f64::max);
        if size > limit {
            let entry = worst[material].get_or_insert((cell, size, limit, 0));
            *entry = if size / limit > entry.1 / entry.2 {
                (cell, size, limit, entry.3 + 1)
            } else {
                (entry.0, entry.1, entry.2, entry.3 + 1)
            };
        }
    }
    let warning = |(cell, size, limit, count): (usize, f64, f64, usize)| Warning {
        code: "element_size".into(),
        step: 0,
        message: format!(
            "{} is {} across, but the softening of `{}` needs {} or less ({count} too large in all); a crack through such elements needs too much load",
            model.describe_cell(cell),
            short(size),
            domain.material(cell).name,
            short(limit),
        ),
    };
    worst.into_iter().flatten().map(warning).collect()
}
