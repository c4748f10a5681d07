//! The choices that make up a term, each split into binary decisions with their contexts.

use synz_coder::{AdaptiveBit, AdaptiveNumber, Coder, Corrupt, hash};

use super::Pace;
use super::mixer::{Mixer, Weights};
use super::quick::Quick;
use super::shapes::TypeSpine;
use super::site::{Candidate, Kind, Site};
use super::symbols::{Binding, FamilyId, ROOTLESS, SymbolId, Symbols, USE};

/// How many of the innermost λ-bound variables are asked about one by one.
const NEAR_PARAMETERS: usize = 16;
/// How many arguments are counted one by one.
const FEW_ARGUMENTS: u64 = 12;

#[derive(Clone, Copy)]
enum Question {
    Kind,
    Base,
    Root,
    Plain,
    Member,
    Combinator,
    Recent,
    Parameter,
    Arguments,
}

impl Question {
    /// The contexts that [`Pace::Quick`] consults, a bit for each, the first one lowest.
    fn essential(self) -> u8 {
        match self {
            Question::Root => 0b1_1010,
            Question::Plain | Question::Member | Question::Combinator => 0b110,
            _ => u8::MAX,
        }
    }
}

enum Predictor {
    /// With the weights for each [`Question`].
    Thorough(Mixer, Vec<Weights>),
    Quick(Quick),
}

pub struct Choices<'c, 'a> {
    pub coder: &'c mut Coder<'a>,
    predictor: Predictor,
    expected_base: AdaptiveBit,
    typed_arguments: [AdaptiveBit; 2],
    far_parameter: AdaptiveNumber,
    many_arguments: AdaptiveNumber,
}

impl<'c, 'a> Choices<'c, 'a> {
    pub fn new(coder: &'c mut Coder<'a>, pace: Pace) -> Self {
        // In the order of `Question`.
        let trust = [440, 300, 230, 250, 200, 250, 250, 350, 350];
        let predictor = match pace {
            Pace::Quick => Predictor::Quick(Quick::default()),
            Pace::Thorough => Predictor::Thorough(Mixer::default(), trust.map(Weights::new).into()),
        };
        Choices {
            coder,
            predictor,
            expected_base: AdaptiveBit::expecting(65_000, 30),
            typed_arguments: [AdaptiveBit::expecting(64_000, 12); 2],
            far_parameter: AdaptiveNumber::default(),
            many_arguments: AdaptiveNumber::default(),
        }
    }

    #[inline(always)]
    fn ask<const N: usize>(
        &mut self,
        (question, subject): (Question, u32),
        odds: [u64; 2],
        contexts: &[u32; N],
        bit: bool,
    ) -> bool {
        let name = hash(question as u32, subject);
        match &mut self.predictor {
            Predictor::Thorough(mixer, weights) => {
                let weights = &mut weights[question as usize];
                mixer.code(self.coder, weights, (name, odds), contexts, bit)
            }
            Predictor::Quick(quick) => quick.code(
                self.coder,
                (name, odds),
                contexts,
                question.essential(),
                bit,
            ),
        }
    }

    /// Codes one of the kinds that are `possible`, among which are abstraction and `let`.
    pub fn kind(&mut self, site: &Site, possible: [bool; 8], kind: Kind) -> Kind {
        let wants = u32::from(site.wants_parameter);
        let coarse = wants | site.expected.arrows.min(1) << 1;
        let contexts = [
            hash(coarse, 0),
            hash(
                site.situation,
                site.previous_kind as u32 | site.latest_uses << 4,
            ),
            hash(site.paths[0], site.situation),
            hash(site.parent, coarse),
        ];
        let function = site.expected.arrows > 0;
        if function
            && self.ask(
                (Question::Kind, 8),
                [1, 2],
                &contexts,
                kind == Kind::Abstraction,
            )
        {
            return Kind::Abstraction;
        }
        for candidate in Kind::ALL {
            let odds = match candidate {
                _ if !possible[candidate as usize] => continue,
                Kind::Abstraction if function => continue,
                Kind::Let => break,
                Kind::Abstraction if site.expected.result.is_some() => [6, 1],
                Kind::Parameter if !site.wants_parameter => [2, 1],
                Kind::NewConstant => [1, 2],
                Kind::Abstraction => [1, 2],
                Kind::FirstUse => [2, 1],
                _ => [1, 1],
            };
            if self.ask(
                (Question::Kind, candidate as u32),
                odds,
                &contexts,
                kind == candidate,
            ) {
                return candidate;
            }
        }
        Kind::Let
    }

    /// Codes the constant that a symbol's expansion starts with.
    pub fn family(&mut self, site: &Site, symbols: &Symbols, family: FamilyId) -> FamilyId {
        let wanted = &symbols.families[family as usize];
        let inhabited = |&base: &u32| !symbols.by_base[base as usize].members.is_empty();
        let base = match site.expected.result.filter(inhabited) {
            _ if symbols.by_base.len() == 1 => 0,
            Some(base) if self.expected_base.code(self.coder, base == wanted.base) => base,
            _ => symbols.bases.descend(|split, odds| {
                let contexts = [0, site.paths[0], site.parent, site.previous[0]];
                let upper = wanted.base as usize >= split;
                self.ask((Question::Base, split as u32), odds, &contexts, upper)
            }) as u32,
        };
        let [short, middle, long] = site.paths;
        let contexts = [
            site.situation,
            short,
            middle,
            long,
            site.parent,
            hash(short, site.previous[1]),
        ];
        let group = &symbols.by_base[base as usize];
        group.members[group.weights.descend(|split, odds| {
            let upper = wanted.member as usize >= split;
            self.ask(
                (Question::Root, hash(base, split as u32)),
                odds,
                &contexts,
                upper,
            )
        })]
    }

    /// Codes the family's constant or one of its `let`s. `symbol` is `None` in a decoder.
    pub fn member(
        &mut self,
        site: &Site,
        symbols: &Symbols,
        id: FamilyId,
        symbol: Option<SymbolId>,
    ) -> SymbolId {
        let family = &symbols.families[id as usize];
        let contexts = [site.situation, site.paths[1], site.parent, site.previous[1]];
        if let Some(constant) = family.constant {
            let uses = u64::from(symbols.all[constant as usize].uses);
            let odds = [family.lets.weights.total(), USE * uses + USE / 2];
            if odds[0] == 0
                || self.ask(
                    (Question::Plain, id),
                    odds,
                    &contexts,
                    symbol == Some(constant),
                )
            {
                return constant;
            }
        }
        let wanted = symbol.map_or(0, |symbol| symbols.all[symbol as usize].member);
        let question = if id == ROOTLESS {
            Question::Combinator
        } else {
            Question::Member
        };
        family.lets.members[family.lets.weights.descend(|split, odds| {
            let upper = wanted as usize >= split;
            self.ask((question, hash(id, split as u32)), odds, &contexts, upper)
        })]
    }

    /// Codes whether the latest `let` is meant, and not the one before it.
    pub fn latest(
        &mut self,
        site: &Site,
        symbols: &Symbols,
        lets: [SymbolId; 2],
        bit: bool,
    ) -> bool {
        let [latest, other] = lets.map(|id| &symbols.all[id as usize]);
        let uses = latest.uses.min(2) | other.uses.min(2) << 2;
        let families = hash(latest.family, other.family);
        let contexts = [
            uses,
            hash(uses, site.situation),
            hash(families, site.paths[0]),
            hash(lets[0], site.parent),
        ];
        self.ask((Question::Recent, 0), [1, 2], &contexts, bit)
    }

    /// Codes how many λ-bound variables lie between a variable and its binder.
    pub fn parameter(
        &mut self,
        site: &Site,
        count: usize,
        mut candidate: impl FnMut(usize) -> Candidate,
        index: usize,
    ) -> Result<usize, Corrupt> {
        for near in 0..NEAR_PARAMETERS {
            if near + 1 == count {
                return Ok(near);
            }
            let Candidate { symbol, traits } = candidate(near);
            let rank = (near as u32) << 8 | ((count - near).min(6) as u32);
            let contexts = [
                traits,
                hash(traits, site.situation),
                hash(traits, rank),
                hash(symbol, 0),
                hash(symbol, site.parent),
                hash(rank, site.previous_kind as u32),
            ];
            let odds = if traits & 2 == 0 { [3, 1] } else { [1, 2] };
            if self.ask((Question::Parameter, 0), odds, &contexts, index == near) {
                return Ok(near);
            }
        }
        let far = index.saturating_sub(NEAR_PARAMETERS) as u64;
        let far = self.far_parameter.code(self.coder, far);
        if far >= (count - NEAR_PARAMETERS) as u64 {
            return Err(Corrupt("a variable is not in scope"));
        }
        Ok(NEAR_PARAMETERS + far as usize)
    }

    /// Codes how many arguments a head has. `symbol` is `None` for one that is met just now.
    pub fn arguments(
        &mut self,
        site: &Site,
        kind: Kind,
        head: Option<(&Symbols, SymbolId, TypeSpine)>,
        count: usize,
    ) -> u64 {
        let count = count as u64;
        let (mut identity, mut usual, mut fitting, mut closed) = (kind as u32, None, None, 0);
        if let Some((symbols, id, spine)) = head {
            let symbol = &symbols.all[id as usize];
            fitting = spine
                .arrows
                .checked_sub(site.expected.arrows)
                .map(u64::from);
            closed =
                u32::from(spine.result.is_some()) | u32::from(site.expected.result.is_some()) << 1;
            let is_constant = matches!(symbol.binding, Binding::Constant(_));
            if let (Some(fitting), 3) = (fitting, closed)
                && self.typed_arguments[usize::from(is_constant)].code(self.coder, count == fitting)
            {
                return fitting;
            }
            identity = hash(id, 1);
            usual =
                (symbol.uses > 0 || symbol.arguments > 0).then_some(u64::from(symbol.arguments));
        }
        for given in 0..FEW_ARGUMENTS {
            let compare =
                |count: Option<u64>| count.map_or(3, |count| (given.cmp(&count) as i32 + 1) as u32);
            let arity_match = compare(fitting) | compare(usual) << 2 | closed << 4;
            let counted = hash(identity, given as u32);
            let contexts = [
                hash(arity_match, kind as u32 | (given.min(2) as u32) << 4),
                counted,
                hash(counted, site.situation),
                hash(counted, site.paths[0]),
                hash(counted, site.parent),
            ];
            let odds = match (kind, given) {
                (Kind::Let, _) => [6, 1],
                _ if compare(fitting) == 0 => [1, 4],
                (Kind::FirstUse | Kind::NewConstant, 0) => [1, 2],
                _ => [2, 1],
            };
            if !self.ask((Question::Arguments, 0), odds, &contexts, count > given) {
                return given;
            }
        }
        let many = self
            .many_arguments
            .code(self.coder, count.saturating_sub(FEW_ARGUMENTS));
        many.saturating_add(FEW_ARGUMENTS)
    }
}
