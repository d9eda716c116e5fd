//! Public enums whose values have one name each, in flags, in JSON and on the page.

macro_rules! named_choices {
    ($(#[$about:meta])* $name:ident, $kind:literal { $($(#[$note:meta])* $value:ident = $word:literal,)* }) => {
        $(#[$about])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
        #[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$note])* #[serde(rename = $word)] $value,)*
        }

        impl std::str::FromStr for $name {
            type Err = $crate::error::Error;

            fn from_str(name: &str) -> $crate::error::Result<Self> {
                match name {
                    $($word => Ok(Self::$value),)*
                    _ => Err($crate::error::Error::new($crate::part::unknown($kind, name, [$($word),*]))),
                }
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str(match self {
                    $(Self::$value => $word,)*
                })
            }
        }
    };
}

pub(crate) use named_choices;
