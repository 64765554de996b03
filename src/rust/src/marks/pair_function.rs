//! The test functions t(a, b), of a focal value `a` and a neighbour's `b`.

/// Declares the functions: the variant, the name that R uses, whether `a` and
/// `b` may be swapped, and the formula.
macro_rules! pair_functions {
    ($($variant:ident $name:literal $symmetric:literal $formula:expr;)*) => {
        #[derive(Debug, Clone, Copy, PartialEq)]
        pub enum PairFunction {
            $($variant,)*
        }

        impl PairFunction {
            pub fn named(name: &str) -> Option<Self> {
                match name {
                    $($name => Some(Self::$variant),)*
                    _ => None,
                }
            }

            pub fn is_symmetric(self) -> bool {
                match self {
                    $(Self::$variant => $symmetric,)*
                }
            }

            /// Runs `work` compiled for this one formula.
            #[inline(always)]
            pub fn apply(self, work: impl WithFormula) {
                match self {
                    $(Self::$variant => work.run($formula),)*
                }
            }
        }
    };
}

pair_functions! {
    Product "product" true |a, b| a * b;
    HalfSquare "half_square" true |a, b| 0.5 * (a - b) * (a - b);
    Sum "sum" true |a, b| a + b;
    Focal "focal" false |a, _| a;
    Neighbour "neighbour" false |_, b| b;
    Differentiation "differentiation" true |a, b| (a - b).abs() / a.max(b);
}

pub trait WithFormula {
    fn run(self, formula: impl Fn(f64, f64) -> f64);
}
