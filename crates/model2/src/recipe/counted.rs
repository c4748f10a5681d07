//! The contexts for which priors hold statistics. Each recipe reads some of them.

use super::known;
use crate::engine::{Counted, Stage};

const NONE: Counted = Counted {
    shared: known![],
    own: known![],
};

const CHOICE: Counted = Counted {
    shared: known![],
    own: known![Dense: Site Kind1, Sparse: Path3 Kinds3, Sparse: Token1 Site, Sparse: Token2, Sparse: Head Round Site, Sparse: Closed1 Label Site, Sparse: Choices8],
};

const GAP: Counted = Counted {
    shared: known![Dense: Kind1 Next Gap],
    own: known![Dense: Site Kind1 Gap, Sparse: Path3 Kinds3 Gap Gap1],
};

const DETAIL: Counted = Counted {
    shared: known![Dense: Alignment, Dense: Kind1 Next Gap],
    own: known![Dense: Anchor Next Gap],
};

const NAME: Counted = Counted {
    shared: known![Dense: Order2, Sparse: Part, Sparse: Order4, Sparse: Part Part1],
    own: known![Dense: Prefix Site, Sparse: Prefix Key, Sparse: Prefix Name1, Sparse: Prefix Label Closed1],
};

const NUMBER: Counted = Counted {
    shared: known![Dense: Order1, Sparse: Prefix Class],
    own: known![Sparse: Prefix Token1 Site],
};

const STRING: Counted = Counted {
    shared: known![Dense: Order2, Dense: Order3, Sparse: Part, Sparse: Order4, Sparse: Order6, Sparse: Part Part1],
    own: known![Sparse: Prefix Site, Sparse: Prefix Own Site, Sparse: Word Word1],
};

const TEXT: Counted = Counted {
    shared: known![Dense: Order2, Dense: Order3, Sparse: Part, Sparse: Order4, Sparse: Order6, Sparse: Part Part1, Sparse: Part Part1 Part2],
    own: known![Sparse: Prefix Site, Sparse: Word Word1],
};

pub const fn counted(stage: Stage) -> Counted {
    match stage {
        Stage::Choice => CHOICE,
        Stage::Gap => GAP,
        Stage::Detail => DETAIL,
        Stage::Name => NAME,
        Stage::Number => NUMBER,
        Stage::String => STRING,
        Stage::Text => TEXT,
        Stage::Offer | Stage::Difference => NONE,
    }
}
