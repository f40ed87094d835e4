//! Saves a solver between two steps, and restores it.

use std::collections::BTreeMap;

use super::arrays::CURRENT;
use super::{Solver, State};
use crate::error::{Error, Result};
use crate::simd::Real;
use crate::sweep::{Stretch, agree};

/// All that a solver's next step depends on, besides its problem and settings.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SavedSolver<'a, T> {
    /// The bits of each number, by name. Store them all, without reading anything into them: later
    /// releases may add names, and still restore a state that lacks those.
    pub state: BTreeMap<String, u64>,
    /// φ, and then whatever else the settings keep for each node. They are laid out as
    /// [`Solver::values`] is.
    pub arrays: Vec<&'a [T]>,
}

/// Whether every release has saved the number with this name. One that was added later may be
/// absent, and then keeps the value that a new solver gives it.
fn is_always_saved(name: &str) -> bool {
    ["time", "elapsed", "phi_low", "phi_high", "rate", "margin", "residual"].contains(&name)
        || name.starts_with("slope_low_")
        || name.starts_with("slope_high_")
}

impl State {
    /// Checkpoints store these under their names, so a name must never change.
    fn numbers(&mut self) -> Vec<(String, &mut f64)> {
        let ([low, high], [lowest, highest]) = (&mut self.speeds.slopes, &mut self.envelope);
        let named = [
            ("time", &mut self.time),
            ("elapsed", &mut self.elapsed),
            ("phi_low", &mut self.range.0),
            ("phi_high", &mut self.range.1),
            ("rate", &mut self.rate),
            ("margin", &mut self.speeds.margin),
            ("residual", &mut self.residual),
            ("envelope_low", lowest),
            ("envelope_high", highest),
            ("most_height", &mut self.most_height),
            ("first_height", &mut self.first_height),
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

impl<T: Real> Solver<T> {
    /// The state and the arrays, from which [`restore`](Self::restore) goes on to the same bits as
    /// an unbroken run. No array is copied. Warnings are not part of it.
    ///
    /// It fails if a failed step has overwritten φ.
    ///
    /// ```
    /// use weno_core::{Axis, Grid, Problem, Settings, Solver};
    ///
    /// let grid = Grid::new([Axis::new("x", -1.0, 1.0, 41)])?;
    /// let problem = Problem::new(grid).hamiltonian("phi_x^2").initial("x^2").time(0.0, 1.0);
    /// let new = || Solver::<f64>::new(&problem, &Settings::default());
    ///
    /// let mut first = new()?;
    /// first.advance_to(0.5)?;
    /// let saved = first.save()?;
    /// let mut second = new()?.restore(&saved.state, &saved.arrays)?;
    ///
    /// first.run()?;
    /// second.run()?;
    /// assert_eq!(first.values(), second.values());
    /// # Ok::<(), weno_core::Error>(())
    /// ```
    pub fn save(&self) -> Result<SavedSolver<'_, T>> {
        self.spoiled.clone().map_or(Ok(()), Err)?;
        let mut state = self.state.clone();
        let counts = [
            ("steps", state.steps),
            ("stale", state.stale.into()),
            ("guarded", state.guarded.into()),
        ]
        .map(|(name, count)| (name.to_owned(), count));
        let numbers = state.numbers().into_iter().map(|(name, number)| (name, number.to_bits()));
        let len = self.values().len();
        let arrays = [
            Some(&self.arrays.stored[CURRENT]),
            self.arrivals.as_ref(),
            self.sweeping_set.as_ref(),
        ];
        Ok(SavedSolver {
            state: numbers.chain(counts).collect(),
            arrays: arrays.into_iter().flatten().map(|array| &array[..len]).collect(),
        })
    }

    /// Moves a new solver to where [`save`](Self::save) found another.
    ///
    /// The two must have the same problem and settings, but for the threads and the step limit.
    /// That is the caller's to ensure: this refuses only what cannot fit, as
    /// [`Error::Invalid`] for `state` or `arrays`.
    pub fn restore(
        self,
        state: &BTreeMap<String, u64>,
        arrays: &[impl AsRef<[T]>],
    ) -> Result<Self> {
        self.restore_with(state, |own| {
            let given: Vec<_> = arrays.iter().map(|array| array.as_ref().len()).collect();
            let needed: Vec<_> = own.iter().map(|array| array.len()).collect();
            if given != needed {
                let message =
                    format!("their lengths are {given:?}, but this solver's are {needed:?}");
                return Err(Error::invalid("arrays", message));
            }
            own.iter_mut().zip(arrays).for_each(|(own, saved)| own.copy_from_slice(saved.as_ref()));
            Ok(())
        })
    }

    /// [`restore`](Self::restore) with no second copy of the arrays: `fill` writes the saved values
    /// into the solver's own.
    ///
    /// It must fill the [owned nodes](Self::owned_stretches) of every array, so the number of ranks
    /// may have changed. The solver is consumed, so that none is left half restored.
    pub fn restore_with<E: From<Error>>(
        mut self,
        state: &BTreeMap<String, u64>,
        fill: impl FnOnce(&mut [&mut [T]]) -> Result<(), E>,
    ) -> Result<Self, E> {
        self.state = agree(&*self.arrays.engine.ranks, self.state_from(state))?;
        self.spoiled = None;
        self.forget_what_was_seen();

        let len = self.values().len();
        let arrays = [
            Some(&mut self.arrays.stored[CURRENT]),
            self.arrivals.as_mut(),
            self.sweeping_set.as_mut(),
        ];
        let mut arrays: Vec<_> =
            arrays.into_iter().flatten().map(|array| &mut array[..len]).collect();
        // A node that `fill` leaves out must not pass for a saved one.
        for stretch in self.arrays.engine.setup.layout.owned_stretches() {
            for array in &mut arrays {
                array[stretch.local..][..stretch.len].fill(T::round_from(f64::NAN));
            }
        }
        let filled = fill(&mut arrays);
        let is_whole = self.arrays.engine.setup.layout.owned_stretches().all(|stretch| {
            let mut values = arrays.iter().flat_map(|array| &array[stretch.local..][..stretch.len]);
            values.all(|&value| !f64::is_nan(value.into()))
        });
        let checked = match (&filled, is_whole) {
            (Err(_), _) => Err(Error::invalid("arrays", "another rank could not restore its part")),
            (Ok(()), false) => Err(Error::invalid("arrays", "a node is NaN, or was left out")),
            (Ok(()), true) => Ok(()),
        };
        let agreed = agree(&*self.arrays.engine.ranks, checked);
        filled?;
        agreed?;
        Ok(self)
    }

    /// Where this rank's nodes are, in the whole grid and in its arrays, in C order. In a single
    /// process that is all of them, in the same places.
    pub fn owned_stretches(&self) -> impl Iterator<Item = Stretch> + use<T> {
        self.arrays.engine.setup.layout.owned_stretches()
    }

    fn state_from(&self, saved: &BTreeMap<String, u64>) -> Result<State> {
        let fault = |message: String| Error::invalid("state", message);
        if self.steps() > 0 {
            return Err(fault("only a solver that has taken no step can be restored".into()));
        }
        let get = |name: &str| {
            saved.get(name).copied().ok_or_else(|| fault(format!("`{name}` is missing")))
        };
        let mut state = State {
            steps: get("steps")?,
            stale: get("stale")? != 0,
            guarded: get("guarded").map_or(self.state.guarded, |guarded| guarded != 0),
            // The envelope of the initial data is no bound on a later φ.
            envelope: [f64::NAN; 2],
            ..self.state.clone()
        };
        for (name, number) in state.numbers() {
            if is_always_saved(&name) || saved.contains_key(&name) {
                *number = f64::from_bits(get(&name)?);
            }
        }
        let (time, (start, end)) = (state.time, self.span);
        if !(start.min(end)..=start.max(end)).contains(&time) {
            return Err(fault(format!("its time, {time}, is not between {start} and {end}")));
        }
        state.speeds.bound(&self.model.parts);
        Ok(state)
    }
}
