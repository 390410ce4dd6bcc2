//! Polygons in space.

use super::space::Vector;

/// Cutting off ears takes cubic time at worst.
const MAX_CONCAVE_CORNERS: usize = 2000;

/// Cuts a polygon, convex or not, into triangles that turn as it does. One of under three corners gives none.
pub(crate) fn triangulate(corners: &[u32], points: &[[f64; 3]], triangles: &mut Vec<[u32; 3]>) -> Result<(), String> {
    if corners.len() <= 3 {
        triangles.extend(<[u32; 3]>::try_from(corners).ok());
        return Ok(());
    }
    let at = |vertex: u32| Vector::from(points[vertex as usize]) - Vector::from(points[corners[0] as usize]);
    let normal = corners.windows(2).map(|pair| at(pair[0]).cross(&at(pair[1]))).sum::<Vector>();
    let turn = |[a, b, c]: [u32; 3]| (at(b) - at(a)).cross(&(at(c) - at(a))).dot(&normal);
    // Corners on a straight side are bent either way by rounding.
    let least = 1e-10 * normal.norm_squared();
    let ear_at = |ring: &[u32], i: usize| [i + ring.len() - 1, i, i + 1].map(|place| ring[place % ring.len()]);

    let mut ring = corners.to_vec();
    // Only a corner that is not convex can lie in an ear.
    let hollow: Vec<u32> = (0..ring.len()).filter(|&i| turn(ear_at(&ring, i)) <= least).map(|i| ring[i]).collect();
    if hollow.is_empty() {
        triangles.extend(ring[1..].windows(2).map(|pair| [ring[0], pair[0], pair[1]]));
        return Ok(());
    } else if ring.len() > MAX_CONCAVE_CORNERS {
        return Err(format!("it is not convex and has over {MAX_CONCAVE_CORNERS} corners; save the file as triangles"));
    }
    let mut next = 0;
    while ring.len() > 3 {
        let is_ear = |&i: &usize| {
            let [a, b, c] = ear_at(&ring, i);
            let is_inside = |&p: &u32| {
                [a, b, c].iter().all(|&corner| at(corner) != at(p))
                    && [[a, b, p], [b, c, p], [c, a, p]].into_iter().all(|side| turn(side) >= -least)
            };
            turn([a, b, c]) > least && !hollow.iter().any(is_inside)
        };
        // What has no ear is flat or crosses itself, which the checks of the solid will find.
        let Some(ear) = (next..ring.len()).chain(0..next).find(is_ear) else { break };
        triangles.push(ear_at(&ring, ear));
        ring.remove(ear);
        next = (ear + 1) % ring.len();
    }
    triangles.extend(ring[1..].windows(2).map(|pair| [ring[0], pair[0], pair[1]]));
    Ok(())
}
