//! The columns of the load curve.

use std::collections::HashSet;

use crackel_mechanics::{Load, Model, Step};

/// Reads one column's value from a step.
type Reader = fn(&Step) -> f64;

const LEADING: [(&str, Reader); 3] = [
    ("step", |step| step.number as f64),
    ("displacement", |step| step.loads[0].displacement),
    ("force", |step| step.loads[0].force),
];

const TRAILING: [(&str, Reader); 12] = [
    ("stage", |step| (step.stage + 1) as f64),
    ("factor", |step| step.factor),
    ("external_work", |step| step.energy.external),
    ("elastic_energy", |step| step.energy.elastic),
    ("fracture_energy", |step| step.energy.fracture),
    ("stabilisation_work", |step| step.energy.stabilisation),
    ("released_energy", |step| step.energy.released),
    ("residual", |step| step.residual),
    ("iterations", |step| step.iterations as f64),
    ("nodes", |step| step.nodes as f64),
    ("cracked", |step| step.cracked as f64),
    ("jump", |step| f64::from(step.jump)),
];

const REINFORCED: [(&str, Reader); 8] = [
    ("steel_work", |step| step.energy.steel),
    ("bond_work", |step| step.energy.bond),
    ("steel_stress", |step| {
        step.reinforced.unwrap_or_default().steel_stress
    }),
    ("main_cracks", |step| {
        step.reinforced.unwrap_or_default().cracks as f64
    }),
    ("crack_spacing", |step| {
        step.reinforced.unwrap_or_default().spacing
    }),
    ("mean_width", |step| {
        step.reinforced.unwrap_or_default().mean_width
    }),
    ("bar_width", |step| {
        step.reinforced.unwrap_or_default().width_at_bars
    }),
    ("surface_width", |step| {
        step.reinforced.unwrap_or_default().width_at_surface
    }),
];

const TIMED: [(&str, Reader); 6] = [
    ("day", |step| step.time),
    ("greatest_deflection", |step| {
        step.extremes
            .map_or(0.0, |it| it.displacement[0].hypot(it.displacement[1]))
    }),
    ("greatest_width", |step| {
        step.extremes.map_or(0.0, |it| it.crack_width)
    }),
    ("stress_over_strength", |step| {
        step.hardening.unwrap_or_default().stress_over_strength
    }),
    ("creep_work", |step| step.energy.creep),
    ("ageing_work", |step| step.energy.ageing),
];

const HEATED: [(&str, Reader); 2] = [
    ("highest_temperature", |step| {
        step.heat.unwrap_or_default().highest
    }),
    ("temperature_difference", |step| {
        step.heat.unwrap_or_default().difference
    }),
];

/// A column that came after the first release. A gauge that already has its name keeps it, and the column is left out.
#[derive(Clone, Copy, Debug)]
enum Later {
    Plain(Reader),
    Work(usize),
    /// A water load, and its levels at the factors zero and one.
    Level(usize, [f64; 2]),
}

impl Later {
    /// Those of a model, of whose loads the first few are `shown`.
    fn of(model: &Model, shown: usize) -> Vec<(String, Self)> {
        let mut all = vec![(
            "friction_work".to_owned(),
            Self::Plain(|step| step.energy.friction),
        )];
        if model
            .supports
            .iter()
            .any(|support| support.bearing.is_some())
        {
            all.push((
                "bearing_energy".to_owned(),
                Self::Plain(|step| step.energy.bearings),
            ));
        }
        if model.second_order {
            all.push((
                "second_order_work".to_owned(),
                Self::Plain(|step| step.energy.second_order),
            ));
        }
        if model.crushes() {
            all.push((
                "crushing_work".to_owned(),
                Self::Plain(|step| step.energy.crushing),
            ));
        }
        if model.is_axisymmetric() {
            let width: Reader = |step| step.radial_cracks.unwrap_or_default().width;
            all.push(("radial_crack_width".to_owned(), Self::Plain(width)));
        }
        if model.is_a_round_slab() {
            let rotation: Reader = |step| step.slab_rotation.unwrap_or_default();
            all.push(("slab_rotation".to_owned(), Self::Plain(rotation)));
        }
        let reinforced = REINFORCED.into_iter().filter(|_| !model.bars.is_empty());
        let timed = TIMED.into_iter().filter(|_| model.has_clock());
        let heated = HEATED.into_iter().filter(|_| model.conducts_heat());
        all.extend(
            reinforced
                .chain(timed)
                .chain(heated)
                .map(|(name, reader)| (name.to_owned(), Self::Plain(reader))),
        );
        for (load, Load { name, .. }) in model.loads[..shown].iter().enumerate() {
            all.extend((shown > 1).then(|| (format!("{name}_work"), Self::Work(load))));
            if let [Some(foot), Some(full)] =
                [0.0, 1.0].map(|factor| model.water_level(load, factor))
            {
                all.push((format!("{name}_level"), Self::Level(load, [foot, full])));
            }
        }
        all
    }

    fn read(self, step: &Step) -> f64 {
        match self {
            Self::Plain(reader) => reader(step),
            Self::Work(load) => step.loads[load].work,
            Self::Level(load, [foot, full]) => foot + step.loads[load].factor * (full - foot),
        }
    }
}

/// The columns of a problem's curve.
#[derive(Clone, Debug)]
pub struct Columns {
    pub names: Vec<String>,
    /// How many of the model's loads are shown. The rest stand for supports.
    loads: usize,
    later: Vec<Later>,
}

impl Columns {
    /// The columns of a model whose first few loads are `shown`, or else the name that two of them would share.
    pub fn new(model: &Model, shown: usize) -> Result<Self, String> {
        let (loads, gauges) = (&model.loads[..shown], &model.gauges);
        let mut names: Vec<String> = LEADING.iter().map(|(name, _)| name.to_string()).collect();
        names.extend(gauges.iter().map(|gauge| gauge.name.clone()));
        for Load { name, .. } in &loads[1..] {
            names.extend([format!("{name}_displacement"), format!("{name}_force")]);
        }
        names.extend(TRAILING.iter().map(|(name, _)| name.to_string()));
        let mut later = Vec::new();
        for (name, column) in Later::of(model, shown) {
            if !names.contains(&name) {
                names.push(name);
                later.push(column);
            }
        }
        let mut seen = HashSet::new();
        match names.iter().find(|&name| !seen.insert(name)) {
            Some(repeated) => Err(repeated.clone()),
            None => Ok(Self {
                names,
                loads: loads.len(),
                later,
            }),
        }
    }

    /// The names of the displacement and the force of a load.
    pub fn of_load(model: &Model, load: usize) -> [String; 2] {
        ["displacement", "force"].map(|quantity| match load {
            0 => quantity.to_owned(),
            _ => format!("{}_{quantity}", model.loads[load].name),
        })
    }

    pub fn row<'a>(&'a self, step: &'a Step) -> impl Iterator<Item = f64> + 'a {
        let read = |(_, reader): (_, Reader)| reader(step);
        let further_loads = step.loads[1..self.loads]
            .iter()
            .flat_map(|load| [load.displacement, load.force]);
        LEADING
            .into_iter()
            .map(read)
            .chain(step.gauges.iter().copied())
            .chain(further_loads)
            .chain(TRAILING.into_iter().map(read))
            .chain(self.later.iter().map(|column| column.read(step)))
    }
}

/// The column that a run is read by against the day, if time passes in it.
pub fn column_through_time(model: &Model) -> Option<&'static str> {
    let column = if model.conducts_heat() {
        "highest_temperature"
    } else {
        "greatest_deflection"
    };
    (0..model.stages.len())
        .any(|it| model.takes_time(it))
        .then_some(column)
}
