//! Finds the methods of a checkpoint of version 0.1.0, which did not save them.
//!
//! The seed of a job is a fingerprint of its method, so a method that was begun is found alone.
//! The others show only in the fingerprint of the whole study, and must be found together.

use std::cmp::Reverse;

use super::first_auto::{choices, size};
use super::identity::{Search, find_methods};
use crate::plan::Plan;
use crate::{ChosenMethod, Error, Method};

/// The most choices that are kept for all methods together, which take some 100 MB.
const MAX_CHOICES: usize = 1 << 18;

/// The methods of a study's first few, as version 0.1.0 resolved them. They are all of them, unless
/// those that were never begun are too many to find. `None` if the checkpoint is another study's.
///
/// `seeds` are those of the methods' first jobs, in order, and `identity` is the checkpoint's.
pub(super) fn first_methods(
    command: &str,
    plan: &Plan,
    mut seeds: Vec<u64>,
    identity: u64,
) -> Result<Option<Vec<Method>>, Error> {
    let wishes = &plan.study.methods;
    let most_begun = seeds.len();
    seeds.dedup();
    if seeds.len() > wishes.len() {
        return Ok(None);
    }
    let (mut lists, mut is_whole) = (Vec::<Vec<Method>>::new(), true);
    let (mut begun, mut likeliest_lists) = (Vec::new(), Vec::new());
    for (index, wish) in wishes.iter().enumerate() {
        // Neighbours that differ only in their points share a seed, so a method may have an
        // earlier seed than its place says.
        let possible = if index < most_begun { &seeds[..seeds.len().min(index + 1)] } else { &[] };
        let seed_number = |method: &Method| {
            let seed = ChosenMethod(method.clone().into()).seed(plan.study.seed);
            possible.iter().rposition(|&saved| saved == seed)
        };
        let choices = choices(plan, wish).map_err(|error| error.in_method(index, wishes.len()))?;
        let mut ranked = Vec::new();
        for method in choices {
            let number = seed_number(&method);
            // Each further generator costs a search.
            let is_enough = number == Some(index) && method.points.generator.is_some();
            if number.is_some() || index >= seeds.len() {
                ranked.push((Reverse(number), distance(&method, &begun), method));
            }
            if is_enough {
                break;
            }
        }
        ranked.sort_by_key(|&(number, distance, _)| (number, distance));
        let Some((Reverse(number), _, likeliest)) = ranked.first() else { return Ok(None) };
        if number.is_some() && begun.len() == index {
            begun.push(likeliest.clone());
        }
        let most = MAX_CHOICES / wishes.len();
        is_whole &= ranked.len() <= most;
        let tied = ranked.partition_point(|(Reverse(other), ..)| other == number).min(most);
        let list = Vec::from_iter(ranked.into_iter().take(most).map(|(.., method)| method));
        likeliest_lists.push(list[..tied].to_vec());
        lists.push(list);
    }
    // A method that can have a saved seed nearly always has it, which leaves a far smaller search.
    let search = |lists: &[Vec<Method>]| find_methods(command, &plan.study, lists, identity);
    Ok(match search(&likeliest_lists) {
        Search::Found(methods) => Some(methods),
        Search::Abandoned => Some(begun),
        Search::Absent => match search(&lists) {
            Search::Found(methods) => Some(methods),
            Search::Absent if is_whole => None,
            Search::Absent | Search::Abandoned => Some(begun),
        },
    })
}

/// How unlikely a choice is. A series seldom had more than one step, and the methods of one study
/// tend to have paths of much the same length.
fn distance(method: &Method, begun: &[Method]) -> (bool, usize) {
    let own = &method.technique;
    let alike = || begun.iter().map(|other| &other.technique).filter(|it| it.scheme == own.scheme);
    let is_rare =
        own.terms.is_some() && own.steps > Some(1) && alike().all(|other| other.steps != own.steps);
    (is_rare, alike().map(|other| size(other).abs_diff(size(own))).min().unwrap_or(size(own)))
}
