//! Values on a two-dimensional grid.

use super::error::PlotError;
use super::scale::Scale;

/// One axis of a [`Plane`].
#[derive(Clone, Debug)]
pub struct PlotAxis {
    /// Text beside the axis.
    pub name: String,
    /// At least two increasing, evenly spaced coordinates.
    pub coordinates: Vec<f64>,
}

/// Values on a rectangular grid.
#[derive(Clone, Debug)]
pub struct Plane {
    /// The horizontal axis.
    pub x: PlotAxis,
    /// The vertical axis, pointing up.
    pub y: PlotAxis,
    /// `values[i * ny + j]` lies at `(x[i], y[j])`.
    pub values: Vec<f64>,
}

impl PlotAxis {
    fn check(&self) -> Result<(), PlotError> {
        let coordinates = &self.coordinates;
        if coordinates.len() >= 2
            && coordinates.iter().all(|coordinate| coordinate.is_finite())
            && coordinates.is_sorted_by(|a, b| a < b)
        {
            return Ok(());
        }
        Err(PlotError::new(format!(
            "axis '{}' needs at least two finite, increasing coordinates",
            self.name
        )))
    }

    /// The scale from the first coordinate to the last, on a checked axis.
    pub(super) fn scale(&self) -> Scale {
        let last = self.coordinates.len() - 1;
        Scale::linear(self.coordinates[0], self.coordinates[last])
    }

    /// The cell at `fraction` of the way along the axis, and the position inside it.
    pub(super) fn locate(&self, fraction: f64) -> (usize, f64) {
        let cells = self.coordinates.len() - 1;
        let position = fraction.clamp(0.0, 1.0) * cells as f64;
        let cell = (position as usize).min(cells - 1);
        (cell, position - cell as f64)
    }
}

impl Plane {
    pub(super) fn check(&self) -> Result<(), PlotError> {
        self.x.check()?;
        self.y.check()?;
        let (nx, ny) = self.shape();
        if nx.checked_mul(ny) == Some(self.values.len()) {
            return Ok(());
        }
        Err(PlotError::new(format!(
            "a plane of {nx} by {ny} points was given {} values",
            self.values.len()
        )))
    }

    pub(super) fn shape(&self) -> (usize, usize) {
        (self.x.coordinates.len(), self.y.coordinates.len())
    }

    pub(super) fn at(&self, i: usize, j: usize) -> f64 {
        self.values[i * self.y.coordinates.len() + j]
    }

    /// The bilinear value at a located point; `None` where non-finite corners dominate.
    pub(super) fn interpolate(&self, (i, s): (usize, f64), (j, t): (usize, f64)) -> Option<f64> {
        let corners = [
            (self.at(i, j), (1.0 - s) * (1.0 - t)),
            (self.at(i + 1, j), s * (1.0 - t)),
            (self.at(i, j + 1), (1.0 - s) * t),
            (self.at(i + 1, j + 1), s * t),
        ];
        let (mut sum, mut total_weight) = (0.0, 0.0);
        for (value, weight) in corners {
            if value.is_finite() {
                sum += weight * value;
                total_weight += weight;
            }
        }
        (total_weight >= 0.5).then(|| sum / total_weight)
    }
}
