//! How steps are spread across one sheet of a layout.

/// Knots are this share of a step apart, so that the steps between them change smoothly.
const KNOT: f64 = 0.25;
/// With more knots than this, a sheet has more steps than any mesh can hold. They are counted all the same.
const MOST_KNOTS: f64 = 20_000.0;
/// Steps are multiples of this, so that their sums do not depend on the order.
const GRAIN: f64 = 1.0 / (1 << 20) as f64;

/// On an edge: a place from 0 at its first vertex to 1, and the longest step there in the same units.
pub(super) type Wish = ([u32; 2], [f64; 2]);

/// The steps across a sheet, whose edges run from 0 to 1.
#[derive(Clone, Debug)]
pub(crate) struct Profile {
    /// Ascending pairs of a place and the steps up to there, from `[0, 0]` to place 1.
    pub knots: Vec<[f64; 2]>,
    /// Whether anything asks for more than the plain steps.
    pub is_detailed: bool,
}

impl Profile {
    /// At least `plain` steps. `wishes` are places, each with the longest step there, from which steps grow by `slope`.
    pub fn new(plain: f64, mut wishes: Vec<[f64; 2]>, slope: f64) -> Self {
        wishes.retain(|&[_, step]| step * plain < 1.0);
        if wishes.is_empty() {
            return Self { knots: vec![[0.0; 2], [1.0, grained(plain)]], is_detailed: false };
        }
        wishes.sort_by(|a, b| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
        let grown = |[from, step]: [f64; 2], place: f64| step + slope * (place - from).abs();
        for at in 1..wishes.len() {
            wishes[at][1] = wishes[at][1].min(grown(wishes[at - 1], wishes[at][0]));
        }
        for at in (1..wishes.len()).rev() {
            wishes[at - 1][1] = wishes[at - 1][1].min(grown(wishes[at], wishes[at - 1][0]));
        }
        let step_at = |place: f64| {
            let next = wishes.partition_point(|wish| wish[0] < place);
            let beside = &wishes[next.saturating_sub(1)..wishes.len().min(next + 1)];
            beside.iter().map(|&wish| grown(wish, place)).fold(plain.recip(), f64::min)
        };
        let mut knots = vec![[0.0; 2]];
        while let Some(&[place, steps]) = knots.last().filter(|knot| knot[0] < 1.0) {
            let next = (place + (KNOT * step_at(place)).max(1.0 / MOST_KNOTS)).min(1.0);
            knots.push([next, steps + (next - place) / step_at(place.midpoint(next))]);
        }
        let whole = knots[knots.len() - 1][1];
        knots.iter_mut().for_each(|knot| knot[1] *= grained(whole) / whole);
        *knots.last_mut().expect("there are two") = [1.0, grained(whole)];
        Self { knots, is_detailed: true }
    }

    pub fn steps(&self) -> f64 {
        self.knots[self.knots.len() - 1][1]
    }

    /// The place after so many steps.
    pub fn place(&self, steps: f64) -> f64 {
        place_among(&self.knots, steps)
    }

    /// As the edges that run the other way see it.
    pub(super) fn reversed(&self) -> Self {
        let knots = self.knots.iter().rev().map(|&[place, steps]| [1.0 - place, self.steps() - steps]).collect();
        Self { knots, is_detailed: self.is_detailed }
    }
}

/// Interpolates between ascending pairs of a place and the steps up to there.
pub(crate) fn place_among(knots: &[[f64; 2]], steps: f64) -> f64 {
    let next = knots.partition_point(|knot| knot[1] < steps).clamp(1, knots.len() - 1);
    let [low, high] = [knots[next - 1], knots[next]];
    let share = (steps - low[1]) / (high[1] - low[1]).max(f64::MIN_POSITIVE);
    low[0] + (high[0] - low[0]) * share.clamp(0.0, 1.0)
}

fn grained(steps: f64) -> f64 {
    (steps / GRAIN).round().max(1.0) * GRAIN
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn steps_grow_geometrically_from_a_wish_up_to_the_plain_size() {
        // Steps of 0.01 + 0.2 x reach 0.1 at x = 0.45, after 5 ln 10 of them. The rest has 5.5.
        let profile = Profile::new(10.0, vec![[0.0, 0.01], [0.2, 0.09]], 0.2);
        assert!((profile.steps() - 5.0 * 10f64.ln() - 5.5).abs() < 0.01, "{}", profile.steps());
        assert_eq!(profile.reversed().steps(), profile.steps());
        assert!(!Profile::new(10.0, vec![[0.5, 0.2]], 0.2).is_detailed);
    }
}
