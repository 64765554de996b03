//! R's description of the points and their weights.

use super::fields::Fields;
use crate::curves::problem::Problem;
use crate::space::neighbourhood::{GivenWeights, Nearest, Neighbourhood};
use crate::space::network::{Network, Place, Segment};
use crate::space::plane::{Plane, Translation};
use crate::space::search::Space;
use crate::weights::kernel::{Kernel, Shape};

impl Fields {
    fn plane(&self) -> Option<Box<dyn Space>> {
        let translation = self.optional("translation", |window| {
            Some(Translation {
                width: window.number("width")?,
                height: window.number("height")?,
                largest: window.number("largest")?,
            })
        })?;
        Some(Box::new(Plane::new(
            &self.numbers("x")?,
            &self.numbers("y")?,
            translation,
        )))
    }

    fn network(&self, slack: f64) -> Option<Box<dyn Space>> {
        let ends = self.indices("from")?.into_iter().zip(self.indices("to")?);
        let segments: Vec<Segment> = (ends.zip(self.numbers("length")?))
            .map(|(ends, length)| Segment {
                ends: ends.into(),
                length,
            })
            .collect();
        let places = (self.indices("seg")?.into_iter().zip(self.numbers("tp")?))
            .map(|(segment, share)| {
                let along = share * segments.get(segment as usize)?.length;
                Some(Place { segment, along })
            })
            .collect::<Option<_>>()?;
        let ang = self.number("ang").map(|tolerance| (tolerance, slack));
        Some(Box::new(Network::new(segments, places, ang)))
    }

    pub fn neighbourhood(&self) -> Option<Neighbourhood> {
        let fields = self.list("neighbourhood")?;
        let (space, slack) = (fields.list("space")?, fields.number("slack")?);
        let whole = |numbers: Vec<f64>| numbers.into_iter().map(|x| x as usize).collect();
        Some(Neighbourhood {
            space: match space.word("kind")?.as_str() {
                "plane" => space.plane()?,
                "network" => space.network(slack)?,
                _ => return None,
            },
            from: fields.indices("from")?,
            to: fields.flags("to")?,
            mass: fields.numbers("mass")?,
            given: fields.optional("given", |given| {
                Some(GivenWeights {
                    starts: whole(given.numbers("starts")?),
                    weights: given.numbers("weights")?,
                })
            })?,
            nearest: fields.optional("nearest", |nearest| {
                Some(Nearest {
                    orders: whole(nearest.numbers("orders")?),
                    border: nearest.numbers("border"),
                })
            })?,
            slack,
        })
    }

    pub fn kernel(&self) -> Option<Kernel> {
        let fields = self.list("kernel")?;
        Some(Kernel {
            shape: Shape::named(&fields.word("shape")?)?,
            bw: fields.number("bw")?,
            breaks: fields.numbers("breaks").unwrap_or_default(),
            slack: fields.number("slack")?,
        })
    }

    pub fn problem(&self) -> Option<Problem> {
        Some(Problem {
            neighbourhood: self.neighbourhood().filter(|all| all.space.len() > 0)?,
            kernel: self.kernel()?,
            r: self.numbers("r")?,
            arch: self.arch()?,
        })
    }
}
