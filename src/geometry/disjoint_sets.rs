//! Disjoint sets (union–find with path halving), for finding what is connected.

pub(crate) struct DisjointSets {
    /// Never greater than the member itself.
    parents: Vec<u32>,
}

impl DisjointSets {
    /// Each of the members starts on its own.
    pub fn new(count: usize) -> Self {
        Self { parents: (0..count as u32).collect() }
    }

    fn root(&mut self, mut member: u32) -> u32 {
        while self.parents[member as usize] != member {
            let grandparent = self.parents[self.parents[member as usize] as usize];
            self.parents[member as usize] = grandparent;
            member = grandparent;
        }
        member
    }

    pub fn join(&mut self, a: u32, b: u32) {
        let (a, b) = (self.root(a), self.root(b));
        self.parents[a.max(b) as usize] = a.min(b);
    }

    /// Each member's group, numbered in the order of their first members, and how many there are.
    pub fn numbered(self) -> (Vec<u32>, usize) {
        let mut groups = self.parents;
        let mut count = 0;
        for member in 0..groups.len() {
            let parent = groups[member] as usize;
            groups[member] = if parent == member { count } else { groups[parent] };
            count += u32::from(parent == member);
        }
        (groups, count as usize)
    }
}
