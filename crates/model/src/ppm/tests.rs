//! The sparse counts against the paper's method, written out with a count for every alternative.

use std::collections::HashMap;

use synz_grammar::ProductionId;

use super::*;

struct Plain {
    settings: PpmSettings,
    counts: HashMap<Vec<Option<u16>>, Vec<u32>>,
}

impl Plain {
    fn encode(&mut self, coder: &mut Coder, site: &Site, chosen: usize) {
        let all = site.alternatives();
        let mut excluded = vec![false; all];
        for order in (0..=usize::from(self.settings.order)).rev() {
            let remaining = excluded.iter().filter(|&&it| !it).count();
            if remaining == 1 {
                return;
            }
            let above = |up| site.path.iter().nth_back(up).map(|it| it.branch);
            let counts = self.counts.entry((0..order).map(above).collect());
            let counts = counts.or_insert_with(|| vec![u32::from(order == 0); all]);
            let offer = |it: usize| if excluded[it] { 0 } else { counts[it] };
            let mut weights: Vec<_> = (0..all).map(offer).collect();
            let offered = weights.iter().filter(|&&it| it > 0).count() as u32;
            if (offered as usize) < remaining {
                let (weight, escape): (fn(u32) -> u32, _) = match self.settings.escape {
                    Escape::A => (|count| count, 1),
                    Escape::C => (|count| count, offered),
                    Escape::D => (|count| (2 * count).saturating_sub(1), offered),
                    Escape::APrime => (|count| 1000 * count, self.settings.escape_weight.into()),
                };
                weights = weights.into_iter().map(weight).chain([escape]).collect();
            }
            (0..all).for_each(|it| excluded[it] |= counts[it] > 0);
            counts[chosen] += 1;
            if weights[chosen] > 0 {
                coder.symbol(chosen, &weights);
                return;
            } else if offered > 0 {
                coder.symbol(all, &weights);
            }
        }
    }
}

#[test]
fn sparse_counts_give_the_bytes_of_plain_ones() {
    let mut random = fastrand::Rng::with_seed(1);
    let escapes = [Escape::A, Escape::C, Escape::D, Escape::APrime];
    for (all, escape) in [2, 3, 7, 300]
        .iter()
        .flat_map(|&n| escapes.map(|it| (n, it)))
    {
        let words = Vec::from_iter((0..all).map(|it| format!("\"w{it}\" => ()")));
        let source = format!("grammar; pub A: () = {{ {} }};", words.join(", "));
        let grammar = &synz_grammar::read(&source).unwrap().grammar;
        let frame = |branch| Frame {
            production: ProductionId(0),
            branch,
        };
        let choices = Vec::from_iter((0..1500).map(|_| {
            let path = Vec::from_iter((0..random.u8(..5)).map(|_| frame(random.u16(1..4))));
            let most = random.usize(..all);
            (path, random.usize(..=most))
        }));
        let site = |path| Site {
            grammar,
            nonterminal: grammar.start,
            path,
        };
        assert_eq!(site(&[]).alternatives(), all);
        for order in [0, 1, 4] {
            let settings = PpmSettings {
                order,
                escape,
                ..PpmSettings::default()
            };
            let (counts, mut sparse) = (HashMap::new(), Ppm::new(grammar, settings));
            let mut plain = Plain { settings, counts };
            let [mut expected, mut coder] = [Coder::encoder(), Coder::encoder()];
            for (path, chosen) in &choices {
                plain.encode(&mut expected, &site(path), *chosen);
                sparse.choose(&mut coder, &site(path), *chosen).unwrap();
            }
            let bytes = coder.finish();
            assert!(bytes == expected.finish(), "{all}, {settings:?}");
            let (mut coder, mut sparse) = (Coder::decoder(&bytes), Ppm::new(grammar, settings));
            for (path, chosen) in &choices {
                assert_eq!(sparse.choose(&mut coder, &site(path), 0), Ok(*chosen));
            }
        }
    }
}
