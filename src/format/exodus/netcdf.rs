//! Gathers the dimensions and the variables of a NetCDF file, and writes them in one go.

use std::fmt::Debug;
use std::io::{self, BufWriter, Seek, Write};

use netcdf3::{DataSet, DataType, DataVector, FileWriter, Version};

#[derive(Default)]
pub struct Netcdf {
    pub header: DataSet,
    variables: Vec<(String, DataVector)>,
}

/// The crate's errors are not errors to Rust.
pub fn refused(error: impl Debug) -> io::Error {
    io::Error::other(format!("NetCDF cannot hold the mesh: {error:?}"))
}

impl Netcdf {
    pub fn dimension(&mut self, name: &str, size: usize) -> io::Result<()> {
        self.header.add_fixed_dim(name, size).map_err(refused)
    }

    fn add(&mut self, name: &str, dimensions: &[&str], kind: DataType, data: DataVector) -> io::Result<()> {
        self.variables.push((name.into(), data));
        self.header.add_var(name, dimensions, kind).map_err(refused)
    }

    pub fn integers(&mut self, name: &str, dimensions: &[&str], data: impl Iterator<Item = i32>) -> io::Result<()> {
        self.add(name, dimensions, DataType::I32, DataVector::I32(data.collect()))
    }

    pub fn doubles(&mut self, name: &str, dimension: &str, data: impl Iterator<Item = f64>) -> io::Result<()> {
        self.add(name, &[dimension], DataType::F64, DataVector::F64(data.collect()))
    }

    /// Each text is padded with zeros to the length of the second dimension.
    pub fn texts(&mut self, name: &str, dimensions: [&str; 2], texts: &[impl AsRef<str>]) -> io::Result<()> {
        let length = self.header.dim_size(dimensions[1]).unwrap_or(0);
        let padded = texts.iter().flat_map(|text| text.as_ref().bytes().chain(std::iter::repeat(0)).take(length));
        self.add(name, &dimensions, DataType::U8, DataVector::U8(padded.collect()))
    }

    pub fn attribute(&mut self, variable: &str, name: &str, text: &str) -> io::Result<()> {
        self.header.add_var_attr_string(variable, name, text).map_err(refused)
    }

    /// The crate must seek, which a pipe or gzip cannot. So the bytes go by way of a file without a name.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut file = tempfile::tempfile()?;
        let mut writer =
            FileWriter::open_seek_write("", Box::new(BufWriter::new(file.try_clone()?))).map_err(refused)?;
        writer.set_def(&self.header, Version::Offset64Bit, 0).map_err(refused)?;
        for (name, data) in &self.variables {
            let written = match data {
                DataVector::I32(data) => writer.write_var_i32(name, data),
                DataVector::F64(data) => writer.write_var_f64(name, data),
                DataVector::U8(data) => writer.write_var_u8(name, data),
                _ => unreachable!("no other type is added"),
            };
            written.map_err(refused)?;
        }
        writer.close().map_err(refused)?;
        file.rewind()?;
        io::copy(&mut file, out).map(drop)
    }
}
