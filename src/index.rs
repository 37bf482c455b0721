//! Typed indices, and vectors that take them, so that the index of a beam cannot be mistaken for that of a limit.

use std::marker::PhantomData;
use std::ops::{Index, IndexMut};

pub(crate) trait TypedIndex: Copy + Ord {
    fn new(position: usize) -> Self;
    fn position(self) -> usize;
}

macro_rules! typed_indices {
    ($($(#[$meta:meta])* $name:ident),+ $(,)?) => {$(
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
        pub(crate) struct $name(usize);

        impl TypedIndex for $name {
            fn new(position: usize) -> Self {
                Self(position)
            }

            fn position(self) -> usize {
                self.0
            }
        }
    )+};
}

typed_indices! {
    /// The index of a band in the project.
    BandIndex,
    /// The index of a module in the project.
    ModuleIndex,
    /// The index of a channel in its band.
    ChannelIndex,
    /// The index of a surface in its module.
    SurfaceIndex,
    /// The index of a state of the device, such as a closed lid.
    StateIndex,
    /// The index of a beam in the whole codebook. This is not the beam's ID.
    BeamIndex,
    /// The index of an entry, which is a single beam or a pair that gets a limit.
    EntryIndex,
    /// The index of a section of the codebook, which is one module in one band.
    SectionIndex,
    /// The index of a group of beams that share a delta_min.
    GroupIndex,
    /// The index of a comparison of a measurement with its simulation.
    ComparisonIndex,
    /// The index of a unit of work, which is one band, module, surface and channel.
    UnitIndex,
    /// The index of an export in its unit. With exports per beam, each beam counts as a port.
    PortIndex,
    /// The index of a pool: the beams that a design chooses for one module, polarization and antenna type.
    PoolIndex,
}

/// A range of consecutive typed indices.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Span<I> {
    start: usize,
    end: usize,
    kind: PhantomData<I>,
}

impl<I: TypedIndex> Span<I> {
    pub fn new(first: I, len: usize) -> Self {
        Self { start: first.position(), end: first.position() + len, kind: PhantomData }
    }

    pub fn first(self) -> I {
        I::new(self.start)
    }

    pub fn len(self) -> usize {
        self.end - self.start
    }

    pub fn contains(self, index: I) -> bool {
        (self.start..self.end).contains(&index.position())
    }

    pub fn iter(self) -> impl DoubleEndedIterator<Item = I> + ExactSizeIterator + Clone {
        (self.start..self.end).map(I::new)
    }

    /// Returns how many indices of the span come before this one.
    pub fn offset_of(self, index: I) -> usize {
        index.position() - self.start
    }

    pub fn map<T>(self, item: impl FnMut(I) -> T) -> Per<I, T> {
        Per::starting_at(self.first(), self.iter().map(item).collect())
    }
}

/// A vector with one item per index of a span; `Per<BeamIndex, T>` reads "a `T` per beam".
///
/// Unlike the typed vectors of other crates, it need not start at index 0, so one module's limits keep the indices that
/// they have in the whole codebook.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Per<I, T> {
    start: usize,
    items: Vec<T>,
    kind: PhantomData<I>,
}

impl<I: TypedIndex, T> Per<I, T> {
    pub fn starting_at(first: I, items: Vec<T>) -> Self {
        Self { start: first.position(), items, kind: PhantomData }
    }

    pub fn span(&self) -> Span<I> {
        Span::new(I::new(self.start), self.items.len())
    }

    pub fn len(&self) -> usize {
        self.items.len()
    }

    pub fn is_empty(&self) -> bool {
        self.items.is_empty()
    }

    /// Returns the index that the next item pushed will get.
    pub fn next_index(&self) -> I {
        I::new(self.start + self.items.len())
    }

    pub fn push(&mut self, item: T) {
        self.items.push(item);
    }

    pub fn iter(&self) -> std::slice::Iter<'_, T> {
        self.items.iter()
    }

    pub fn iter_mut(&mut self) -> std::slice::IterMut<'_, T> {
        self.items.iter_mut()
    }

    pub fn indices(&self) -> impl DoubleEndedIterator<Item = I> + ExactSizeIterator + Clone + use<I, T> {
        self.span().iter()
    }

    pub fn indexed(&self) -> impl DoubleEndedIterator<Item = (I, &T)> + Clone {
        self.indices().zip(&self.items)
    }

    /// Returns the index of the first item that satisfies the predicate.
    pub fn find(&self, is_wanted: impl FnMut(&T) -> bool) -> Option<I> {
        self.items.iter().position(is_wanted).map(|offset| I::new(self.start + offset))
    }

    pub fn within(&self, span: Span<I>) -> &[T] {
        &self.items[span.start - self.start..span.end - self.start]
    }
}

impl<I, T> Default for Per<I, T> {
    fn default() -> Self {
        Self::from(Vec::new())
    }
}

impl<I, T> From<Vec<T>> for Per<I, T> {
    fn from(items: Vec<T>) -> Self {
        Self { start: 0, items, kind: PhantomData }
    }
}

impl<I, T> FromIterator<T> for Per<I, T> {
    fn from_iter<Items: IntoIterator<Item = T>>(items: Items) -> Self {
        Vec::from_iter(items).into()
    }
}

impl<I, T> IntoIterator for Per<I, T> {
    type Item = T;
    type IntoIter = std::vec::IntoIter<T>;
    fn into_iter(self) -> Self::IntoIter {
        self.items.into_iter()
    }
}

impl<'a, I, T> IntoIterator for &'a Per<I, T> {
    type Item = &'a T;
    type IntoIter = std::slice::Iter<'a, T>;
    fn into_iter(self) -> Self::IntoIter {
        self.items.iter()
    }
}

impl<I: TypedIndex, T> Index<I> for Per<I, T> {
    type Output = T;
    fn index(&self, index: I) -> &T {
        &self.items[index.position() - self.start]
    }
}

impl<I: TypedIndex, T> IndexMut<I> for Per<I, T> {
    fn index_mut(&mut self, index: I) -> &mut T {
        &mut self.items[index.position() - self.start]
    }
}
