//! The solver's whole state, for the command's checkpoints and result files.

use std::collections::BTreeMap;

use super::arrays::CURRENT;
use super::{Solver, State};
use crate::simd::Real;
use crate::sweep::Run;

impl State {
    /// Checkpoints store these under their names, so a name must never change.
    fn numbers(&mut self) -> Vec<(String, &mut f64)> {
        let [low, high] = &mut self.speeds.slopes;
        let named = [
            ("time", &mut self.time),
            ("elapsed", &mut self.elapsed),
            ("phi_low", &mut self.range.0),
            ("phi_high", &mut self.range.1),
            ("rate", &mut self.rate),
            ("margin", &mut self.speeds.margin),
            ("residual", &mut self.residual),
        ];
        let mut numbers: Vec<_> =
            named.into_iter().map(|(name, number)| (name.to_owned(), number)).collect();
        for (end, slopes) in [("low", low), ("high", high)] {
            numbers.extend(
                slopes
                    .iter_mut()
                    .enumerate()
                    .map(|(axis, slope)| (format!("slope_{end}_{axis}"), slope)),
            );
        }
        numbers
    }
}

#[doc(hidden)]
impl<T: Real> Solver<T> {
    /// Where this rank's nodes are, in the whole grid and in its arrays.
    pub fn runs(&self) -> impl Iterator<Item = Run> + use<T> {
        self.arrays.engine.setup.layout.runs()
    }

    /// The bits of every number, besides the arrays, that the next step depends on.
    pub fn saved_state(&self) -> BTreeMap<String, u64> {
        let mut state = self.state.clone();
        let counts = [("steps".to_owned(), state.steps), ("stale".to_owned(), state.stale.into())];
        state
            .numbers()
            .into_iter()
            .map(|(name, number)| (name, number.to_bits()))
            .chain(counts)
            .collect()
    }

    /// The arrays that the next step depends on, to be saved or restored.
    pub fn saved_arrays(&mut self) -> Vec<&mut [T]> {
        let len = self.values().len();
        let arrays = [Some(&mut self.arrays.stored[CURRENT]), self.arrivals.as_mut()];
        arrays.into_iter().flatten().map(|array| &mut array[..len]).collect()
    }

    /// Takes back a [`saved_state`](Self::saved_state), or names what it lacks.
    pub fn restore_state(&mut self, saved: &BTreeMap<String, u64>) -> Result<(), String> {
        let get = |name: &str| saved.get(name).copied().ok_or_else(|| name.to_owned());
        let mut state =
            State { steps: get("steps")?, stale: get("stale")? != 0, ..self.state.clone() };
        for (name, number) in state.numbers() {
            *number = f64::from_bits(get(&name)?);
        }
        state.speeds.bound(&self.model.parts);
        self.state = state;
        Ok(())
    }
}
