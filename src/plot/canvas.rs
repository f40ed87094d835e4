//! A bitmap to draw shapes on.

use plotters::prelude::{BitMapBackend, DrawingBackend, RGBColor};

use super::colour::{Rgb, WHITE};
use super::geometry::{Point, Rect, distance};

/// Samples along each side of a pixel; averaging them smooths every edge.
pub(super) const OVERSAMPLING: usize = 3;

/// A white picture. Positions are in pixels unless a name says samples.
pub(super) struct Canvas {
    width: usize,
    height: usize,
    samples: Vec<Rgb>,
}

/// The sample that contains a position in pixels.
pub(super) fn to_sample((x, y): Point) -> (i32, i32) {
    let convert = |pixels: f64| (pixels * OVERSAMPLING as f64).floor() as i32;
    (convert(x), convert(y))
}

/// The position in pixels of the centre of a sample.
pub(super) fn sample_centre(sample: i32) -> f64 {
    (f64::from(sample) + 0.5) / OVERSAMPLING as f64
}

impl Canvas {
    pub fn new(width: usize, height: usize) -> Self {
        let samples = vec![WHITE; width * height * OVERSAMPLING * OVERSAMPLING];
        Self { width, height, samples }
    }

    pub fn bounds(&self) -> Rect {
        Rect::new((0.0, 0.0), (self.width as f64, self.height as f64))
    }

    pub fn sample_count(&self) -> usize {
        self.samples.len()
    }

    pub fn sample_index(&self, (x, y): (i32, i32)) -> Option<usize> {
        let (x, y) = (usize::try_from(x).ok()?, usize::try_from(y).ok()?);
        let row_length = self.width * OVERSAMPLING;
        (x < row_length && y < self.height * OVERSAMPLING).then(|| y * row_length + x)
    }

    pub fn set_sample(&mut self, sample: (i32, i32), colour: Rgb) {
        if let Some(index) = self.sample_index(sample) {
            self.samples[index] = colour;
        }
    }

    fn backend(&mut self) -> BitMapBackend<'_> {
        let size = [self.width, self.height].map(|pixels| (pixels * OVERSAMPLING) as u32);
        BitMapBackend::with_buffer(self.samples.as_flattened_mut(), size.into())
    }

    pub fn polygon(&mut self, corners: &[Point], [r, g, b]: Rgb) {
        let corners = corners.iter().map(|&corner| to_sample(corner));
        // Drawing into memory cannot fail.
        let _ = self.backend().fill_polygon(corners, &RGBColor(r, g, b));
    }

    pub fn disc(&mut self, centre: Point, radius: f64, [r, g, b]: Rgb) {
        let radius = (radius * OVERSAMPLING as f64) as u32;
        let _ = self.backend().draw_circle(to_sample(centre), radius, &RGBColor(r, g, b), true);
    }

    /// A straight line with round ends, so that consecutive lines join smoothly.
    pub fn line(&mut self, from: Point, to: Point, width: f64, colour: Rgb) {
        // The rasteriser includes both edges of a polygon, which adds one sample.
        let radius = (width - 1.0 / OVERSAMPLING as f64) / 2.0;
        let length = distance(from, to);
        if length > 0.0 {
            let dx = (to.1 - from.1) / length * radius;
            let dy = (from.0 - to.0) / length * radius;
            let corners = [
                (from.0 + dx, from.1 + dy),
                (to.0 + dx, to.1 + dy),
                (to.0 - dx, to.1 - dy),
                (from.0 - dx, from.1 - dy),
            ];
            self.polygon(&corners, colour);
        }
        self.disc(from, radius, colour);
        self.disc(to, radius, colour);
    }

    /// Colours each sample of `area` by its position in samples.
    pub fn paint(&mut self, area: Rect, colour_at: impl Fn(i32, i32) -> Rgb) {
        let (left, top) = to_sample((area.left, area.top));
        let (right, bottom) = to_sample((area.right, area.bottom));
        for y in top..bottom {
            for x in left..right {
                self.set_sample((x, y), colour_at(x, y));
            }
        }
    }

    pub fn fill(&mut self, area: Rect, colour: Rgb) {
        self.paint(area, |_, _| colour);
    }

    /// A sharp horizontal or vertical line one pixel wide, drawn rightwards or downwards.
    pub fn rule(&mut self, from: Point, to: Point, colour: Rgb) {
        let end = (to.0.floor() + 1.0, to.1.floor() + 1.0);
        self.fill(Rect::new((from.0.floor(), from.1.floor()), end), colour);
    }

    pub fn border(&mut self, area: Rect, colour: Rgb) {
        let Rect { left, top, right, bottom } = area;
        self.rule((left, top), (right, top), colour);
        self.rule((left, bottom), (right, bottom), colour);
        self.rule((left, top), (left, bottom), colour);
        self.rule((right, top), (right, bottom), colour);
    }

    /// The finished pixels, row by row from the top.
    pub fn pixels(&self) -> Vec<Rgb> {
        let row_length = self.width * OVERSAMPLING;
        let mut pixels = Vec::with_capacity(self.width * self.height);
        for rows in self.samples.chunks_exact(row_length * OVERSAMPLING) {
            let mut sums = vec![[0_usize; 3]; self.width];
            for row in rows.chunks_exact(row_length) {
                for (sum, samples) in sums.iter_mut().zip(row.chunks_exact(OVERSAMPLING)) {
                    for &[r, g, b] in samples {
                        sum[0] += usize::from(r);
                        sum[1] += usize::from(g);
                        sum[2] += usize::from(b);
                    }
                }
            }
            let mean = |total: usize| (total / (OVERSAMPLING * OVERSAMPLING)) as u8;
            pixels.extend(sums.iter().map(|&[r, g, b]| [mean(r), mean(g), mean(b)]));
        }
        pixels
    }
}
