//! Stepping drives a structure that has no mesh: one spring under one displacement.

use crackel_stepping::{
    Attempt, Converged, Discretisation, Ending, Failure, Globals, InternalWork, Loading, Outcome,
    PathWork, Program, Role, Row, Solved, Stage, State, Stepper,
};

/// A spring of unit stiffness in series with a slider, whose law gives its new slip from the stretch of both, its old
/// slip and the time that has passed.
struct Spring {
    slide: fn(f64, f64, f64) -> f64,
    /// The work that it takes between two slips, given the mean force on a straight path.
    take: fn([f64; 2], f64) -> f64,
    slip: f64,
    loading: Loading,
    stretch: [f64; 1],
    force: [f64; 1],
    solves: usize,
}

impl Discretisation for Spring {
    type Snapshot = [f64; 2];

    fn globals(&self) -> Globals<'_> {
        Globals {
            is_start: false,
            roles: &[Role::Driven { load: 0, rate: 1.0 }],
            values: &self.stretch,
            conjugates: &self.force,
            loading: &self.loading,
            magnitudes: &[1.0],
            restrained_energies: &[0.0],
            restrained_in_time: 0.0,
            gauges: &[],
        }
    }

    fn solve(
        &mut self,
        attempt: &Attempt<'_>,
        &[slip, force]: &[f64; 2],
    ) -> Result<Solved, Failure> {
        self.solves += 1;
        self.loading.factor = attempt.equation.value;
        self.stretch = [self.loading.of(0)];
        self.slip = (self.slide)(self.stretch[0], slip, attempt.clock[1] - attempt.clock[0]);
        self.force = [self.stretch[0] - self.slip];
        let work = InternalWork {
            fracture: PathWork::exactly((self.take)(
                [slip, self.slip],
                0.5 * (force + self.force[0]),
            )),
            ..InternalWork::default()
        };
        let outcome = Outcome {
            forces: self.force[0],
            force_scale: attempt.force_scale.max(self.force[0]),
            residual: 0.0,
        };
        Ok(Solved {
            outcome,
            work,
            doubled_energy: self.force[0].powi(2),
            bearing_energy: 0.0,
            freed: [0.0; 2],
        })
    }

    fn commit(&mut self, _: &[f64; 2]) -> [f64; 2] {
        [self.slip, self.force[0]]
    }

    fn restore(&mut self, state: &State, &[slip, force]: &[f64; 2]) {
        (self.slip, self.force, self.stretch) = (slip, [force], [slip + force]);
        self.loading.clone_from(&state.loading);
    }

    fn begin_stage(&mut self, _: &mut State, _: &mut [f64; 2]) -> Result<(), String> {
        Ok(())
    }

    fn solves(&self) -> usize {
        self.solves
    }

    fn diagnose(&self, _: Failure, _: &[f64; 2]) -> Ending {
        Ending::LostConvergence
    }
}

fn run(
    slide: fn(f64, f64, f64) -> f64,
    take: fn([f64; 2], f64) -> f64,
    stages: Vec<Stage>,
) -> Vec<Row> {
    let program = Program::new(stages, vec![true]);
    let loading = Loading::at_rest(program.driven(0));
    let spring = Spring {
        slide,
        take,
        slip: 0.0,
        loading,
        stretch: [0.0],
        force: [0.0],
        solves: 0,
    };
    let start = Converged {
        state: State::at_rest(spring.globals()),
        snapshot: [0.0; 2],
    };
    let mut stepper = Stepper::new(spring, program, start, Vec::new());
    while !stepper.is_finished() {
        stepper.advance().unwrap();
    }
    stepper.rows
}

#[test]
fn a_peak_between_two_steps_is_found_and_the_account_closes() {
    // The slider holds 0.3, and loses a fifth of its slip from that.
    let softening = |stretch: f64, slip: f64, _| ((stretch - 0.3) / 0.8).max(slip);
    let rows = run(
        softening,
        |[from, to], _| (0.3 - 0.1 * (from + to)) * (to - from),
        vec![Stage::new(vec![0], 2)],
    );
    let peak = rows
        .iter()
        .map(|row| row.loads[0].force)
        .fold(0.0, f64::max);
    assert!((peak / 0.3 - 1.0).abs() < 0.01, "{peak}");
    let energy = rows[rows.len() - 1].energy;
    assert!(
        (energy.external / (0.045 + 0.7 * 0.2125) - 1.0).abs() < 0.005,
        "{energy:?}"
    );
    assert!(energy.gap().abs() < 0.005 * energy.external);
}

#[test]
fn the_clock_lets_a_dashpot_relax() {
    let dashpot = |stretch: f64, slip: f64, time: f64| (slip + time * stretch) / (1.0 + time);
    // The first stage takes no time, and the second stretches the spring as far again within two times of relaxation.
    let mut slow = Stage::new(vec![0], 400);
    slow.timetable = (0..=400)
        .map(|step| [2.0, 1.0].map(|end| end * f64::from(step) / 400.0))
        .collect();
    let rows = run(
        dashpot,
        |[from, to], force| force * (to - from),
        vec![Stage::new(vec![0], 1), slow],
    );
    assert_eq!((rows[1].time, rows[rows.len() - 1].time), (0.0, 2.0));
    for row in &rows[1..] {
        let exact = 0.5 + 0.5 * (-row.time).exp();
        assert!((row.loads[0].force / exact - 1.0).abs() < 2e-3, "{row:?}");
    }
}
