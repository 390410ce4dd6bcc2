//! Arrays of binary numbers.

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Endian {
    Little,
    Big,
}

/// The type of an array's entries. An integer has a size of 1 to 8 bytes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scalar {
    Signed(usize),
    Unsigned(usize),
    Float,
    Double,
}

impl Scalar {
    pub fn size(self) -> usize {
        match self {
            Self::Signed(size) | Self::Unsigned(size) => size,
            Self::Float => 4,
            Self::Double => 8,
        }
    }

    pub fn is_integer(self) -> bool {
        matches!(self, Self::Signed(_) | Self::Unsigned(_))
    }

    /// The entries in `bytes`. Doubles hold every valid index exactly, so that one type serves all arrays.
    pub fn decode(self, bytes: &[u8], endian: Endian) -> impl Iterator<Item = f64> {
        bytes.chunks_exact(self.size()).map(move |entry| {
            let append = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
            let bits = match endian {
                Endian::Big => entry.iter().fold(0, append),
                Endian::Little => entry.iter().rfold(0, append),
            };
            match self {
                Self::Signed(size) => ((bits << (64 - 8 * size)) as i64 >> (64 - 8 * size)) as f64,
                Self::Unsigned(_) => bits as f64,
                Self::Float => f32::from_bits(bits as u32).into(),
                Self::Double => f64::from_bits(bits),
            }
        })
    }
}

/// The entry as an index into `count` things, if it is one.
pub(super) fn index_below(entry: f64, count: usize) -> Option<usize> {
    Some(entry as usize).filter(|&index| index < count && index as f64 == entry)
}
