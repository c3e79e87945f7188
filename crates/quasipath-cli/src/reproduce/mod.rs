//! `reproduce`: the papers' tables, computed again beside the published figures.

mod claim;
mod compute;
mod papers;
mod records;
mod report;
mod rule;
mod text;

use std::cell::RefCell;
use std::io::Write;

use crate::args::ReproduceArgs;
use crate::failure::Failure;
use crate::output::{FORMATS, Format, claim_targets, save_targets, to_stdout, write_json};
use crate::progress::Bar;
use claim::Claim;
use compute::Laboratory;
use papers::Paper;
use report::{Report, Row};
use rule::FALSE_ALARM;

pub(crate) fn reproduce(args: &ReproduceArgs) -> Result<(), Failure> {
    let papers = papers::find(&args.paper)?;
    let targets = claim_targets(&args.out, &FORMATS, &[])?;
    args.threads.start()?;

    let mut report = Report::new(args.seed, args.full);
    for paper in papers {
        recompute(paper, &(paper.claims)(report.size())?, &mut report)?;
    }
    let write = |out: &mut dyn Write, format| match format {
        Format::Json => write_json(out, &report),
        Format::Csv => report::write_csv(out, &report),
        Format::Table => text::write(out, &report),
    };
    // A closed pipe must not cost the files.
    let saved = save_targets(&targets, write);
    saved.and(to_stdout(|out| write(out, if args.json { Format::Json } else { Format::Table })))
}

/// Adds a paper's rows to the report. They do not depend on which other papers it holds.
fn recompute(paper: &Paper, claims: &[Claim], report: &mut Report) -> Result<(), Failure> {
    let size = report.size();
    let comparisons = claims.iter().map(Claim::comparisons).sum::<usize>();
    let chance = FALSE_ALARM / comparisons as f64;

    let (groups, bar) = (groups(claims), RefCell::new(Bar::new()));
    let mut rows = Vec::new();
    for (done, group) in (0..).zip(&groups) {
        let tick = || bar.borrow_mut().show(paper.name.to_owned(), done, groups.len() as u64);
        let members: Vec<&Claim> = group.iter().map(|&index| &claims[index]).collect();
        let outcome =
            Laboratory { size, seed: report.seed, chance, tick: &tick }.compute(&members, done)?;
        let study = outcome.study.map(|study| report.keep(study));
        for (&index, evidence) in group.iter().zip(&outcome.rows) {
            rows.push((index, Row::new(paper, &claims[index], evidence, outcome.paths, study)));
        }
    }
    rows.sort_by_key(|&(index, _)| index);
    report.add(paper, 1.0 - chance, rows.into_iter().map(|(_, row)| row).collect());
    Ok(())
}

/// The indices of the rows that each run serves.
fn groups(claims: &[Claim]) -> Vec<Vec<usize>> {
    let mut groups: Vec<Vec<usize>> = Vec::new();
    for (index, claim) in claims.iter().enumerate() {
        let is_alike = |other: &Claim| other.subject == claim.subject && other.work == claim.work;
        match groups.iter_mut().find(|group| is_alike(&claims[group[0]])) {
            Some(group) => group.push(index),
            None => groups.push(vec![index]),
        }
    }
    groups
}

#[cfg(test)]
mod tests {
    use super::claim::Size;
    use super::rule::Verdict;
    use super::*;

    fn verdicts(paper: &Paper, claims: &[Claim]) -> Vec<Verdict> {
        let mut report = Report::new(0, false);
        recompute(paper, claims, &mut report).unwrap();
        report.results.iter().map(|row| row.verdict).collect()
    }

    #[test]
    fn a_tenth_of_each_papers_runs_match_it() {
        for paper in papers::PAPERS {
            let all = (paper.claims)(Size::Quick).unwrap();
            let chosen = groups(&all).into_iter().skip(1).step_by(10).flatten();
            let claims: Vec<Claim> = chosen.map(|index| all[index].clone()).collect();
            let verdicts = verdicts(paper, &claims);
            for (claim, verdict) in claims.iter().zip(&verdicts) {
                assert_ne!(*verdict, Verdict::Differs, "{}, {}", claim.case, claim.method);
            }
            let undecided = verdicts.iter().filter(|&&it| it == Verdict::Undecided).count();
            assert!(2 * undecided < verdicts.len(), "{}: {verdicts:?}", paper.name);
        }
    }

    #[test]
    fn another_methods_figure_differs() {
        let swaps = [
            ("avramidis", "sobol, n = 4096", "dgbs", "bgss-a"),
            ("glasserman", "case 1", "qe, 1 step", "qe, 2 steps"),
            ("begin", "case 1", "gamma-approximation, 4 steps", "gamma-approximation, 5 steps"),
            ("scott", "panel 1J", "euler-absorbing", "qe"),
            ("choi", "T = 5", "kl, 4 terms", "kl, 8 terms"),
        ];
        for (name, case, published, run) in swaps {
            let paper = papers::find(name).unwrap()[0];
            let claims = (paper.claims)(Size::Quick).unwrap();
            let find = |method| claims.iter().find(|it| it.case == case && it.method == method);
            let work = find(run).unwrap().work.clone();
            let claim = Claim { work, ..find(published).unwrap().clone() };
            assert_eq!(verdicts(paper, &[claim]), [Verdict::Differs], "{name}");
        }
    }
}
