//! The flags for sizes at places.

use super::options::{not_negative, positive};
use crate::Sizes;

#[derive(clap::Args)]
pub struct SizeFlags {
    /// Make edges at most about H long on the label with this name or number; may be repeated
    #[arg(long, value_name = "NAME=H", value_parser = on_label)]
    size_on: Vec<(String, f64)>,
    /// Make edges at most about H long in a ball; may be repeated
    #[arg(long, value_name = "X,Y,Z,R=H", value_parser = in_ball, allow_hyphen_values = true)]
    size_in: Vec<([f64; 3], f64, f64)>,
    /// At least N edges round a full circle of any curved face of a solid; 0 turns that off [default: 16]
    #[arg(long, value_name = "N")]
    per_circle: Option<u32>,
    /// N hexes through each thin wall [default: 2 for a solid, if no density is given]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    through: Option<u32>,
    /// How fast sizes may grow from one hex to the next [default: 1.3, or 2.5 for a solid that is rich in details]
    #[arg(long, value_name = "G", value_parser = positive)]
    growth: Option<f64>,
}

impl SizeFlags {
    pub fn sizes(&self) -> Sizes {
        let Self { per_circle, through, growth, .. } = *self;
        Sizes {
            on: self.size_on.clone(),
            within: self.size_in.clone(),
            per_circle,
            through,
            growth: growth.unwrap_or(Sizes::default().growth),
            is_growth_firm: growth.is_some(),
            ..Sizes::default()
        }
    }
}

fn on_label(text: &str) -> Result<(String, f64), String> {
    let (name, size) = text.rsplit_once('=').ok_or("expected a name and a size, such as inlet=0.5")?;
    Ok((name.to_owned(), positive(size)?))
}

fn in_ball(text: &str) -> Result<([f64; 3], f64, f64), String> {
    let expected = "expected a centre, a radius and a size, such as 4,3,2.5,1=0.1";
    let (ball, size) = text.split_once('=').ok_or(expected)?;
    let [x, y, z, radius] = Vec::from_iter(ball.split(','))[..] else { return Err(expected.into()) };
    let number = |text: &str| text.trim().parse::<f64>().ok().filter(|number| number.is_finite()).ok_or(expected);
    Ok(([number(x)?, number(y)?, number(z)?], not_negative(radius)?, positive(size)?))
}
