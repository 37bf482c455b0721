//! Enums with one name per variant, used in project files, flags and outputs alike.

/// An enum whose variants have names. `named_enum!` implements it.
pub(crate) trait Named: Copy + 'static {
    /// All variants, in the order of their declaration.
    const ALL: &'static [Self];

    fn name(self) -> &'static str;

    /// Returns the variant's doc comment on one line, if it has one.
    fn doc(self) -> Option<&'static str>;

    /// Returns the variant with exactly this name.
    fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|variant| variant.name() == name)
    }
}

/// Declares an enum that implements `NamedEnum`. It is `pub(crate)`, unless a visibility precedes its name.
macro_rules! named_enum {
    ($(#[$meta:meta])* $name:ident { $($variants:tt)+ }) => {
        $crate::names::named_enum! { $(#[$meta])* pub(crate) $name { $($variants)+ } }
    };
    (
        $(#[$meta:meta])*
        $visibility:vis $name:ident { $($(#[doc = $doc:literal])* $variant:ident = $text:literal),+ $(,)? }
    ) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
        $visibility enum $name {
            $($(#[doc = $doc])* #[serde(rename = $text)] $variant),+
        }

        impl $crate::names::Named for $name {
            const ALL: &'static [Self] = &[$(Self::$variant),+];

            fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $text),+
                }
            }

            fn doc(self) -> Option<&'static str> {
                let doc = match self {
                    $(Self::$variant => concat!($($doc),*)),+
                };
                if doc.is_empty() { None } else { Some(doc.trim()) }
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str($crate::names::Named::name(*self))
            }
        }
    };
}
pub(crate) use named_enum;

#[cfg(test)]
mod tests {
    use super::*;

    named_enum! {
        /// An enum with an explicit visibility.
        pub Sample {
            /// On two
            /// lines
            Documented = "a+",
            Bare = "b",
        }
    }

    #[test]
    fn a_variant_has_its_name_and_its_doc() {
        assert_eq!(Sample::ALL, [Sample::Documented, Sample::Bare]);
        assert_eq!(Sample::named("a+"), Some(Sample::Documented));
        assert_eq!(Sample::named("A+"), None);
        assert_eq!(Sample::Documented.doc(), Some("On two lines"));
        assert_eq!(Sample::Bare.doc(), None);
    }
}
