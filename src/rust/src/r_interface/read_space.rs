//! R's description of the points and their weights.

use super::fields::{Fields, Read};
use crate::curves::problem::Problem;
use crate::space::directions::{Directions, Sector};
use crate::space::neighbourhood::{GivenWeights, Nearest, Neighbourhood};
use crate::space::network::{Network, Position, Segment};
use crate::space::plane::{Plane, Translation};
use crate::space::search::Space;
use crate::weights::kernel::{Kernel, Shape};

impl Fields {
    fn plane(&self) -> Read<Box<dyn Space>> {
        let translation = self.optional_list("translation", |window| {
            Ok(Translation {
                width: window.number("width")?,
                height: window.number("height")?,
                largest: window.number("largest")?,
            })
        })?;
        Ok(Box::new(Plane::new(
            &self.numbers("x")?,
            &self.numbers("y")?,
            translation,
        )))
    }

    fn network(&self, slack: f64) -> Read<Box<dyn Space>> {
        let ends = self.indices("from")?.into_iter().zip(self.indices("to")?);
        let segments: Vec<Segment> = (ends.zip(self.numbers("length")?))
            .map(|(ends, length)| Segment {
                ends: ends.into(),
                length,
            })
            .collect();
        let positions = (self.indices("seg")?.into_iter().zip(self.numbers("tp")?))
            .map(|(segment, share)| {
                let along = share
                    * segments
                        .get(segment as usize)
                        .ok_or_else(|| self.bad("seg"))?
                        .length;
                Ok(Position { segment, along })
            })
            .collect::<Read<_>>()?;
        let ang = self
            .optional("ang", Self::number)?
            .map(|tolerance| (tolerance, slack));
        Ok(Box::new(Network::new(segments, positions, ang)))
    }

    pub fn neighbourhood(&self) -> Read<Neighbourhood> {
        let fields = self.list("neighbourhood")?;
        let (space, slack) = (fields.list("space")?, fields.number("slack")?);
        let whole = |numbers: Vec<f64>| numbers.into_iter().map(|x| x as usize).collect();
        Ok(Neighbourhood {
            space: match space.word("kind")?.as_str() {
                "plane" => space.plane()?,
                "network" => space.network(slack)?,
                _ => return Err(space.bad("kind")),
            },
            from: fields.indices("from")?,
            to: fields.flags("to")?,
            mass: fields.numbers("mass")?,
            given: fields.optional_list("given", |given| {
                Ok(GivenWeights {
                    starts: whole(given.numbers("starts")?),
                    weights: given.numbers("weights")?,
                })
            })?,
            nearest: fields.optional_list("nearest", |nearest| {
                Ok(Nearest {
                    orders: whole(nearest.numbers("orders")?),
                    border: nearest.optional("border", Self::numbers)?,
                })
            })?,
            slack,
        })
    }

    pub fn directions(&self) -> Read<Directions> {
        let directions = self.optional_list("directions", |fields| {
            let neighbourhood = self.list("neighbourhood")?;
            let space = neighbourhood.list("space")?;
            let sector = |sector: &Self| {
                Ok(Sector {
                    along: [sector.number("east")?, sector.number("north")?],
                    cosine: sector.number("cosine")?,
                    one_way: sector.flag("one_way")?,
                })
            };
            Ok(Directions {
                sectors: fields.lists("sectors", sector)?,
                of_components: fields.indices("of_components")?,
                x: space.numbers("x")?,
                y: space.numbers("y")?,
                slack: neighbourhood.number("slack")?,
            })
        })?;
        Ok(directions.unwrap_or_default())
    }

    pub fn kernel(&self) -> Read<Kernel> {
        let fields = self.list("kernel")?;
        Ok(Kernel {
            shape: fields.named("shape", Shape::named)?,
            bw: fields.number("bw")?,
            breaks: fields
                .optional("breaks", Self::numbers)?
                .unwrap_or_default(),
            slack: fields.number("slack")?,
        })
    }

    pub fn problem(&self) -> Read<Problem> {
        let neighbourhood = self.neighbourhood()?;
        if neighbourhood.space.len() == 0 {
            return Err(self.bad("neighbourhood"));
        }
        Ok(Problem {
            neighbourhood,
            kernel: self.kernel()?,
            r: self.numbers("r")?,
            arch: self.arch()?,
        })
    }
}
