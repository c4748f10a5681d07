//! Turns a rule with `#[precedence]` into one rule for each level, as LALRPOP does.

use std::collections::BTreeMap;

use crate::read::ast::{Alternative, Expr, ExprKind, Rule, Side};
use crate::{Atom, Mistake, limits};

pub fn split_levels(rules: Vec<Rule>) -> Result<Vec<Rule>, Mistake> {
    let mut split = Vec::new();
    for rule in rules {
        let marked = rule
            .alternatives
            .iter()
            .find(|it| it.level.is_some() || it.side.is_some());
        match marked {
            None => split.push(rule),
            Some(_) => split.extend(split_rule(rule)?),
        }
    }
    Ok(split)
}

fn split_rule(mut rule: Rule) -> Result<Vec<Rule>, Mistake> {
    // An alternative takes its level from the one before it, and then its side too.
    let mut levels: BTreeMap<u32, Vec<(Side, Alternative)>> = BTreeMap::new();
    let mut inherited = None;
    for alternative in std::mem::take(&mut rule.alternatives) {
        let own = alternative.level.map(|level| (level, Side::All));
        let (level, side) = own.or(inherited).ok_or_else(|| {
            Mistake::new(
                alternative.span,
                "the first alternative needs a `#[precedence]` too",
            )
        })?;
        let side = alternative.side.unwrap_or(side);
        inherited = Some((level, side));
        levels.entry(level).or_default().push((side, alternative));
    }
    if levels.len() * (1 + rule.parameters.len()) > limits::RULES {
        return Err(Mistake::beyond_limit(rule.span, limits::RULES, "rules"));
    }

    let count = levels.len();
    let mut rules: Vec<Rule> = Vec::new();
    for (level, members) in levels {
        let is_level = rules.len() + 1 < count;
        let name = if is_level {
            format!("{}`{level}", rule.name)
        } else {
            rule.name.clone()
        };
        let below = rules.last().map(|below| below.name.as_str());
        let mut alternatives = Vec::new();
        for (side, mut alternative) in members {
            let mut uses = Vec::new();
            find_uses(&mut alternative.symbols, &rule.name, &mut uses);
            let last = uses.len().saturating_sub(1);
            for (index, used) in uses.into_iter().enumerate() {
                let stays = match side {
                    Side::All => true,
                    Side::Left => index == 0,
                    Side::Right => index == last,
                    Side::None => false,
                };
                let message = "the lowest precedence level cannot have an `#[assoc]`";
                let target = if stays { Some(name.as_str()) } else { below };
                *used = target
                    .ok_or_else(|| Mistake::new(alternative.span, message))?
                    .to_owned();
            }
            alternatives.push(alternative);
        }
        alternatives.extend(below.map(|below| descend(&rule, below)));
        let public = rule.public && !is_level;
        rules.push(Rule {
            name,
            public,
            is_level,
            alternatives,
            ..rule.clone()
        });
    }
    Ok(rules)
}

/// Collects each place where `symbols` name the rule, from left to right.
fn find_uses<'a>(symbols: &'a mut [Expr], rule: &str, uses: &mut Vec<&'a mut String>) {
    for symbol in symbols {
        match &mut symbol.kind {
            ExprKind::Atom(Atom::Word(name)) if name == rule => uses.push(name),
            ExprKind::Atom(_) | ExprKind::Recovery => {}
            ExprKind::Call(name, arguments) => {
                if name == rule {
                    uses.push(name);
                }
                find_uses(arguments, rule, uses);
            }
            ExprKind::Group(inner) => find_uses(inner, rule, uses),
            ExprKind::Repeat(inner, _) => find_uses(std::slice::from_mut(inner), rule, uses),
        }
    }
}

/// The alternative that leads to the level below.
fn descend(rule: &Rule, below: &str) -> Alternative {
    let span = rule.span;
    let word = |name: &str| Expr {
        kind: ExprKind::Atom(Atom::Word(name.to_owned())),
        span,
    };
    let symbol = if rule.parameters.is_empty() {
        word(below)
    } else {
        let arguments = rule.parameters.iter().map(|name| word(name)).collect();
        Expr {
            kind: ExprKind::Call(below.to_owned(), arguments),
            span,
        }
    };
    Alternative {
        symbols: vec![symbol],
        condition: None,
        level: None,
        side: None,
        span,
    }
}
