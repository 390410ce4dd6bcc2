//! What every layout and every complex must satisfy. A failure is a bug.

use super::structure::{Entity, Structure};
use crate::geometry::require;
use crate::geometry::{Direction, Region};
use crate::trace::{Face, Layout};

/// Each block is a box that its faces tile and its bricks fill, and each gluing is matched from the other side.
pub(super) fn validate_layout(layout: &Layout) -> Result<(), String> {
    for (id, block) in layout.entries() {
        require!(block.region.size().iter().all(|&extent| extent > 0), "{id:?} has no volume");
        for side in Direction::all() {
            let (whole, faces) = (block.region.side(side), block.faces.iter().filter(|face| face.side == side));
            let regions: Vec<Region> = faces.map(|face| face.region).collect();
            let is_tiled = regions.iter().map(Region::area).sum::<i128>() == whole.area();
            require!(is_tiled && are_apart_in(&regions, &whole), "the faces do not tile {side:?} of {id:?}");
        }
        let bricks: Vec<Region> = block.bricks.iter().map(|brick| brick.region).collect();
        let is_filled = (bricks.iter().map(volume).sum::<f64>() / volume(&block.region) - 1.0).abs() < 1e-9;
        require!(is_filled && are_apart_in(&bricks, &block.region), "the bricks do not fill {id:?}");

        for face in &block.faces {
            let Some((other, transition)) = face.across else {
                require!(face.patch.is_some(), "a face of {id:?} is open, but not on the boundary");
                continue;
            };
            let (there, side) = (face.region.moved(&transition), transition.rotation.turn(-face.side));
            let leads_back = |it: &&Face| it.side == side && it.across == Some((id, transition.inverse()));
            let shared = layout[other].faces.iter().filter(leads_back).filter_map(|it| it.region.overlap(&there));
            require!(
                shared.map(|it| it.area()).sum::<i128>() == there.area(),
                "{other:?} does not lead back to {id:?}"
            );
        }
    }
    Ok(())
}

fn are_apart_in(parts: &[Region], whole: &Region) -> bool {
    let is_alone = |(place, part): (usize, &Region)| parts[..place].iter().all(|other| other.overlap(part).is_none());
    parts.iter().all(|part| whole.contains(part)) && parts.iter().enumerate().all(is_alone)
}

fn volume(region: &Region) -> f64 {
    region.size().iter().map(|&extent| extent as f64).product()
}

impl Structure {
    /// Walls are rectangles, each block's surface is a sphere, and the blocks have this `total` volume in lattice units.
    pub(super) fn validate(&self, total: f64) -> Result<(), String> {
        for (id, wall) in self.walls.entries() {
            let [a, b, c, d] =
                wall.sides.each_ref().map(|side| side.iter().map(|&it| self.arcs[it].length).sum::<i64>());
            require!([a, b] == [c, d] && a.min(b) > 0, "{id:?} is not a rectangle");
        }
        let mut sides = vec![0; self.walls.len()];
        for (id, block) in self.blocks.entries() {
            let euler: i32 = block.cells.iter().map(|cell| (-1i32).pow(cell.region.dimension() as u32)).sum();
            require!(euler == 1, "{id:?} has the Euler characteristic {euler}");
            for cell in block.cells.iter() {
                match cell.entity {
                    Entity::Arc(arc) => {
                        let length: i64 = cell.region.size().iter().sum();
                        require!(length == self.arcs[arc].length, "{arc:?} has another length on {id:?}");
                    }
                    Entity::Wall(wall) => sides[wall.index()] += 1,
                    Entity::Node(_) | Entity::Block(_) => {}
                }
            }
        }
        for ((id, wall), sides) in self.walls.entries().zip(sides) {
            require!(sides == 1 + usize::from(wall.blocks.1.is_some()), "{id:?} lies on {sides} blocks");
        }
        let share = self.blocks.iter().map(|block| volume(&block.region())).sum::<f64>() / total;
        require!((share - 1.0).abs() < 1e-6, "the blocks have {share} of the map's volume");
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::complex::editor::Editor;
    use crate::complex::retract::{Keep, retract};
    use crate::complex::{Kind, decompose};
    use crate::sanitize::{SanitizeOptions, sanitize};
    use crate::shapes::Solid;
    use crate::trace::BlockId;

    #[test]
    fn random_splits_and_joins_keep_a_complex_valid_and_damage_is_noticed() {
        let mut random = fastrand::Rng::with_seed(1);
        for (name, solid) in Solid::EXAMPLES {
            let map = sanitize(solid.parametrization(1000, 0), SanitizeOptions::default()).unwrap();
            let total = map.parametric_volume() / map.unit.powi(3);
            let mut editor = Editor::new(decompose(&map, Kind::Raw).unwrap().0);
            for round in 0..20 {
                let (id, axis) = (random.choice(Vec::from_iter(editor.ids())).unwrap(), random.usize(..3));
                let Region { low, high } = editor.get(id).unwrap().region;
                if high[axis] - low[axis] > 1 {
                    editor.split(id, axis, random.i64(low[axis] + 1..high[axis]));
                }
                if round % 5 == 4 {
                    retract(&mut editor, Keep::Nothing);
                }
                assert_eq!(validate_layout(&editor.clone().into_layout()), Ok(()), "{name}");
            }
            let mut layout = editor.into_layout();
            let mut structure = Structure::assemble(&layout);
            assert_eq!(structure.validate(total), Ok(()), "{name}");
            structure.arcs.first_mut().unwrap().length += 1;
            assert!(structure.validate(total).is_err(), "{name}");
            layout[BlockId::from(0)].faces.pop();
            assert!(validate_layout(&layout).is_err(), "{name}");
        }
    }
}
