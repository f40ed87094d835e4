//! Reads rectangular blocks of NumPy `.npy` files, and makes the header for writing one.

use super::npy_layout::{Layout, MAGIC};
use super::{FormatError, element_count};
use std::fs::{self, File};
use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

const MAX_READ_BYTES: u64 = 1 << 20;
/// Reading across a gap of up to a page costs less than another system call.
const MAX_GAP_BYTES: u64 = 4096;
/// Keeps the list of runs smaller than the read buffer when each run is a single element.
const MAX_RUNS_PER_READ: usize = 1 << 14;

/// A validated `.npy` file. It holds no open handle, so it can be shared between threads.
#[derive(Clone, Debug)]
pub struct NpyFile {
    path: PathBuf,
    layout: Layout,
}

impl NpyFile {
    /// Reads the header and checks that the file holds all the data that it declares.
    pub fn open(path: &Path) -> Result<Self, FormatError> {
        let metadata = fs::metadata(path)?;
        if metadata.is_dir() {
            return Err(FormatError::folder());
        }
        if !metadata.is_file() {
            return Err(FormatError::invalid(
                "a pipe or device cannot be read in blocks; save the array to a regular file",
            ));
        }
        let layout = Layout::read(File::open(path)?)?;
        let (shape, found) = (&layout.shape, metadata.len());
        let needed = element_count(shape)
            .and_then(|count| (count as u64).checked_mul(layout.dtype.size as u64))
            .and_then(|bytes| bytes.checked_add(layout.data_offset));
        match needed {
            None => Err(FormatError::invalid(format!(
                "the header's shape {shape:?} is impossibly large; save the array again"
            ))),
            Some(needed) if found < needed => Err(FormatError::invalid(format!(
                "the file is truncated: shape {shape:?} needs {needed} bytes but there are \
                 {found}; save or copy it again"
            ))),
            Some(_) => Ok(Self { path: path.to_path_buf(), layout }),
        }
    }

    /// The length of each axis, as NumPy reports it whatever the storage order.
    pub fn shape(&self) -> &[usize] {
        &self.layout.shape
    }

    /// Whether the file stores floats of at most 32 bits.
    pub fn is_single_precision(&self) -> bool {
        self.layout.dtype.is_single_precision()
    }

    /// Reads the block of the given `shape` whose first corner is at `start`, in C order.
    pub fn read_block(&self, start: &[usize], shape: &[usize]) -> Result<Vec<f64>, FormatError> {
        self.check_block(start, shape)?;
        if shape.contains(&0) {
            return Ok(Vec::new());
        }
        let count = shape.iter().product();
        let mut values = Vec::new();
        values.try_reserve_exact(count).map_err(|_| {
            FormatError::invalid(format!(
                "a block of shape {shape:?} does not fit in memory; use a smaller array"
            ))
        })?;
        values.resize(count, 0.0);

        let mut axes = self.axes_fastest_first(shape);
        let inner = if axes.is_empty() { BlockAxis::SCALAR } else { axes.remove(0) };
        let size = self.layout.dtype.size as u64;
        let corner: u64 = (self.file_strides().iter().zip(start))
            .map(|(stride, &index)| stride * index as u64)
            .sum();
        let mut reader = RunReader {
            file: File::open(&self.path)?,
            layout: &self.layout,
            value_stride: inner.value_stride,
            pending: Vec::new(),
            buffer: Vec::new(),
        };
        let max_run = (MAX_READ_BYTES / size) as usize;
        for row in 0..count / inner.len {
            let (mut rest, mut element, mut value) = (row, corner, 0);
            for axis in &axes {
                element += (rest % axis.len) as u64 * axis.file_stride;
                value += (rest % axis.len) * axis.value_stride;
                rest /= axis.len;
            }
            for skipped in (0..inner.len).step_by(max_run) {
                let start = self.layout.data_offset + (element + skipped as u64) * size;
                let run = Run {
                    start,
                    end: start + max_run.min(inner.len - skipped) as u64 * size,
                    first_value: value + skipped * inner.value_stride,
                };
                reader.push(run, &mut values)?;
            }
        }
        reader.flush(&mut values)?;
        Ok(values)
    }

    /// Reads one element by its position in C order.
    pub fn read_at(&self, flat_c_index: usize) -> Result<f64, FormatError> {
        let shape = self.shape();
        if element_count(shape).is_none_or(|count| flat_c_index >= count) {
            return Err(FormatError::invalid(format!(
                "element {flat_c_index} is outside the array of shape {shape:?}"
            )));
        }
        let mut start = vec![0; shape.len()];
        let mut rest = flat_c_index;
        for (index, len) in start.iter_mut().zip(shape).rev() {
            *index = rest % len;
            rest /= len;
        }
        Ok(self.read_block(&start, &vec![1; shape.len()])?[0])
    }

    fn check_block(&self, start: &[usize], shape: &[usize]) -> Result<(), FormatError> {
        let whole = self.shape();
        let fits = |k: usize| start[k] <= whole[k] && shape[k] <= whole[k] - start[k];
        if start.len() == whole.len() && shape.len() == whole.len() && (0..whole.len()).all(fits) {
            return Ok(());
        }
        Err(FormatError::invalid(format!(
            "the block of shape {shape:?} at {start:?} is outside the array of shape {whole:?}"
        )))
    }

    /// The number of stored elements between neighbours along each axis.
    fn file_strides(&self) -> Vec<u64> {
        let whole = self.shape();
        let faster_axes = |k: usize| {
            if self.layout.fortran_order { &whole[..k] } else { &whole[k + 1..] }
        };
        (0..whole.len()).map(|k| faster_axes(k).iter().product::<usize>() as u64).collect()
    }

    fn axes_fastest_first(&self, block: &[usize]) -> Vec<BlockAxis> {
        let mut axes: Vec<_> = (self.file_strides().into_iter().enumerate())
            .map(|(k, file_stride)| BlockAxis {
                len: block[k],
                file_stride,
                value_stride: block[k + 1..].iter().product(),
            })
            .collect();
        if !self.layout.fortran_order {
            axes.reverse();
        }
        axes
    }
}

/// One axis of a block, with its step in the file and in the result, both in elements.
struct BlockAxis {
    len: usize,
    file_stride: u64,
    value_stride: usize,
}

impl BlockAxis {
    const SCALAR: Self = Self { len: 1, file_stride: 1, value_stride: 1 };
}

/// A byte range of wanted elements, and where the first of them belongs in the result.
struct Run {
    start: u64,
    end: u64,
    first_value: usize,
}

/// Gathers runs, given in file order, into few large reads.
struct RunReader<'a> {
    file: File,
    layout: &'a Layout,
    value_stride: usize,
    pending: Vec<Run>,
    buffer: Vec<u8>,
}

impl RunReader<'_> {
    fn push(&mut self, run: Run, values: &mut [f64]) -> Result<(), FormatError> {
        if let (Some(first), Some(last)) = (self.pending.first(), self.pending.last())
            && (run.start - last.end > MAX_GAP_BYTES
                || run.end - first.start > MAX_READ_BYTES
                || self.pending.len() == MAX_RUNS_PER_READ)
        {
            self.flush(values)?;
        }
        self.pending.push(run);
        Ok(())
    }

    fn flush(&mut self, values: &mut [f64]) -> Result<(), FormatError> {
        let (Some(first), Some(last)) = (self.pending.first(), self.pending.last()) else {
            return Ok(());
        };
        let origin = first.start;
        self.buffer.resize((last.end - origin) as usize, 0);
        self.file.seek(SeekFrom::Start(origin))?;
        self.file.read_exact(&mut self.buffer)?;
        for run in self.pending.drain(..) {
            let bytes = &self.buffer[(run.start - origin) as usize..(run.end - origin) as usize];
            let targets = values[run.first_value..].iter_mut();
            self.layout.dtype.decode(bytes, targets.step_by(self.value_stride));
        }
        Ok(())
    }
}

/// The bytes that precede little-endian, C-order floats in a `.npy` file, a multiple of 64 long.
pub fn npy_header(shape: &[usize], single_precision: bool) -> Vec<u8> {
    let descr = if single_precision { "<f4" } else { "<f8" };
    let lengths: Vec<_> = shape.iter().map(usize::to_string).collect();
    let tuple = lengths.join(", ") + if shape.len() == 1 { "," } else { "" };
    let dictionary =
        format!("{{'descr': '{descr}', 'fortran_order': False, 'shape': ({tuple}), }}");
    let preamble = MAGIC.len() + 4;
    let total = (preamble + dictionary.len() + 1).next_multiple_of(64);
    // Version 1 has room for thousands of axes, and NumPy reads at most 64.
    let length = ((total - preamble) as u16).to_le_bytes();
    let mut header = [MAGIC, &[1, 0], &length, dictionary.as_bytes()].concat();
    header.resize(total - 1, b' ');
    header.push(b'\n');
    header
}
