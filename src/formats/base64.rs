//! Base64 encoding of a stream that arrives in pieces.

use std::io::{self, Write};

const ALPHABET: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
/// A multiple of 3, so that only the last batch is padded.
const BATCH_BYTES: usize = 3 << 14;

/// Encodes everything pushed to it as one base64 text.
pub(super) struct Base64Stream<W> {
    out: W,
    pending: Vec<u8>,
}

impl<W: Write> Base64Stream<W> {
    pub fn new(out: W) -> Self {
        let pending = Vec::new();
        Self { out, pending }
    }

    pub fn push(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.pending.extend_from_slice(bytes);
        while self.pending.len() >= BATCH_BYTES {
            self.out.write_all(&encode(&self.pending[..BATCH_BYTES]))?;
            self.pending.drain(..BATCH_BYTES);
        }
        Ok(())
    }

    /// Writes the remaining bytes and the padding.
    pub fn finish(mut self) -> io::Result<()> {
        self.out.write_all(&encode(&self.pending))
    }
}

fn encode(bytes: &[u8]) -> Vec<u8> {
    let mut text = Vec::with_capacity(bytes.len().div_ceil(3) * 4);
    for group in bytes.chunks(3) {
        let byte = |at: usize| usize::from(group.get(at).copied().unwrap_or(0));
        let bits = (byte(0) << 16) | (byte(1) << 8) | byte(2);
        let mut digits = [18, 12, 6, 0].map(|shift| ALPHABET[(bits >> shift) & 63]);
        digits[group.len() + 1..].fill(b'=');
        text.extend_from_slice(&digits);
    }
    text
}
