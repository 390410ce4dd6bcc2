//! The integer solutions of a sparse homogeneous system, by unimodular elimination.

use smallvec::SmallVec;

/// A linear form: variables in increasing order, each with a coefficient that is not zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Form(SmallVec<[(u32, i64); 3]>);

impl FromIterator<(u32, i64)> for Form {
    fn from_iter<Terms: IntoIterator<Item = (u32, i64)>>(terms: Terms) -> Self {
        let mut terms: SmallVec<[(u32, i64); 3]> = terms.into_iter().collect();
        terms.sort_by_key(|&(variable, _)| variable);
        terms.dedup_by(|next, kept| {
            kept.1 += if next.0 == kept.0 { next.1 } else { 0 };
            next.0 == kept.0
        });
        terms.retain(|&mut (_, coefficient)| coefficient != 0);
        Self(terms)
    }
}

impl Form {
    pub fn terms(&self) -> impl Iterator<Item = (u32, i64)> + '_ {
        self.0.iter().copied()
    }

    fn without(&self, variable: u32) -> impl Iterator<Item = (u32, i64)> + '_ {
        self.terms().filter(move |term| term.0 != variable)
    }

    fn at(&self, values: &[i64]) -> i64 {
        self.terms().fold(0, |sum, (variable, factor)| sum.wrapping_add(values[variable as usize].wrapping_mul(factor)))
    }

    /// The same equation in lowest terms.
    fn reduced(mut self) -> Self {
        let divisor = self.terms().fold(0, |divisor, (_, coefficient)| gcd(divisor, coefficient));
        self.0.iter_mut().for_each(|term| term.1 /= divisor);
        self
    }
}

fn gcd(a: i64, b: i64) -> i64 {
    if b == 0 { a.abs() } else { gcd(b, a % b) }
}

/// Splits variables into free and bound ones. Any integer values of the free ones give an integer
/// solution, and every integer solution arises so.
pub(crate) struct Basis {
    /// Of the variables in an equation, one of the least rank gets bound.
    ranks: Vec<u8>,
    /// Each bound variable's place in `bound`.
    places: Vec<Option<nonmax::NonMaxU32>>,
    /// A form holds only variables that are free, or bound later.
    bound: Vec<(u32, Form)>,
    /// The variables that had to be added where no coefficient was ±1, in terms of earlier ones.
    added: Vec<Form>,
}

impl Basis {
    /// Solves `equations` for variables with these `ranks`.
    pub fn new(ranks: Vec<u8>, equations: impl Iterator<Item = Form>) -> Self {
        let mut basis = Self { places: vec![None; ranks.len()], ranks, bound: Vec::new(), added: Vec::new() };
        // Binding all variables of rank 0 first keeps forms short, and leaves a small core with many repeats.
        let mut core = Vec::new();
        for equation in equations {
            let equation = basis.substitute(equation).reduced();
            match basis.pivot(&equation) {
                Some(term @ (variable, 1 | -1)) if basis.ranks[variable as usize] == 0 => basis.bind(term, &equation),
                Some(_) => core.push(equation),
                None => {}
            }
        }
        core.sort_unstable_by(|a, b| (a.0.len(), a).cmp(&(b.0.len(), b)));
        core.dedup();
        core.into_iter().for_each(|equation| basis.impose(equation));
        basis
    }

    /// The number of variables, with the added ones.
    pub fn len(&self) -> usize {
        self.ranks.len()
    }

    pub fn is_free(&self, variable: u32) -> bool {
        self.places[variable as usize].is_none()
    }

    /// The term with the least coefficient; of those, the last of the least rank.
    fn pivot(&self, equation: &Form) -> Option<(u32, i64)> {
        equation.terms().min_by_key(|&(variable, factor)| (factor.abs(), self.ranks[variable as usize], !variable))
    }

    fn bind(&mut self, (variable, sign): (u32, i64), equation: &Form) {
        self.places[variable as usize] = nonmax::NonMaxU32::new(self.bound.len() as u32);
        self.bound
            .push((variable, equation.without(variable).map(|(other, factor)| (other, -sign * factor)).collect()));
    }

    /// Adds an equation.
    pub fn impose(&mut self, mut equation: Form) {
        loop {
            equation = self.substitute(equation).reduced();
            let Some((variable, divisor)) = self.pivot(&equation) else { return };
            if divisor.abs() == 1 {
                return self.bind((variable, divisor), &equation);
            }
            // One step of Euclid's algorithm: trade the pivot for a variable that absorbs the quotients.
            let quotients: Form = equation.terms().map(|(other, factor)| (other, factor / divisor)).collect();
            let definition = quotients.terms().chain([(self.len() as u32, -1)]).collect();
            self.ranks.push(self.ranks[variable as usize]);
            self.places.push(None);
            self.added.push(quotients);
            self.bind((variable, 1), &definition);
        }
    }

    /// The same form in free variables only.
    fn substitute(&self, mut form: Form) -> Form {
        loop {
            let bound = form.terms().filter_map(|(variable, factor)| Some((self.places[variable as usize]?, factor)));
            let Some((place, factor)) = bound.min() else { return form };
            let (variable, value) = &self.bound[place.get() as usize];
            form = form.without(*variable).chain(value.terms().map(|(other, k)| (other, factor * k))).collect();
        }
    }

    /// Every variable in terms of the free ones.
    pub fn forms(&self) -> Vec<Form> {
        let mut forms: Vec<_> = (0..self.len() as u32).map(|variable| Form::from_iter([(variable, 1)])).collect();
        for (variable, form) in self.bound.iter().rev() {
            let expand = |(other, factor): (u32, i64)| forms[other as usize].terms().map(move |(v, k)| (v, factor * k));
            forms[*variable as usize] = form.terms().flat_map(expand).collect();
        }
        forms
    }

    /// The variables whose rank is above 0.
    pub fn ranked(&self) -> impl Iterator<Item = usize> {
        (0..self.len()).filter(|&variable| self.ranks[variable] > 0)
    }

    /// Appends the added variables to real `values` of the original ones.
    pub fn extend(&self, values: &mut Vec<f64>) {
        for form in &self.added {
            values.push(form.terms().map(|(variable, factor)| factor as f64 * values[variable as usize]).sum());
        }
    }

    /// Moves `values` of the original variables onto a solution nearby. A solution stays as it is.
    pub fn enforce(&self, values: &mut Vec<i64>) {
        for form in &self.added {
            values.push(form.at(values));
        }
        for (variable, form) in self.bound.iter().rev() {
            values[*variable as usize] = form.at(values);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn solved(equations: &[[i64; 4]], values: [i64; 4]) -> Vec<i64> {
        let forms = equations.iter().map(|row| (0..).zip(*row).collect());
        let mut values = values.to_vec();
        Basis::new(vec![0, 0, 1, 1], forms).enforce(&mut values);
        values[..4].to_vec()
    }

    #[test]
    fn solutions_stay_and_other_values_move_onto_one() {
        let equations = [[6, 10, -15, 0], [2, 0, 2, -3], [8, 10, -13, -3]];
        assert_eq!(solved(&equations, [5, 3, 4, 6]), [5, 3, 4, 6]);
        let start = [5001, 2999, 4002, 6000];
        let moved = solved(&equations, start);
        for row in equations {
            assert_eq!(row.iter().zip(&moved).map(|(a, x)| a * x).sum::<i64>(), 0);
        }
        assert!(moved.iter().zip(start).all(|(x, y)| (x - y).abs() < 100), "{moved:?}");
    }
}
