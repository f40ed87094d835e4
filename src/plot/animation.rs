//! Streams panels into an animated GIF.

use std::fmt;
use std::io::Write;
use std::time::Duration;

use super::error::PlotError;
use super::figure::{SINGLE_SIZE, render};
use super::palette;
use super::panel::Panel;

const WIDTH: u16 = SINGLE_SIZE.0 as u16;
const HEIGHT: u16 = SINGLE_SIZE.1 as u16;

/// An endlessly looping GIF of 800 by 640 pixels, written one frame at a time.
pub struct Animation<W: Write> {
    encoder: gif::Encoder<W>,
    delay_centiseconds: u16,
    has_frames: bool,
}

impl<W: Write> Animation<W> {
    /// Starts an animation that shows each frame for `frame_delay`.
    ///
    /// The delay is rounded to 10 ms and is at least 20 ms, because viewers replace
    /// shorter delays with a much longer one.
    ///
    /// # Errors
    /// If the writer fails.
    pub fn new(writer: W, frame_delay: Duration) -> Result<Self, PlotError> {
        let mut encoder = gif::Encoder::new(writer, WIDTH, HEIGHT, &[]).map_err(write_failed)?;
        encoder.set_repeat(gif::Repeat::Infinite).map_err(write_failed)?;
        let delay_centiseconds = ((frame_delay.as_secs_f64() * 100.0).round() as u16).max(2);
        Ok(Self { encoder, delay_centiseconds, has_frames: false })
    }

    /// Draws `panel` and writes it as the next frame.
    ///
    /// # Errors
    /// If the panel's plane is malformed or the writer fails.
    pub fn add(&mut self, panel: &Panel) -> Result<(), PlotError> {
        let image = palette::reduce(&render(panel, SINGLE_SIZE)?);
        let mut frame =
            gif::Frame::from_palette_pixels(WIDTH, HEIGHT, image.indices, image.palette, None);
        frame.delay = self.delay_centiseconds;
        self.encoder.write_frame(&frame).map_err(write_failed)?;
        self.has_frames = true;
        Ok(())
    }

    /// Ends the animation, flushes the writer and returns it.
    ///
    /// # Errors
    /// If no frame was added or the writer fails.
    pub fn finish(self) -> Result<W, PlotError> {
        if !self.has_frames {
            return Err(PlotError::new("an animation needs at least one frame"));
        }
        let mut writer = self.encoder.into_inner().map_err(write_failed)?;
        writer.flush().map_err(write_failed)?;
        Ok(writer)
    }
}

impl<W: Write> fmt::Debug for Animation<W> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Animation")
            .field("delay_centiseconds", &self.delay_centiseconds)
            .finish_non_exhaustive()
    }
}

fn write_failed(error: impl fmt::Display) -> PlotError {
    PlotError::new(format!("writing the GIF failed: {error}"))
}
