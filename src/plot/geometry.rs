//! Points and rectangles in picture pixels, with y pointing down.

pub(super) type Point = (f64, f64);

pub(super) fn distance(a: Point, b: Point) -> f64 {
    (a.0 - b.0).hypot(a.1 - b.1)
}

/// The point at fraction `t` of the way from `a` to `b`.
pub(super) fn between(a: Point, b: Point, t: f64) -> Point {
    (a.0 + t * (b.0 - a.0), a.1 + t * (b.1 - a.1))
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Rect {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

impl Rect {
    pub fn new((left, top): Point, (right, bottom): Point) -> Self {
        Self { left, top, right, bottom }
    }

    pub fn width(&self) -> f64 {
        self.right - self.left
    }

    pub fn height(&self) -> f64 {
        self.bottom - self.top
    }

    pub fn centre(&self) -> Point {
        between((self.left, self.top), (self.right, self.bottom), 0.5)
    }

    pub fn grown(&self, margin: f64) -> Self {
        Self::new(
            (self.left - margin, self.top - margin),
            (self.right + margin, self.bottom + margin),
        )
    }

    /// Snapped to whole pixels, so that edges are sharp.
    pub fn rounded(&self) -> Self {
        Self::new((self.left.round(), self.top.round()), (self.right.round(), self.bottom.round()))
    }

    pub fn contains(&self, (x, y): Point) -> bool {
        (self.left..=self.right).contains(&x) && (self.top..=self.bottom).contains(&y)
    }

    /// The part of the segment from `a` to `b` that lies inside.
    pub fn clip(&self, a: Point, b: Point) -> Option<[Point; 2]> {
        let flip = |[a, b]: [Point; 2]| [(a.1, a.0), (b.1, b.0)];
        let within_x = clip_x([a, b], self.left, self.right)?;
        clip_x(flip(within_x), self.top, self.bottom).map(flip)
    }
}

/// The part of a segment with `low <= x <= high`; `None` also if it is not finite.
pub(super) fn clip_x([a, b]: [Point; 2], low: f64, high: f64) -> Option<[Point; 2]> {
    let finite = [a.0, a.1, b.0, b.1].iter().all(|value| value.is_finite());
    if !finite || a.0.max(b.0) < low || a.0.min(b.0) > high {
        return None;
    }
    let pull_in = |end: Point| {
        let x = end.0.clamp(low, high);
        if x == end.0 {
            return end;
        }
        // Measuring from the nearer end stays accurate when the other is far away.
        let (near, far) = if (a.0 - x).abs() < (b.0 - x).abs() { (a, b) } else { (b, a) };
        (x, between(near, far, (x - near.0) / (far.0 - near.0)).1)
    };
    Some([pull_in(a), pull_in(b)])
}
