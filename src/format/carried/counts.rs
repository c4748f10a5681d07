//! What has followed each context, and how often.

use rustc_hash::FxHashMap;

/// Each context has a linked list of its followers, the latest first. Links count from 1.
#[derive(Default)]
pub struct Counts {
    contexts: FxHashMap<u32, Context>,
    followers: Vec<Follower>,
}

#[derive(Clone, Copy, Default)]
struct Context {
    total: u32,
    first: u32,
}

struct Follower {
    id: u32,
    count: u32,
    next: u32,
}

/// One follower of a context.
pub struct Seen {
    pub id: usize,
    pub count: u32,
    /// Of all the context's followers.
    pub total: u32,
    pub is_latest: bool,
}

impl Counts {
    pub fn add(&mut self, context: u32, id: usize) {
        let (context, id) = (self.contexts.entry(context).or_default(), id as u32);
        context.total += 1;
        let (mut before, mut link) = (0, context.first as usize);
        while link > 0 && self.followers[link - 1].id != id {
            (before, link) = (link, self.followers[link - 1].next as usize);
        }
        if link == 0 {
            let (count, next) = (0, context.first);
            self.followers.push(Follower { id, count, next });
            link = self.followers.len();
        } else if before > 0 {
            let rest = std::mem::replace(&mut self.followers[link - 1].next, context.first);
            self.followers[before - 1].next = rest;
        }
        self.followers[link - 1].count += 1;
        context.first = link as u32;
    }

    pub fn after(&self, context: u32) -> impl Iterator<Item = Seen> {
        let Context { total, first } = self.contexts.get(&context).copied().unwrap_or_default();
        let at = |link: u32| self.followers.get((link as usize).wrapping_sub(1));
        let followers = std::iter::successors(at(first), move |it| at(it.next));
        followers.enumerate().map(move |(place, it)| Seen {
            id: it.id as usize,
            count: it.count,
            total,
            is_latest: place == 0,
        })
    }
}
