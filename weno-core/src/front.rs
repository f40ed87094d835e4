//! The level-set equation of a moving front.

use weno_symbolic::graph::{Expr, Var};

use crate::error::{Error, Result};
use crate::model::Context;

/// The motion of the front φ = 0, with φ negative inside: φₜ + v·∇φ + a|∇φ| = bκ|∇φ|.
///
/// Each speed is a formula in position, time and fields. Those not given are zero.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Front {
    velocity: Option<Vec<String>>,
    normal_speed: Option<String>,
    curvature: Option<String>,
}

impl Front {
    /// Sets the velocity v that carries the front, one component for each axis.
    pub fn velocity(self, components: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { velocity: Some(components.into_iter().map(Into::into).collect()), ..self }
    }

    /// Sets the speed a along the outward normal.
    pub fn normal_speed(self, speed: impl Into<String>) -> Self {
        Self { normal_speed: Some(speed.into()), ..self }
    }

    /// Sets b: the front moves inward at b times κ, the sum of its principal curvatures.
    pub fn curvature(self, coefficient: impl Into<String>) -> Self {
        Self { curvature: Some(coefficient.into()), ..self }
    }

    pub(crate) fn hamiltonian<'g>(&self, context: &Context<'_, 'g>) -> Result<Expr<'g>> {
        let graph = context.graph;
        let gradient = context.gradient();
        let squared_length = graph.sum(gradient.iter().map(|component| component.square()));
        let mut hamiltonian = graph.constant(0.0);
        if let Some(velocity) = &self.velocity {
            if velocity.len() != gradient.len() {
                let message = format!(
                    "needs one component for each of the {} axes, not {}",
                    gradient.len(),
                    velocity.len()
                );
                return Err(Error::invalid("front.velocity", message));
            }
            for (axis, component) in velocity.iter().enumerate() {
                hamiltonian = hamiltonian
                    + context.coefficient(&format!("front.velocity.{axis}"), component)?
                        * gradient[axis];
            }
        }
        if let Some(speed) = &self.normal_speed {
            hamiltonian = hamiltonian
                + context.coefficient("front.normal_speed", speed)? * squared_length.sqrt();
        }
        if let Some(coefficient) = &self.curvature {
            // κ|∇φ| is the Laplacian less the second derivative along the normal. Where there is no
            // normal, the mean over all directions stands in for that.
            let laplacian =
                graph.sum(context.axes().map(|axis| graph.var(Var::Hessian(axis, axis))));
            let along_normal = second_derivative_along(&gradient) / squared_length;
            let curvature =
                laplacian - squared_length.select(along_normal, laplacian / gradient.len() as f64);
            hamiltonian =
                hamiltonian - context.coefficient("front.curvature", coefficient)? * curvature;
        }
        Ok(hamiltonian)
    }
}

/// Σ vₐ v_b φ_ab.
pub(crate) fn second_derivative_along<'g>(vector: &[Expr<'g>]) -> Expr<'g> {
    let graph = vector[0].graph();
    let pairs = (0..vector.len()).flat_map(|b| (0..=b).map(move |a| (a, b)));
    graph.sum(pairs.map(|(a, b)| {
        (if a == b { 1.0 } else { 2.0 })
            * (vector[a] * vector[b])
            * graph.var(Var::Hessian(a as u8, b as u8))
    }))
}
