//! Parts hexes that touch only at an edge or a corner.
//!
//! At a sound vertex of the boundary, the hexes' corners make up one disc. At a pinch, each set of corners that is
//! connected through faces gets a copy of the vertex. That is enough unless the hexes are also joined round the
//! pinch, as two diagonal voxels between full layers are. There the corners are gathered into discs, one by one,
//! and the faces between different discs open. That can pinch the vertices next to it, so it is repeated.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::MendError;
use super::hanging::hanging_node;
use crate::mesh::{Face, Faces, Group, HEX_FACES, HEX_NEIGHBOURS, HexMesh, Labels, Numbering, Side, Stars, cell_edges};

/// The vertices at which these triangles or quads, which are closed surfaces, are not one ring.
pub(crate) fn pinched_vertices<const N: usize>(point_count: usize, faces: &[[u32; N]]) -> Vec<u32> {
    let stars = Stars::new(point_count, faces);
    let is_pinched = |&vertex: &u32| {
        // Each face leads from one neighbour of the vertex to another, in either direction.
        let mut steps: SmallVec<[[u32; 2]; 16]> = SmallVec::new();
        for face in stars.around(vertex).iter().map(|&face| &faces[face as usize]) {
            let at = face.iter().position(|&corner| corner == vertex).unwrap_or(0);
            let (before, after) = (face[(at + N - 1) % N], face[(at + 1) % N]);
            steps.extend([[before, after], [after, before]]);
        }
        steps.sort_unstable();
        if steps.windows(3).any(|three| three[0][0] == three[2][0]) {
            return true;
        }
        let Some(&[start, mut here]) = steps.first() else { return false };
        let (mut previous, mut length) = (start, 2);
        while here != start && length <= steps.len() {
            let mut onward = steps[steps.partition_point(|step| step[0] < here)..].iter().take(2);
            (previous, here) = (here, onward.find(|step| step[1] != previous).map_or(start, |step| step[1]));
            length += 2;
        }
        length < steps.len()
    };
    (0..point_count as u32).filter(is_pinched).collect()
}

/// Splits the vertices at which a mesh is pinched, and returns a warning if there are any. The copies are appended
/// to the points. A mesh in which a hex repeats a vertex, or three share a face, is left as it is.
pub(crate) fn split_pinches(
    mesh: &mut HexMesh,
    labels: &mut Labels,
    numbering: &mut Numbering,
    mut faces: Faces<6>,
) -> Result<Option<String>, MendError> {
    let pinches_of = |mesh: &HexMesh, faces: &Faces<6>| {
        pinched_vertices(mesh.points.len(), &Vec::from_iter(faces.boundary().map(|side| side.quad(&mesh.hexes))))
    };
    let repeats_a_vertex = |hex: &[u32; 8]| (1..8).any(|i| hex[..i].contains(&hex[i]));
    if faces.crowded().is_some() || mesh.hexes.iter().any(repeats_a_vertex) {
        return Ok(None);
    }
    let mut pinches = pinches_of(mesh, &faces);
    let Some(&first) = pinches.first() else { return Ok(None) };
    refuse_hanging_nodes(mesh, &faces, &pinches, numbering)?;

    let (before, point_count, outer_count) = (mesh.hexes.clone(), mesh.points.len(), faces.boundary().count());
    numbering.nodes = (0..point_count as u32).map(|vertex| numbering.node(vertex)).collect();
    let mut as_discs = false;
    while !pinches.is_empty() {
        let (stars, count) = (Stars::new(mesh.points.len(), &mesh.hexes), mesh.points.len());
        let mut is_changed = vec![false; mesh.hexes.len()];
        for vertex in pinches {
            // One cut may mend the other end of an edge too.
            if as_discs && stars.around(vertex).iter().any(|&hex| is_changed[hex as usize]) {
                continue;
            }
            for set in gather(&mesh.hexes, &faces, vertex, stars.around(vertex), as_discs).into_iter().skip(1) {
                for hex in set {
                    let corners = mesh.hexes[hex as usize].iter_mut().filter(|corner| **corner == vertex);
                    corners.for_each(|corner| *corner = mesh.points.len() as u32);
                    is_changed[hex as usize] = true;
                }
                mesh.points.push(mesh.points[vertex as usize]);
                numbering.nodes.push(numbering.node(vertex));
            }
        }
        if as_discs && mesh.points.len() == count {
            break;
        }
        as_discs = mesh.points.len() == count;
        faces = Faces::of_hexes(&mesh.hexes);
        pinches = pinches_of(mesh, &faces);
    }
    follow(labels, &before, &mesh.hexes);
    let opened = match (faces.boundary().count() - outer_count) / 2 {
        0 => String::new(),
        count => format!("; {count} faces beside them had to be opened, which weakens the part there"),
    };
    Ok((mesh.points.len() > point_count).then(|| {
        format!(
            "hexes touch at just an edge or a corner, first at node {} {:?}; they are parted by {} new vertices{opened}",
            numbering.node(first),
            mesh.points[first as usize],
            mesh.points.len() - point_count
        )
    }))
}

fn refuse_hanging_nodes(
    mesh: &HexMesh,
    faces: &Faces<6>,
    pinches: &[u32],
    numbering: &Numbering,
) -> Result<(), MendError> {
    let (sides, quads): (Vec<Side>, Vec<_>) = faces.boundary().map(|side| (side, side.quad(&mesh.hexes))).unzip();
    let stars = Stars::new(mesh.points.len(), &quads);
    let around = |vertex| Vec::from_iter(stars.around(vertex).iter().map(|&i| (sides[i as usize], quads[i as usize])));
    pinches.iter().find_map(|&vertex| hanging_node(&mesh.points, &around(vertex))).map_or(Ok(()), |(node, hex)| {
        let at = mesh.points[node as usize];
        Err(MendError::HangingNode { node: numbering.node(node), hex: numbering.cell(hex as usize), at })
    })
}

/// The hexes round a vertex in sets that are connected through faces, and that are discs if so asked.
fn gather(hexes: &[[u32; 8]], faces: &Faces<6>, vertex: u32, star: &[u32], as_discs: bool) -> Vec<Vec<u32>> {
    let corner = |hex: u32| hexes[hex as usize].iter().position(|&it| it == vertex).unwrap_or(0);
    let ends = |hex: u32| HEX_NEIGHBOURS[corner(hex)].map(|end| hexes[hex as usize][end]);
    let neighbours = |cell: u32| {
        let at_vertex = (0..6).filter(move |&face| HEX_FACES[usize::from(face)].contains(&corner(cell)));
        at_vertex.filter_map(move |face| Some(faces.twin(Side { cell, face })?.cell))
    };
    let (mut sets, mut taken) = (Vec::new(), FxHashSet::default());
    for &seed in star {
        let (mut set, mut reached, mut candidates) = (Vec::new(), FxHashSet::default(), vec![seed]);
        while let Some(hex) = candidates.pop() {
            // A disc stays one if it gains a corner along two faces, or along one face and with a new edge.
            let shared = neighbours(hex).filter(|other| set.contains(other)).count();
            let fits = !as_discs || shared >= 2 || ends(hex).iter().any(|end| !reached.contains(end));
            if fits && taken.insert(hex) {
                set.push(hex);
                reached.extend(ends(hex));
                candidates.extend(neighbours(hex));
            }
        }
        sets.extend((!set.is_empty()).then_some(set));
    }
    sets
}

/// Moves each labelled face, edge and vertex to all that it has become.
fn follow(labels: &mut Labels, before: &[[u32; 8]], after: &[[u32; 8]]) {
    let pairs = || before.iter().zip(after);
    let faces = pairs().flat_map(|(old, new)| Face::all_of(old).zip(Face::all_of(new)));
    replace(&mut labels.surfaces, faces, Face::sorted);
    replace(
        &mut labels.curves,
        pairs().flat_map(|(old, new)| cell_edges(old).zip(cell_edges(new))),
        crate::mesh::sorted,
    );
    replace(&mut labels.vertices, pairs().flat_map(|(&old, &new)| old.into_iter().zip(new)), |vertex| vertex);
}

fn replace<T: Copy + Eq + std::hash::Hash>(
    groups: &mut [Group<T>],
    changes: impl Iterator<Item = (T, T)>,
    key: impl Fn(T) -> T,
) {
    let members = groups.iter().flat_map(|group| &group.members);
    let mut images: FxHashMap<T, Vec<T>> = members.map(|&member| (key(member), Vec::new())).collect();
    for (old, new) in changes {
        if let Some(images) = images.get_mut(&key(old)).filter(|known| known.iter().all(|&it| key(it) != key(new))) {
            images.push(new);
        }
    }
    for group in groups {
        // One that is still there keeps its turn.
        let keep_turn = |member: T, image: T| if key(image) == key(member) { member } else { image };
        let all = group.members.iter().flat_map(|&member| images[&key(member)].iter().map(move |&it| (member, it)));
        group.members = all.map(|(member, image)| keep_turn(member, image)).collect();
    }
}
