//! The anchorages during a step: the limits that they put on the steel, and how those fall as it slides out.

use crackel_laws::tensor::{dot, dyad, norm, turned, unit};

use super::Bars;
use super::anchorage_state::{Frozen, Split};
use super::spring_state::BarSpringState;
use crate::anchorage::stations::Anchorage;
use crate::body::Body;
use crate::body::springs::Kind;
use crate::stabilised::lag::{ConstitutiveResidual, StaggeredIteration};

/// An anchorage has split once half of its level slip has passed, over at least so many diameters. A crack just beside
/// the end of a bar pulls out less, and does no harm.
const TELLING_LENGTH: f64 = 5.0;

/// How far the bar has slid at each station: by its own piece and all beyond it.
fn slips(slides: impl DoubleEndedIterator<Item = f64>) -> Vec<f64> {
    let mut slips: Vec<f64> = (slides.rev())
        .scan(0.0, |sum, slid| {
            *sum += slid;
            Some(*sum)
        })
        .collect();
    slips.reverse();
    slips
}

/// The limit of each station after some slips. Each stretch loses its own share.
fn limits(anchorage: &Anchorage, frozen: &[Frozen], slips: &[f64]) -> Vec<f64> {
    let (mut length, mut left) = (0.0, 0.0);
    let stations = anchorage.stations.iter().zip(frozen).zip(slips);
    stations
        .map(|((station, frozen), &slip)| {
            length += station.grip;
            left += station.grip * station.splitting.map_or(1.0, |it| it.left(slip));
            if left < length {
                frozen.whole * left / length
            } else {
                frozen.whole
            }
        })
        .collect()
}

impl Bars {
    fn slot(&self, piece: usize) -> (usize, usize) {
        let host = self.host_of[piece];
        let mut states = self.hosts[host].states.iter();
        let slot = states.position(|it| (it.spring.node, it.spring.kind) == (piece, Kind::Steel));
        (host, slot.expect("each piece has its steel"))
    }

    fn steel(&self, piece: usize) -> &BarSpringState {
        let (host, slot) = self.slot(piece);
        &self.hosts[host].states[slot]
    }

    /// How far each piece of an anchorage has slid out.
    fn slides<'a>(&'a self, anchorage: &'a Anchorage) -> impl DoubleEndedIterator<Item = f64> + 'a {
        let length = |piece| self.domain.bar_mesh.piece(piece).map_or(0.0, norm);
        (anchorage.stations.iter()).map(move |it| self.steel(it.piece).origin() * length(it.piece))
    }

    /// Takes the pressures across the bars from the last step. The bars must be at their converged states.
    pub(super) fn begin_anchorages(&mut self, body: &Body) {
        let domain = self.domain.clone();
        let pressure = |node: usize| {
            let node = &domain.bar_mesh.nodes[node];
            let strain = match body.pieces(node.cell) {
                Some(pieces) => pieces.mean_strain(&pieces.gather(&body.solution)),
                None => body.mean_strain(node.cell, &body.solution),
            };
            let across = turned(unit(node.along));
            // The strain of a young crack is no tension.
            let most = domain.cohesion(node.cell).map_or(0.0, |it| it.strength);
            -dot(
                domain.elasticity(node.cell).stress(strain),
                dyad(across, across),
            )
            .min(most)
        };
        let begin = |anchorage: &Anchorage| {
            let mut pressed = 0.0;
            let stations = anchorage.stations.iter().map(|station| {
                pressed += station
                    .splitting
                    .map_or(0.0, |_| station.grip * pressure(station.node));
                let length = domain.bar_mesh.piece(station.piece).map_or(0.0, norm);
                let slid = self.steel(station.piece).converged.origin * length;
                Frozen {
                    whole: station.limit_under(pressed),
                    earlier: slid,
                    slid,
                }
            });
            stations.collect()
        };
        self.anchorages = domain.anchorages.iter().map(begin).collect();
        (0..domain.anchorages.len()).for_each(|index| self.set_limits(index));
    }

    fn set_limits(&mut self, index: usize) {
        let (domain, frozen) = (self.domain.clone(), &self.anchorages[index]);
        let anchorage = &domain.anchorages[index];
        let limits = limits(anchorage, frozen, &slips(frozen.iter().map(|it| it.slid)));
        for (station, limit) in anchorage.stations.iter().zip(limits) {
            let (host, slot) = self.slot(station.piece);
            let state = &mut self.hosts[host].states[slot];
            state.limit = limit;
            state.set_strain(state.strain);
        }
    }

    pub(super) fn add_anchorage_residual(&self, lag: &mut ConstitutiveResidual) {
        for (anchorage, frozen) in self.domain.anchorages.iter().zip(&self.anchorages) {
            if self.slides(anchorage).all(|slid| slid == 0.0) {
                continue;
            }
            let slides: Vec<f64> = self.slides(anchorage).collect();
            let (slips, area) = (
                slips(slides.iter().copied()),
                self.domain.model.bars[anchorage.end.bar]
                    .area_at(self.domain.bar_mesh.end(anchorage.end).at),
            );
            lag.widest = lag.widest.max(slips[0]);
            for (index, due) in limits(anchorage, frozen, &slips).into_iter().enumerate() {
                let steel = self.steel(anchorage.stations[index].piece);
                if steel.stress >= steel.limit.min(due) {
                    lag.add_force(
                        area * (steel.stress - due),
                        slides[index] - frozen[index].earlier,
                    );
                }
            }
        }
    }

    pub(super) fn update_anchorages(&mut self, round: StaggeredIteration) {
        for (index, anchorage) in self.domain.clone().anchorages.iter().enumerate() {
            let slides: Vec<f64> = self.slides(anchorage).collect();
            if (self.anchorages[index].iter().zip(&slides))
                .any(|(frozen, &slid)| frozen.slid != slid)
            {
                for (frozen, slid) in self.anchorages[index].iter_mut().zip(slides) {
                    frozen.slid = round.width(frozen.slid, slid, frozen.earlier);
                }
                self.set_limits(index);
            }
        }
    }

    /// For each node, how far it has gone with the steel that has slid out, towards its bar's end.
    pub(super) fn anchorage_slips(&self) -> Vec<f64> {
        let mut all = vec![0.0; self.domain.bar_mesh.nodes.len()];
        for (anchorage, frozen) in self.domain.anchorages.iter().zip(&self.anchorages) {
            for (station, slip) in anchorage
                .stations
                .iter()
                .zip(slips(frozen.iter().map(|it| it.earlier)))
            {
                all[station.node] = if anchorage.end.last { -slip } else { slip };
            }
        }
        all
    }

    /// The first anchorage that had split by the last step.
    pub fn split(&self) -> Option<Split> {
        self.domain
            .anchorages
            .iter()
            .zip(&self.anchorages)
            .find_map(|(anchorage, frozen)| {
                let slips = slips(frozen.iter().map(|it| it.earlier));
                let mut stations = anchorage.stations.iter().zip(slips);
                let last = stations.rposition(|(it, slip)| {
                    it.splitting.is_some_and(|it| slip > 0.5 * it.slips[0])
                })?;
                let grip: f64 = anchorage.stations[..=last].iter().map(|it| it.grip).sum();
                (grip >= TELLING_LENGTH).then(|| Split {
                    end: anchorage.end,
                    length: grip * self.domain.model.bars[anchorage.end.bar].diameter,
                    stress: frozen[last].whole,
                })
            })
    }
}
