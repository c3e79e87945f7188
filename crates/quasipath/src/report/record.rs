//! The one shape of every result.

/// Defines a serialisable struct with a getter for each field. A field is returned by value, or
/// borrowed `as` another type.
macro_rules! record {
    ($(#[$meta:meta])* $name:ident {
        $($(#[doc = $doc:literal])+ $(#[serde($($serde:tt)+)])? $field:ident: $type:ty $([as $seen:ty])?,)+
    }) => {
        $(#[$meta])*
        #[derive(Clone, Debug, PartialEq, serde::Serialize)]
        pub struct $name {
            $($(#[serde($($serde)+)])? pub(crate) $field: $type,)+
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
