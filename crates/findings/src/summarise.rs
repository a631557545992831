//! The summary of an analysis.

use crackel_input::Diagnostic;
use crackel_mechanics::{Action, Analysis, Crack, Record, Reinforced, Step, Stop};

use crate::afterthoughts::Hindsight;
use crate::summary::{FORMAT, Status, Summary, UNTRUSTED};
use crate::{Context, FailureKind, Mark, Notice, stages};

/// The doubts about the input, and the warnings of the analysis.
fn notices(doubts: &[Diagnostic], analysis: &Analysis) -> Vec<Notice> {
    let doubts = doubts.iter().map(|doubt| Notice {
        code: doubt.warning.clone().unwrap_or_default(),
        step: 0,
        message: match &doubt.key {
            Some(key) => format!("{key}: {}", doubt.message),
            None => doubt.message.clone(),
        },
    });
    let warnings = analysis.warnings().iter();
    (doubts.chain(warnings.map(|it| Notice::new(&it.code, it.step, it.message.clone())))).collect()
}

/// The first step that is as near to cracking as any.
fn greatest_tension(steps: &[Step]) -> Option<Record> {
    let records = steps.iter().filter_map(|step| {
        step.hardening
            .map(|it| Record::new(it.stress_over_strength, step.time, it.at))
    });
    records.reduce(|most, it| {
        if it.value > most.value + 1e-3 {
            it
        } else {
            most
        }
    })
}

impl Summary {
    pub(crate) fn new(
        context: &Context,
        analysis: &Analysis,
        cracks: &[Crack],
        stop: Option<&Stop>,
        input_hash: String,
        seconds: f64,
    ) -> Self {
        let (model, steps) = (analysis.model(), analysis.steps());
        let (first, last) = (&steps[0], &steps[steps.len() - 1]);
        let collapse = matches!(stop, Some(Stop::NoEquilibrium { collapse: true, .. }));
        let (reading, doubted) = (analysis.reading(collapse, cracks), analysis.doubts());
        let (load, peak) = (reading.load, steps[reading.peak].loads[reading.load]);
        let mark = |step: usize| Mark::at(model, &steps[step], load);
        let event = |has_happened: fn(&Reinforced) -> bool| {
            let mut states = steps.iter().map(|step| step.reinforced);
            let shown = states.position(|it| it.as_ref().is_some_and(has_happened))?;
            Some(Mark::of_event(model, steps, shown, load))
        };
        let action = &model.loads[load].action;
        let is_of_forces = !action.moves() && !matches!(action, Action::Water(_));
        let has_failed = reading.failure.is_some() || reading.mode.is_some() || collapse;
        let widths = (context.crack_widths).widths(steps, &doubted, load, has_failed);
        let hindsight = Hindsight {
            reading: &reading,
            steps,
            unit: context.units.force(),
            load: (model.loads.len() > 1).then(|| model.loads[load].name.as_str()),
        };
        let mut warnings = notices(&context.doubts, analysis);
        let asked = context.crack_widths.forces.iter().zip(&widths);
        warnings.extend(asked.filter_map(|(&force, it)| hindsight.on_widths(force, it.is_ok())));
        warnings.extend(hindsight.notices());
        warnings.sort_by_key(|notice| notice.code != UNTRUSTED);
        // A limit of punching lies between two steps.
        let at_resistance = |figure: &dyn Fn(&Step) -> f64| {
            let (step, fraction) = (
                reading.resistance?,
                reading.punching_limit.map_or(0.0, |it| it.fraction),
            );
            let next = steps.get(step + 1).filter(|_| fraction > 0.0);
            Some(
                figure(&steps[step])
                    + next.map_or(0.0, |it| fraction * (figure(it) - figure(&steps[step]))),
            )
        };
        let mut summary = Self {
            failure_kind: None,
            untrusted_from_step: (warnings.first().filter(|it| it.code == UNTRUSTED))
                .map(|it| it.step),
            resistance: at_resistance(&|it| it.loads[load].force),
            resistance_at: (reading.resistance).map(|step| {
                match reading.punching_limit.filter(|it| it.fraction > 0.0) {
                    Some(limit) => mark(step + 1).back_towards(mark(step), limit.fraction),
                    None => mark(step),
                }
            }),
            resistance_factor: at_resistance(&|it| it.loads[load].factor).filter(|_| is_of_forces),
            resistance_error: None,
            format: FORMAT,
            version: env!("CARGO_PKG_VERSION").to_owned(),
            title: context.title.to_owned(),
            input_hash,
            length_unit: context.units.length().to_owned(),
            force_unit: context.units.force().to_owned(),
            status: stop.map_or(Status::Finished, |_| Status::Stopped),
            reason: stop.map(Stop::to_string),
            collapse,
            peak_load: model.loads[load].name.clone(),
            peak_force: peak.force,
            peak_displacement: peak.displacement,
            peak_level: model.water_level(load, peak.factor),
            peak_step: reading.peak,
            failure_load: reading.failure.map(|step| mark(step).force),
            failure_mode: reading.mode,
            critical_section: reading.section,
            critical_crack: reading.critical_crack.map(|index| index + 1),
            diagonal_crack: reading.diagonal.map(|it| mark(it.step)),
            shear_span_ratio: reading.diagonal.and_then(|it| it.span_ratio),
            brittle_shear: (reading.diagonal.zip(reading.resistance))
                .is_some_and(|(crack, step)| crack.gives_way && crack.step == step),
            slab_rotation: (last.slab_rotation)
                .map(|end| at_resistance(&|it| it.slab_rotation.unwrap_or(0.0)).unwrap_or(end)),
            hoop_stresses: analysis.hoop_stresses(),
            radial_cracks: last.radial_cracks,
            stages: stages::states(analysis, &doubted),
            days: stages::on_days(analysis, &doubted),
            highest_temperature: last.heat.map(|it| it.highest_so_far),
            temperature_difference: last.heat.map(|it| it.difference_so_far),
            stress_over_strength: greatest_tension(steps),
            first_crack_day: steps
                .iter()
                .find(|it| it.hardening.is_some_and(|it| it.has_cracked))
                .map(|it| it.time),
            creep_work: last.energy.creep,
            ageing_work: last.energy.ageing,
            external_work: last.energy.external,
            fracture_energy: last.energy.fracture,
            friction_work: last.energy.friction,
            steel_work: last.energy.steel,
            bond_work: last.energy.bond,
            crushing_work: last.energy.crushing,
            stabilisation_work: last.energy.stabilisation,
            cracks: cracks.len(),
            greatest_crack_width: (cracks.first().map_or(0.0, |widest| widest.greatest_width))
                .max(last.radial_cracks.map_or(0.0, |it| it.width)),
            greatest_crack_slip: cracks.iter().map(|it| it.greatest_slip).fold(0.0, f64::max),
            first_crack: event(|state| state.cracks > 0),
            first_yield: event(|state| state.yielded),
            first_rupture: event(|state| state.ruptured),
            first_debonding: (reading.debonding)
                .map(|shown| Mark::of_event(model, steps, shown, load)),
            crack_widths: widths.into_iter().flatten().collect(),
            presets: context.presets.to_vec(),
            measured: context.measured.map(str::to_owned),
            peak_error: None,
            deflection_error: None,
            crack_width_error: None,
            passes: Vec::new(),
            steps: last.number,
            jumps: (steps.iter().filter(|it| it.jump).map(|it| it.number)).collect(),
            iterations: steps.iter().map(|step| step.iterations).sum(),
            cells: model.mesh.cells.len(),
            nodes_initial: first.nodes,
            nodes_final: last.nodes,
            max_residual: steps.iter().map(|step| step.residual).fold(0.0, f64::max),
            seconds,
            warnings,
        };
        summary.failure_kind = FailureKind::of(&summary);
        summary
    }
}
