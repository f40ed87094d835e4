//! The interval an axis shows, and where values fall along it.

/// Intervals narrower than this, relative to their ends, hold only rounding noise.
const MIN_RELATIVE_SPAN: f64 = 1e-13;
/// Intervals narrower than this would need subnormal tick spacings.
const MIN_SPAN: f64 = 1e-305;

/// A non-empty interval. On a log scale, `low` and `high` are base-ten logarithms.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scale {
    pub low: f64,
    pub high: f64,
    pub log: bool,
}

/// `value` in the units that are evenly spaced along an axis; not finite if it has no place.
pub(super) fn transform(value: f64, log: bool) -> f64 {
    if log { value.log10() } else { value }
}

/// The least and greatest of the finite values.
pub(super) fn extent(values: impl Iterator<Item = f64>) -> Option<(f64, f64)> {
    let finite = values.filter(|value| value.is_finite());
    let (low, high) = finite.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| {
        (low.min(value), high.max(value))
    });
    (low <= high).then_some((low, high))
}

impl Scale {
    pub fn linear(low: f64, high: f64) -> Self {
        Self::spanning(low, high, false)
    }

    /// The interval between two transformed ends, widened if they all but coincide.
    fn spanning(a: f64, b: f64, log: bool) -> Self {
        let (low, high) = (a.min(b), a.max(b));
        let scale = Self { low, high, log };
        let magnitude = low.abs().max(high.abs()).max(if log { 1.0 } else { 0.0 });
        if high - low > (magnitude * MIN_RELATIVE_SPAN).max(MIN_SPAN) {
            scale
        } else if log {
            scale.widened(0.5)
        } else if magnitude < 10.0 * MIN_SPAN {
            scale.widened(1.0)
        } else {
            scale.widened(magnitude / 10.0)
        }
    }

    fn widened(self, margin: f64) -> Self {
        Self {
            low: (self.low - margin).max(f64::MIN),
            high: (self.high + margin).min(f64::MAX),
            ..self
        }
    }

    /// The `requested` range, with missing ends taken from the transformed `data` extent
    /// plus `padding` of its length.
    pub fn fit(
        data: Option<(f64, f64)>,
        requested: Option<(f64, f64)>,
        log: bool,
        padding: f64,
    ) -> Self {
        let (low, high) = data.unwrap_or((0.0, 1.0));
        let tight = Self::spanning(low, high, log);
        let padded = tight.widened(tight.half_span() * (2.0 * padding));
        let (low, high) = requested.unwrap_or((f64::NAN, f64::NAN));
        let choose = |end: f64, fallback: f64| {
            Some(transform(end, log)).filter(|end| end.is_finite()).unwrap_or(fallback)
        };
        Self::spanning(choose(low, padded.low), choose(high, padded.high), log)
    }

    /// Half the length, which unlike the length cannot overflow.
    pub fn half_span(&self) -> f64 {
        self.high / 2.0 - self.low / 2.0
    }

    /// 0 at the low end and 1 at the high end; NaN if the value has no place on the axis.
    pub fn fraction(&self, value: f64) -> f64 {
        let transformed = transform(value, self.log);
        if !transformed.is_finite() {
            return f64::NAN;
        }
        // The bound leaves room to convert to pixels without overflow.
        ((transformed / 2.0 - self.low / 2.0) / self.half_span()).clamp(-1e300, 1e300)
    }
}
