//! Writes hex meshes and pictures as unstructured grids.

use std::collections::BTreeMap;
use std::io::{self, Write};

use vtkio::model::{
    Attribute, Attributes, ByteOrder, CellType, Cells, DataSet, Extent, IOBuffer, StructuredGridPiece,
    UnstructuredGridPiece, Version, VertexNumbers, Vtk,
};
use vtkio::xml::VTKFile;

use crate::format::groups::{clipped, materials, numbers, renamed};
use crate::format::labelled::{Labelled, Nodes};
use crate::format::text::print_rows;
use crate::mesh::Group;

/// Surfaces and curves to look at in ParaView.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Picture {
    /// Vertex positions.
    pub points: Vec<[f64; 3]>,
    /// Convex polygons, as indices into `points`.
    pub polygons: Vec<Vec<u32>>,
    /// Polylines, as indices into `points`.
    pub lines: Vec<Vec<u32>>,
    /// Cell data under names without spaces: a value for each polygon, and then one for each line.
    pub labels: Vec<(&'static str, Vec<i32>)>,
}

/// The grid of points of one block.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct StructuredBlock {
    /// The number of points along each axis, which is one more than that of hexes.
    pub dims: [usize; 3],
    /// The first axis runs fastest.
    pub points: Vec<[f64; 3]>,
}

#[derive(Default)]
pub struct Unstructured {
    points: Vec<[f64; 3]>,
    cells: Vec<(CellType, Nodes)>,
    labels: Vec<(&'static str, Vec<i32>)>,
    measures: Vec<(&'static str, Vec<f64>)>,
    /// For each name, the number and the dimension of each group that has it.
    names: BTreeMap<String, Vec<[i32; 2]>>,
}

impl Unstructured {
    /// The hexes come first. Labelled faces, edges and vertices follow as cells, once for each of their groups.
    pub fn of_hexes(labelled: &Labelled<'_>, warnings: &mut Vec<String>) -> Self {
        let (mesh, labels, count) = (labelled.mesh, labelled.labels, labelled.mesh.hexes.len());
        let [hex, quad, line] = match labelled.nodes_per_hex() {
            8 => [CellType::Hexahedron, CellType::Quad, CellType::Line],
            20 => [CellType::QuadraticHexahedron, CellType::QuadraticQuad, CellType::QuadraticEdge],
            _ => [CellType::TriquadraticHexahedron, CellType::BiquadraticQuad, CellType::QuadraticEdge],
        };
        let cells = (0..count).map(|i| (hex, labelled.hex(i))).collect();
        let mut grid = Self { points: labelled.points(), cells, ..Self::default() };
        let of_volumes = grid.name(&labels.volumes, 3, warnings);
        let mut material = materials(count, &labels.volumes, &of_volumes, -1, warnings);
        material.extend(grid.add(&labels.surfaces, 2, |face| (quad, labelled.face(face)), warnings));
        material.extend(grid.add(&labels.curves, 1, |edge| (line, labelled.edge(edge)), warnings));
        material.extend(grid.add(&labels.vertices, 0, |&it| (CellType::Vertex, Nodes::from_slice(&[it])), warnings));

        let (mut blocks, mut qualities) =
            (Vec::from_iter(mesh.blocks.iter().map(|&it| it as i32)), mesh.scaled_jacobians());
        blocks.resize(grid.cells.len(), -1);
        qualities.resize(grid.cells.len(), 1.0);
        grid.labels.extend((!labels.is_empty()).then_some(("material", material)));
        grid.labels.extend((!mesh.blocks.is_empty()).then_some(("block", blocks)));
        grid.measures.push(("scaled_jacobian", qualities));
        grid
    }

    /// Lists the names of the groups, and returns their numbers.
    fn name<T>(&mut self, groups: &[Group<T>], dimension: i32, warnings: &mut Vec<String>) -> Vec<i32> {
        let numbers = numbers(groups, if dimension == 3 { |it| it >= 0 } else { |it| it > 0 }, warnings);
        for (own, &number) in groups.iter().zip(&numbers).filter_map(|(group, it)| Some((group.name.as_ref()?, it))) {
            // VTK reads 255 characters of a legacy name, in which a byte may take three.
            let name = Some(clipped(own, 85).replace(char::is_control, " ")).filter(|name| !name.is_empty());
            warnings.extend(renamed(own, name.as_deref().unwrap_or("_")));
            self.names.entry(name.unwrap_or("_".into())).or_default().push([number, dimension]);
        }
        numbers
    }

    /// Adds a cell for each member, and returns the number of its group.
    fn add<T>(
        &mut self,
        groups: &[Group<T>],
        dimension: i32,
        cell: impl Fn(&T) -> (CellType, Nodes),
        warnings: &mut Vec<String>,
    ) -> Vec<i32> {
        self.cells.extend(groups.iter().flat_map(|group| &group.members).map(cell));
        let numbers = groups.iter().zip(self.name(groups, dimension, warnings));
        numbers.flat_map(|(group, number)| std::iter::repeat_n(number, group.members.len())).collect()
    }

    pub fn of_picture(picture: &Picture) -> io::Result<Self> {
        let polygons = picture.polygons.iter().map(|polygon| match polygon.len() {
            3 => (CellType::Triangle, &polygon[..]),
            4 => (CellType::Quad, &polygon[..]),
            _ => (CellType::Polygon, &polygon[..]),
        });
        // More readers know lines than polylines.
        let lines = picture.lines.iter().map(|line| match line.len() {
            2 => (CellType::Line, &line[..]),
            _ => (CellType::PolyLine, &line[..]),
        });
        let cells: Vec<_> = polygons.chain(lines).map(|(kind, vertices)| (kind, Nodes::from_slice(vertices))).collect();
        if let Some((name, values)) = picture.labels.iter().find(|(_, values)| values.len() != cells.len()) {
            return Err(io::Error::other(format!("`{name}` has {} values for {} cells", values.len(), cells.len())));
        }
        Ok(Self { points: picture.points.clone(), cells, labels: picture.labels.clone(), ..Self::default() })
    }

    /// The plainest form, with one point or cell a line: many readers in this field know no other.
    pub fn write_legacy(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "# vtk DataFile Version 3.0\nmotohex\nASCII\nDATASET UNSTRUCTURED_GRID")?;
        writeln!(out, "POINTS {} double", self.points.len())?;
        print_rows(out, &self.points, |row, _, point| row.numbers(point))?;
        let count = self.cells.len();
        writeln!(out, "CELLS {count} {}", self.cells.iter().map(|cell| 1 + cell.1.len()).sum::<usize>())?;
        print_rows(out, &self.cells, |row, _, cell| row.integer(cell.1.len()).integers(cell.1.iter().copied()))?;
        writeln!(out, "CELL_TYPES {count}")?;
        print_rows(out, &self.cells, |row, _, cell| row.integer(cell.0 as u8))?;

        // Gmsh reads no file that has these before its points.
        if !self.names.is_empty() {
            writeln!(out, "FIELD FieldData {}", self.names.len())?;
        }
        for (name, groups) in &self.names {
            writeln!(out, "{} 1 {} int\n{}", escaped(name), 2 * groups.len(), spaced(groups))?;
        }

        // VTK's reader loads all the arrays of a FIELD, but by default only the first SCALARS.
        writeln!(out, "CELL_DATA {count}\nFIELD FieldData {}", self.labels.len() + self.measures.len())?;
        for (name, values) in &self.labels {
            writeln!(out, "{name} 1 {count} int")?;
            print_rows(out, values, |row, _, &value| row.integer(value))?;
        }
        for (name, values) in &self.measures {
            writeln!(out, "{name} 1 {count} double")?;
            print_rows(out, values, |row, _, &value| row.numbers(&[value]))?;
        }
        Ok(())
    }

    pub fn write_xml(self, out: &mut dyn Write) -> io::Result<()> {
        let (mut connectivity, mut offsets) = (Vec::new(), Vec::new());
        for (_, vertices) in &self.cells {
            connectivity.extend(vertices.iter().map(|&vertex| u64::from(vertex)));
            offsets.push(connectivity.len() as u64);
        }
        let types = self.cells.into_iter().map(|cell| cell.0).collect();
        let labels = self.labels.into_iter().map(|(name, values)| (name, IOBuffer::I32(values)));
        let measures = self.measures.into_iter().map(|(name, values)| (name, IOBuffer::F64(values)));
        let cell = labels.chain(measures).map(|(name, values)| Attribute::scalars(name, 1).with_data(values)).collect();
        let piece = UnstructuredGridPiece {
            points: IOBuffer::F64(self.points.as_flattened().to_vec()),
            cells: Cells { cell_verts: VertexNumbers::XML { connectivity, offsets }, types },
            data: Attributes { point: vec![], cell },
        };
        // meshio turns unsigned indices into floats. Signed ones have the same bytes.
        let text = xml_of(DataSet::inline(piece))?.replace("<DataArray type=\"UInt64\"", "<DataArray type=\"Int64\"");
        // `vtkio` has no field data.
        let (head, rest) = text.split_at(text.find("<Piece").unwrap_or_default());
        write!(out, "{head}")?;
        if !self.names.is_empty() {
            writeln!(out, "<FieldData>")?;
            for (name, groups) in &self.names {
                let (name, count) = (quick_xml::escape::escape(name), 2 * groups.len());
                let attributes = format!("type=\"Int32\" Name=\"{name}\" NumberOfTuples=\"{count}\" format=\"ascii\"");
                writeln!(out, "<DataArray {attributes}>{}</DataArray>", spaced(groups))?;
            }
            writeln!(out, "</FieldData>")?;
        }
        writeln!(out, "{rest}")
    }
}

/// A name as one word of a legacy file. If it could be taken for a keyword, its first letter is in hexadecimal too.
fn escaped(name: &str) -> String {
    let is_keyword = ["METADATA", "NULL_ARRAY"].iter().any(|keyword| name.to_uppercase().starts_with(keyword));
    let escape = |(i, byte): (usize, u8)| match byte {
        b'_' | b'-' | b'0'..=b'9' | b'A'..=b'Z' | b'a'..=b'z' if i > 0 || !is_keyword => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    name.bytes().enumerate().map(escape).collect()
}

fn spaced(groups: &[[i32; 2]]) -> String {
    Vec::from_iter(groups.iter().flatten().map(i32::to_string)).join(" ")
}

pub fn write_structured(out: &mut dyn Write, block: &StructuredBlock) -> io::Result<()> {
    if block.dims.iter().product::<usize>() != block.points.len() {
        return Err(io::Error::other(format!("{} points are not a grid of {:?}", block.points.len(), block.dims)));
    }
    let piece = StructuredGridPiece {
        extent: Extent::Ranges(block.dims.map(|points| 0..=points as i32 - 1)),
        points: IOBuffer::F64(block.points.as_flattened().to_vec()),
        data: Attributes::new(),
    };
    writeln!(out, "{}", xml_of(DataSet::inline(piece))?)
}

/// Lists the files of the blocks, by their paths from the list's own folder.
pub fn write_multiblock(out: &mut dyn Write, files: &[String]) -> io::Result<()> {
    writeln!(out, "<?xml version=\"1.0\"?>\n<VTKFile type=\"vtkMultiBlockDataSet\" version=\"1.0\">")?;
    writeln!(out, "  <vtkMultiBlockDataSet>")?;
    for (i, file) in files.iter().enumerate() {
        let file = quick_xml::escape::escape(file);
        writeln!(out, "    <DataSet index=\"{i}\" name=\"block {i}\" file=\"{file}\"/>")?;
    }
    writeln!(out, "  </vtkMultiBlockDataSet>\n</VTKFile>")
}

/// Goes through `Display`, because `Vtk::write_xml` ignores short writes and a failed flush.
fn xml_of(data: DataSet) -> io::Result<String> {
    let (version, byte_order) = (Version::new_xml(1, 0), ByteOrder::LittleEndian);
    let vtk = Vtk { version, title: String::new(), byte_order, file_path: None, data };
    Ok(VTKFile::try_from(vtk).map_err(io::Error::other)?.to_string())
}
