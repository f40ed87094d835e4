//! The extremes that a pass records on its way.

use weno_symbolic::MAX_AXES;

use super::Ranks;

/// Something whose least and greatest values are recorded.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Watch {
    /// What the pass stored.
    Result,
    /// How much an update changed the input.
    Change,
    /// The reciprocal of the stable step at a CFL number of 1.
    Rate,
    /// The diffusion along an axis, as a rate. It must not be negative.
    Diffusion,
    /// H for a flat φ at the low (0) or the high (1) end of the envelope: how fast that end falls.
    Fall(u8),
    /// A value that φ is held below, and one that it is held above.
    Ceiling,
    Floor,
    /// How far φ may reach between the nodes.
    BetweenNodes,
    /// The height of a step that is much steeper than its surroundings.
    Cliff,
    /// Something for each grid axis.
    Axis(u8),
    /// What counts only towards the least value of an [`Axis`](Self::Axis), or only its greatest.
    AxisLeast(u8),
    AxisGreatest(u8),
    /// Something for the low (0) or the high (1) end of each grid axis.
    Edge(u8, u8),
}

const WATCHES: usize = 10 + 3 * MAX_AXES;

impl Watch {
    fn slot(self) -> usize {
        match self {
            Self::Result => 0,
            Self::Change => 1,
            Self::Rate => 2,
            Self::Diffusion => 3,
            Self::Fall(end) => 4 + usize::from(end),
            Self::Ceiling => 6,
            Self::Floor => 7,
            Self::BetweenNodes => 8,
            Self::Cliff => 9,
            Self::Axis(axis) | Self::AxisLeast(axis) | Self::AxisGreatest(axis) => {
                10 + usize::from(axis)
            }
            Self::Edge(axis, side) => 10 + MAX_AXES + usize::from(2 * axis + side),
        }
    }
}

/// For each watch, minus the least value and the greatest, so that merging is all maxima. Those
/// are exact, and so do not depend on how the work was shared.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tally([[f64; 2]; WATCHES]);

impl Default for Tally {
    fn default() -> Self {
        Self([[f64::NEG_INFINITY; 2]; WATCHES])
    }
}

impl Tally {
    /// It is (−∞, ∞) if any value was not finite, and (∞, −∞) if there was none.
    pub fn range(&self, watch: Watch) -> (f64, f64) {
        let [negated_low, high] = self.0[watch.slot()];
        (0.0 - negated_low, high + 0.0)
    }

    pub fn greatest(&self, watch: Watch) -> f64 {
        self.range(watch).1
    }

    pub fn is_finite(&self, watch: Watch) -> bool {
        self.greatest(watch) < f64::INFINITY
    }

    /// This, with `other`'s extremes for whatever this did not watch.
    pub fn or(mut self, other: &Self) -> Self {
        for (own, other) in self.0.iter_mut().zip(other.0) {
            if *own == [f64::NEG_INFINITY; 2] {
                *own = other;
            }
        }
        self
    }

    pub(super) fn record(&mut self, watch: Watch, (low, high): (f64, f64)) {
        let slot = &mut self.0[watch.slot()];
        if !matches!(watch, Watch::AxisGreatest(_)) {
            slot[0] = slot[0].max(-low);
        }
        if !matches!(watch, Watch::AxisLeast(_)) {
            slot[1] = slot[1].max(high);
        }
    }

    pub(super) fn record_one(&mut self, watch: Watch, value: f64) {
        let everything = (f64::NEG_INFINITY, f64::INFINITY);
        self.record(watch, if value.is_finite() { (value, value) } else { everything });
    }

    pub(super) fn merge(mut self, other: Self) -> Self {
        for (own, other) in self.0.as_flattened_mut().iter_mut().zip(other.0.as_flattened()) {
            *own = own.max(*other);
        }
        self
    }

    pub(super) fn across(mut self, ranks: &dyn Ranks) -> Self {
        ranks.maximum(self.0.as_flattened_mut());
        self
    }
}
