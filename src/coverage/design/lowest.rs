//! The limits that hold for any setting, and so before a codebook exists.

use super::search::Found;
use super::task::{Asked, Drive, Limits, Task};
use crate::index::{BeamIndex, PoolIndex};
use crate::limits::Limit;
use crate::problem::{Problem, Problems};

/// Of the beams of one module, polarization and antenna type.
pub(crate) struct GroupLimits {
    /// A given beam of the group, which names it.
    pub like: BeamIndex,
    pub ports: usize,
    pub beams: usize,
    pub settings: f64,
    pub tried: usize,
    /// Otherwise the search was local.
    pub is_exhaustive: bool,
    /// The lowest of any setting or, after a local search, a bound under it. The lowest one tried would not be safe.
    pub single: Limit,
    /// A bound under that of any pair, since there are too many to try. `None` for a group without pairs.
    pub pair: Option<Limit>,
}

fn lowest<'a>(limits: impl IntoIterator<Item = &'a Limit>) -> Option<Limit> {
    limits.into_iter().min_by(|a, b| a.unrounded.0.total_cmp(&b.unrounded.0)).cloned()
}

/// `found` has every pool, in order.
pub(super) fn group_limits(task: &Task, found: &[Found], limits: &dyn Limits) -> Result<Vec<GroupLimits>, Problems> {
    let plan = task.plan;
    let links = plan.links();
    let ports = |pool: PoolIndex| plan.pools[pool].ports.clone();
    let of_pool = |pool: PoolIndex| task.ask(pool, None, Drive::AnyOf(ports(pool)));
    let of_link =
        |&[one, other]: &[PoolIndex; 2]| task.ask(one, Some(other), Drive::AnyOf([ports(one), ports(other)].concat()));
    let asked: Vec<Asked> = plan.pools.indices().map(of_pool).chain(links.iter().map(of_link)).collect();
    let answers = limits.of("the bounds that hold for any phases", &asked)?;
    let (pool_bounds, link_bounds) = answers.split_at(plan.pools.len());

    let mut groups = Vec::new();
    for (found, bound) in found.iter().zip(pool_bounds) {
        let pool = found.pool;
        let is_exhaustive = plan.tries_every_setting(pool);
        let single = if is_exhaustive { lowest(&found.limits) } else { Some(bound.clone()) };
        let own_links = links.iter().zip(link_bounds).filter(|(link, _)| link.contains(&pool));
        groups.push(GroupLimits {
            like: plan.pools[pool].given[0],
            ports: plan.pools[pool].ports.len(),
            beams: plan.slots.ids[pool].len(),
            settings: plan.setting_count(pool),
            tried: found.limits.len(),
            is_exhaustive,
            single: single.ok_or_else(|| Problem::internal("find the lowest limit", "no setting was tried"))?,
            pair: lowest(own_links.map(|(_, bound)| bound)),
        });
    }
    Ok(groups)
}
