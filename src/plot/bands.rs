//! Bands of colour between round levels, and the colour bar that explains them.

use super::axes::LABEL_GAP;
use super::canvas::{Canvas, sample_centre};
use super::colour::{BLACK, Rgb, WHITE, mix};
use super::geometry::Rect;
use super::scale::Scale;
use super::text::{self, Anchor, TICK_SIZE};
use super::ticks::{self, Step, Tick};

const MAX_BANDS: usize = 20;
const BAR_WIDTH: f64 = 16.0;

pub(super) struct Bands {
    /// From the bottom of the first band to the top of the last.
    pub scale: Scale,
    colours: Vec<Rgb>,
    ticks: Vec<Tick>,
}

impl Bands {
    /// Viridis bands that cover `values`, moved towards white by the fraction `paleness`.
    pub fn covering(values: Scale, paleness: f64) -> Self {
        let step = Step::dividing(values, MAX_BANDS);
        // The tolerance stops rounding errors from adding an empty band.
        let first = (values.low / step.times(1) + 1e-6).floor() as i64;
        let last = ((values.high / step.times(1) - 1e-6).ceil() as i64).max(first + 1);
        let scale = Scale::linear(step.times(first).max(f64::MIN), step.times(last).min(f64::MAX));
        let count = (last - first) as usize;
        let colours = (0..count)
            .map(|band| colorous::VIRIDIS.eval_continuous((band as f64 + 0.5) / count as f64))
            .map(|colour| mix(colour.into_array(), WHITE, paleness))
            .collect();
        // Labels belong on the edges between bands.
        let on_edge = |tick: &Tick| {
            let edge = tick.fraction * count as f64;
            (edge - edge.round()).abs() < 0.05
        };
        let ticks = (4..=11)
            .rev()
            .map(|intervals| ticks::ticks(scale, intervals))
            .find(|ticks| ticks.iter().all(on_edge))
            .unwrap_or_else(|| ticks::ticks(scale, 5));
        Self { scale, colours, ticks }
    }

    /// The colour at `fraction` of the scale; beyond its ends, that of the nearest band.
    pub fn colour(&self, fraction: f64) -> Rgb {
        // The nudge keeps a plateau that lies exactly on a level from speckling.
        let band = (fraction * self.colours.len() as f64 + 1e-9) as usize;
        self.colours[band.min(self.colours.len() - 1)]
    }

    /// Width of the colour bar with its labels.
    pub fn bar_width(&self) -> f64 {
        BAR_WIDTH + LABEL_GAP + ticks::label_width(&self.ticks) + 32.0
    }

    /// Draws the colour bar to the right of `area`.
    pub fn draw_bar(&self, canvas: &mut Canvas, area: Rect, label: &str) {
        let left = area.right + 16.0;
        let bar = Rect::new((left, area.top), (left + BAR_WIDTH, area.bottom));
        canvas.paint(bar, |_, y| self.colour((bar.bottom - sample_centre(y)) / bar.height()));
        canvas.border(bar, BLACK);
        let mut free_above = f64::INFINITY;
        for tick in &self.ticks {
            let y = bar.bottom - tick.fraction * bar.height();
            canvas.rule((bar.right, y), (bar.right + 4.0, y), BLACK);
            if y <= free_above {
                text::draw(
                    canvas,
                    &tick.label,
                    TICK_SIZE,
                    (bar.right + LABEL_GAP, y),
                    Anchor::Left,
                );
                free_above = y - TICK_SIZE;
            }
        }
        let at = (left + self.bar_width() - 17.0, bar.centre().1);
        text::draw_label(canvas, label, at, Anchor::Upright, bar.height() + 20.0);
    }
}
