//! Tells pores from the air around the part.
//!
//! *Air* is void outside the model's part. No scan finds a surface to better than a voxel, so a sound part reads some
//! void just inside it, and one such layer would be 10 % of a cell that is ten voxels deep. So void in the part is left
//! out, as neither pore nor solid, if it touches both air and solid and touches no deeper void. The mouth of a pore
//! touches deeper void, and counts. Voxels touch by a face, an edge or a corner.

use std::collections::VecDeque;

use super::bits::Bits;

/// What each voxel of a slice is.
pub(super) struct SortedSlice {
    pub inside: Bits,
    /// The rest are all in the part.
    pub pore: Bits,
    /// Void that touches air, whether or not it is a pore.
    pub by_air: Bits,
    /// Void that is left out.
    pub surface: Bits,
    /// Pore that touches only air and more of its kind: a feature of a voxel or two that the scan does not show.
    pub thin: Bits,
}

struct Slice {
    inside: Bits,
    /// In the part.
    void: Bits,
    /// These three are grown by a voxel within the slice.
    air: Bits,
    solid: Bits,
    /// With the void that touches air, once the next slice is known.
    deep_void: Option<(Bits, Bits)>,
}

/// A slice comes out two after it went in, when all that bears on it is known.
#[derive(Default)]
pub(super) struct Sorter {
    window: VecDeque<Slice>,
    /// The number of slices in the window that have come out.
    done: usize,
}

impl Sorter {
    pub fn push(&mut self, void: &Bits, inside: Bits) -> Option<SortedSlice> {
        let air = void.without(&inside).grown();
        let solid = void.inverted().grown();
        self.window.push_back(Slice { void: void.and(&inside), inside, air, solid, deep_void: None });
        self.find_deep_void(self.window.len().checked_sub(2)?);
        (self.done + 2 < self.window.len()).then(|| self.next_out())
    }

    pub fn finish(mut self) -> Vec<SortedSlice> {
        if let Some(last) = self.window.len().checked_sub(1) {
            self.find_deep_void(last);
        }
        (self.done..self.window.len()).map(|_| self.next_out()).collect()
    }

    /// The union over a slice and those on either side.
    fn near(&self, place: usize, bits: fn(&Slice) -> &Bits) -> Bits {
        let others = [place.wrapping_sub(1), place + 1].into_iter().filter_map(|other| self.window.get(other));
        others.fold(bits(&self.window[place]).clone(), |union, other| union.or(bits(other)))
    }

    fn find_deep_void(&mut self, place: usize) {
        let air = self.near(place, |slice| &slice.air);
        let slice = &mut self.window[place];
        slice.deep_void = Some((slice.void.without(&air).grown(), slice.void.and(&air)));
    }

    fn next_out(&mut self) -> SortedSlice {
        fn deep_void(slice: &Slice) -> &(Bits, Bits) {
            slice.deep_void.as_ref().expect("a slice comes out only after its neighbours are known")
        }
        let slice = &self.window[self.done];
        let by_air = deep_void(slice).1.clone();
        let shallow = by_air.without(&self.near(self.done, |slice| &deep_void(slice).0));
        let surface = shallow.and(&self.near(self.done, |slice| &slice.solid));
        let sorted = SortedSlice {
            inside: slice.inside.clone(),
            pore: slice.void.without(&surface),
            by_air,
            thin: shallow.without(&surface),
            surface,
        };
        if self.done == 0 {
            self.done = 1;
        } else {
            self.window.pop_front();
        }
        sorted
    }
}
