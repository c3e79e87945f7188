//! The one shape of every result.

/// Defines a struct that is written to JSON and read back, with a getter for each field. A field is
/// returned by value, or borrowed `as` another type.
macro_rules! record {
    ($(#[$meta:meta])* $name:ident {
        $($(#[doc = $doc:literal])+ $(#[serde($($serde:tt)+)])? $field:ident: $type:ty $([as $seen:ty])?,)+
    }) => {
        $(#[$meta])*
        #[derive(Clone, Debug, PartialEq, serde::Serialize)]
        pub struct $name {
            $($(#[serde($($serde)+)])? pub(crate) $field: $type,)+
        }

        impl $crate::report::Restore for $name {
            fn restore(saved: $crate::report::Saved) -> Result<Self, $crate::Error> {
                Ok(Self { $($field: saved.field(stringify!($field))?,)+ })
            }
        }

        impl $name {
            $($crate::report::record!(@get $(#[doc = $doc])+ $field: $type $(, $seen)?);)+
        }
    };
    (@get $(#[$doc:meta])+ $field:ident: $type:ty) => {
        $(#[$doc])+
        pub fn $field(&self) -> $type {
            self.$field
        }
    };
    (@get $(#[$doc:meta])+ $field:ident: $type:ty, $seen:ty) => {
        $(#[$doc])+
        pub fn $field(&self) -> $seen {
            &self.$field
        }
    };
}

pub(crate) use record;
