//! The names and numbers that a user gives to parts of a mesh.

/// The groups of a mesh. They may overlap, and need not cover it.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Labels {
    /// Materials and other sets of cells, as ascending indices of hexes or tets. On a triangle mesh, a
    /// group of all the triangles names the solid.
    pub volumes: Vec<Group<u32>>,
    /// Sets of faces, on the boundary or inside. An inner face is listed once, and its turn tells the side meant.
    pub surfaces: Vec<Group<Face>>,
    /// Marked edges.
    pub curves: Vec<Group<[u32; 2]>>,
    /// Marked vertices.
    pub vertices: Vec<Group<u32>>,
}

impl Labels {
    /// Whether there is no group at all.
    pub fn is_empty(&self) -> bool {
        self.volumes.is_empty() && self.surfaces.is_empty() && self.curves.is_empty() && self.vertices.is_empty()
    }

    /// Replaces each vertex by its image. A face, edge or vertex that has none is dropped, and so is a group that
    /// this leaves empty.
    pub(crate) fn map_vertices(&mut self, image: impl Fn(u32) -> Option<u32>) {
        fn apply<T>(groups: &mut Vec<Group<T>>, image: impl Fn(&mut T) -> bool) {
            groups.iter_mut().for_each(|group| group.members.retain_mut(&image));
            groups.retain(|group| !group.members.is_empty());
        }
        let all = |vertices: &mut [u32]| vertices.iter_mut().all(|v| image(*v).map(|new| *v = new).is_some());
        apply(&mut self.surfaces, |face| all(face.vertices_mut()));
        apply(&mut self.curves, |edge| all(edge));
        apply(&mut self.vertices, |vertex| all(std::slice::from_mut(vertex)));
    }
}

/// Cells, faces, edges or vertices under one label. Marks such as Medit's ridges have neither number nor name.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Group<T> {
    /// Such as a physical tag of Gmsh, or a reference of Medit.
    pub number: Option<i32>,
    /// Any text.
    pub name: Option<String>,
    /// What is in the group.
    pub members: Vec<T>,
}

impl<T> Group<T> {
    /// A group with this label.
    pub fn new(number: Option<i32>, name: Option<String>, members: Vec<T>) -> Self {
        Self { number, name, members }
    }

    /// The same label on other members.
    pub fn with<U>(&self, members: Vec<U>) -> Group<U> {
        Group::new(self.number, self.name.clone(), members)
    }

    /// What to call the group in a message: its name, or else its number.
    pub fn title(&self) -> String {
        match (&self.name, self.number) {
            (Some(name), _) => name.clone(),
            (None, Some(number)) => number.to_string(),
            (None, None) => "unnamed".into(),
        }
    }
}

/// A face of a mesh, by its vertices in order round it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Face {
    /// Of a tet mesh or a triangle mesh.
    Triangle([u32; 3]),
    /// Of a hex mesh.
    Quad([u32; 4]),
}

impl Face {
    /// Three or four indices of points.
    pub fn vertices(&self) -> &[u32] {
        match self {
            Self::Triangle(vertices) => vertices,
            Self::Quad(vertices) => vertices,
        }
    }

    pub(crate) fn vertices_mut(&mut self) -> &mut [u32] {
        match self {
            Self::Triangle(vertices) => vertices,
            Self::Quad(vertices) => vertices,
        }
    }

    /// With its vertices in ascending order, which is the same from both sides.
    pub(crate) fn sorted(mut self) -> Self {
        self.vertices_mut().sort_unstable();
        self
    }
}
