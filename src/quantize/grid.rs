//! The integer points of all blocks, and which of them are the same point.
//!
//! A *site* is an integer point inside one node, arc, wall or block, so it is named by that entity
//! and an offset, never by a position. Zero arcs put several sites at one place of a block; such
//! sites form a *class*.

use crate::complex::{ArcId, CellId, Entity, Structure};
use crate::geometry::{Direction, IdVec, Partition, Point, Region, index_type, other_axes};
use crate::trace::BlockId;

index_type!(pub(crate) Site);

pub(crate) struct Grid<'a> {
    pub structure: &'a Structure,
    pub blocks: IdVec<BlockId, BlockGrid>,
    /// Each entity's first site and one of its cells, in the order of the sites.
    homes: Vec<(usize, BlockId, CellId)>,
    /// The least site of each class. Those inside blocks with a volume come last and are left out: each is alone in its class.
    classes: Vec<u32>,
    /// The sites of a class form a ring.
    next: Vec<Site>,
    site_count: usize,
}

pub(crate) struct BlockGrid {
    /// Every cell in integer coordinates, from the block's low corner.
    pub regions: IdVec<CellId, Region>,
    pub size: Point,
    /// The number of each cell's first site.
    first_sites: IdVec<CellId, usize>,
    /// Where the points of each side start in `surface`.
    side_starts: [usize; 6],
    /// A site at each point of the surface.
    surface: Vec<Option<Site>>,
}

impl BlockGrid {
    pub fn has_volume(&self) -> bool {
        self.size.iter().all(|&steps| steps > 0)
    }

    #[inline]
    fn slot(&self, point: Point) -> Option<usize> {
        let axis = (0..3).find(|&axis| point[axis] == 0 || point[axis] == self.size[axis])?;
        let [u, v] = other_axes(axis);
        let start = self.side_starts[Direction::new(axis, point[axis] > 0).index()];
        Some(start + (point[u] + point[v] * (self.size[u] + 1)) as usize)
    }
}

/// How the sites of one cell are numbered: along the entity's own axes, the first running fastest.
struct SiteOrder {
    inner: Region,
    /// The block's direction for each of the entity's axes.
    directions: [Direction; 3],
}

impl SiteOrder {
    #[inline]
    fn count(&self, axis: usize) -> usize {
        (self.inner.high[axis] - self.inner.low[axis] + 1).max(0) as usize
    }

    #[inline]
    fn number(&self, point: Point) -> usize {
        self.directions.iter().rev().fold(0, |number, &direction| {
            let axis = direction.axis();
            number * self.count(axis) + point[axis].abs_diff(self.inner.bound(-direction)) as usize
        })
    }

    fn point(&self, mut number: usize) -> Point {
        let mut point = [0; 3];
        for direction in self.directions {
            let count = self.count(direction.axis());
            let offset = (number % count) as i64;
            point[direction.axis()] =
                self.inner.bound(-direction) + if direction.is_positive() { offset } else { -offset };
            number /= count;
        }
        point
    }
}

impl<'a> Grid<'a> {
    /// The grid in which each arc has `length` steps.
    pub fn new(structure: &'a Structure, length: impl Fn(ArcId) -> i64) -> Self {
        let blocks = structure.blocks.iter().map(|block| {
            let regions = block.resized(&length);
            let size = regions[block.whole()].size();
            let mut slots = 0;
            let side_starts = std::array::from_fn(|side| {
                let start = slots;
                slots += other_axes(side / 2).iter().map(|&axis| size[axis] as usize + 1).product::<usize>();
                start
            });
            let first_sites = vec![0; regions.len()].into();
            BlockGrid { regions, size, first_sites, side_starts, surface: vec![None; slots] }
        });
        let blocks = blocks.collect();
        let mut grid =
            Self { structure, blocks, homes: Vec::new(), classes: Vec::new(), next: Vec::new(), site_count: 0 };
        grid.number_sites(false);
        let mut classes = Partition::new(grid.site_count);
        grid.next = (0..grid.site_count).map(Site::from).collect();
        grid.number_sites(true);
        structure.blocks.ids().for_each(|block| grid.join_sites(block, &mut classes));
        grid.classes = classes.into_least();
        grid
    }

    fn order(&self, block: BlockId, cell: CellId) -> SiteOrder {
        let frame = self.structure.blocks[block].cells[cell].frame;
        let directions = [0, 1, 2].map(|axis| frame.turn(Direction::new(axis, true)));
        SiteOrder { inner: self.blocks[block].regions[cell].inner(), directions }
    }

    fn is_solid(&self, block: BlockId, cell: CellId) -> bool {
        cell == self.structure.blocks[block].whole() && self.blocks[block].has_volume()
    }

    /// Numbers the sites inside the blocks that have a volume, or all the others.
    fn number_sites(&mut self, solid: bool) {
        let structure = self.structure;
        let mut known: Vec<Option<usize>> = vec![None; structure.entity_count()];
        for (block, cuboid) in structure.blocks.entries() {
            for (id, cell) in cuboid.cells.entries() {
                if self.is_solid(block, id) != solid {
                    continue;
                }
                let first = *known[structure.entity_number(cell.entity)].get_or_insert_with(|| {
                    let (first, order) = (self.site_count, self.order(block, id));
                    self.homes.push((first, block, id));
                    self.site_count += (0..3).map(|axis| order.count(axis)).product::<usize>();
                    first
                });
                self.blocks[block].first_sites[id] = first;
            }
        }
    }

    fn join_sites(&mut self, block: BlockId, classes: &mut Partition) {
        for cell in self.structure.blocks[block].cells.ids() {
            if self.is_solid(block, cell) {
                continue;
            }
            let (first, order) = (self.blocks[block].first_sites[cell], self.order(block, cell));
            self.blocks[block].regions[cell].inner_points().for_each(|point| {
                let site = Site::from(first + order.number(point));
                let slot = self.blocks[block].slot(point).expect("only solid blocks have an inside");
                if let Some(other) = self.blocks[block].surface[slot].replace(site)
                    && classes.join(site.index() as u32, other.index() as u32)
                {
                    self.next.swap(site.index(), other.index());
                }
            });
        }
    }

    pub fn site_count(&self) -> usize {
        self.site_count
    }

    /// The site at a point inside a cell.
    pub fn site(&self, block: BlockId, cell: CellId, point: Point) -> Site {
        Site::from(self.blocks[block].first_sites[cell] + self.order(block, cell).number(point))
    }

    /// The first site of the class of `site`, which stands for the class.
    #[inline]
    pub fn class(&self, site: Site) -> Site {
        self.classes.get(site.index()).map_or(site, |&least| Site::from(least as usize))
    }

    /// The class at any point of a block.
    #[inline]
    pub fn class_at(&self, block: BlockId, point: Point) -> Site {
        let grid = &self.blocks[block];
        match grid.slot(point).and_then(|slot| grid.surface[slot]) {
            Some(site) => self.class(site),
            None => self.site(block, self.structure.blocks[block].whole(), point),
        }
    }

    /// All sites in the class of `site`.
    pub fn members(&self, site: Site) -> impl Iterator<Item = Site> {
        let next = move |&member: &Site| self.next.get(member.index()).copied().filter(|&it| it != site);
        std::iter::successors(Some(site), next)
    }

    /// One cell of each entity, in the order of their sites.
    pub fn homes(&self) -> impl Iterator<Item = (BlockId, CellId)> {
        self.homes.iter().map(|&(_, block, cell)| (block, cell))
    }

    /// A cell that holds `site`, and the point in its block.
    pub fn locate(&self, site: Site) -> (BlockId, CellId, Point) {
        let (first, block, cell) = self.homes[self.homes.partition_point(|&(first, ..)| first <= site.index()) - 1];
        (block, cell, self.order(block, cell).point(site.index() - first))
    }

    pub fn entity(&self, block: BlockId, cell: CellId) -> Entity {
        self.structure.blocks[block].cells[cell].entity
    }

    /// The axes along which zero arcs have flattened a cell.
    pub fn collapsed_axes(&self, block: BlockId, cell: CellId) -> impl Iterator<Item = usize> + Clone + use<> {
        let steps = self.blocks[block].regions[cell];
        self.structure.blocks[block].cells[cell].region.axes().filter(move |&axis| steps.is_flat(axis))
    }
}
