//! The default memory budget, and the watch on what is really used.

use std::fs::read_to_string;
use std::path::Path;

use crate::syntax::STACK_SIZE;

const MIB: u64 = 1 << 20;

/// The memory taken for granted where the system does not tell it: macOS and Windows.
const ASSUMED_MEMORY: u64 = 8 << 30;

/// The address space of a thread: its stack, and the arena that glibc's allocator reserves for it.
const SPACE_PER_THREAD: u64 = 72 * MIB;

/// The budget under limits so tight that nothing would be left.
const LEAST_BUDGET: u64 = 16 * MIB;

/// What the program may take beside its values: stacks, tables and buffers.
const SLACK: u64 = 64 * MIB;

/// Three quarters of what the machine, the control group and the resource limits allow.
pub fn default_budget(threads: Option<usize>) -> u64 {
    let space = address_space().map(|limit| {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        // Three more threads: the main one, the evaluator and the one that waits for Ctrl-C.
        let threads = threads.unwrap_or_else(cores) as u64 + 3;
        limit.saturating_sub(STACK_SIZE as u64 + threads * SPACE_PER_THREAD)
    });
    let least = physical_limit().min(space.unwrap_or(u64::MAX));
    (least / 4 * 3).max(LEAST_BUDGET)
}

/// What the machine, the control group and the resource limits allow beyond what is in use.
pub fn spare() -> u64 {
    let status = read_to_string("/proc/self/status").unwrap_or_default();
    let left = |limit: u64, label| limit.saturating_sub(entry(&status, label).unwrap_or(0));
    let space = address_space().map_or(u64::MAX, |limit| left(limit, "VmSize:"));
    left(physical_limit(), "RssAnon:").min(space)
}

/// The memory of the machine, or of the control group if that has less.
fn physical_limit() -> u64 {
    let machine = read_to_string("/proc/meminfo")
        .ok()
        .and_then(|text| entry(&text, "MemTotal:"));
    let groups = read_to_string("/proc/self/cgroup").unwrap_or_default();
    let group = group_limit(Path::new("/sys/fs/cgroup"), &groups);
    machine
        .unwrap_or(ASSUMED_MEMORY)
        .min(group.unwrap_or(u64::MAX))
}

/// Notices work that has slipped past the estimates and outgrown the budget. Only Linux tells.
pub struct Gauge {
    most: u64,
}

impl Gauge {
    /// Bindings that already fill the budget still leave room to work.
    pub fn new(budget: u64) -> Gauge {
        let held = resident().unwrap_or(0);
        Gauge {
            most: budget
                .saturating_add(budget / 16)
                .max(held)
                .saturating_add(SLACK),
        }
    }

    pub fn is_exceeded(&self) -> bool {
        resident().is_some_and(|bytes| bytes > self.most)
    }
}

fn resident() -> Option<u64> {
    entry(&read_to_string("/proc/self/status").ok()?, "RssAnon:")
}

/// The bytes of a line such as `MemTotal: 2048 kB`.
fn entry(table: &str, label: &str) -> Option<u64> {
    let line = table.lines().find_map(|line| line.strip_prefix(label))?;
    Some(line.split_whitespace().next()?.parse::<u64>().ok()? * 1024)
}

/// The least limit on the process's control group and those above it, in version 1 or 2.
fn group_limit(root: &Path, membership: &str) -> Option<u64> {
    let limit = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (mount, file) = match controllers {
            "" => (root.to_owned(), "memory.max"),
            _ if controllers.split(',').any(|name| name == "memory") => {
                (root.join("memory"), "memory.limit_in_bytes")
            }
            _ => return None,
        };
        // In a container the mount is the group itself, which the empty ancestor finds.
        Path::new(group.trim_start_matches('/'))
            .ancestors()
            .filter_map(|group| {
                read_to_string(mount.join(group).join(file))
                    .ok()?
                    .trim()
                    .parse()
                    .ok()
            })
            .min()
    };
    membership.lines().filter_map(limit).min()
}

/// The lesser of `ulimit -v` and `ulimit -d`.
#[cfg(any(target_os = "linux", target_os = "macos"))]
fn address_space() -> Option<u64> {
    use rustix::process::{Resource, getrlimit};
    [Resource::As, Resource::Data]
        .into_iter()
        .filter_map(|resource| getrlimit(resource).current)
        .min()
}

#[cfg(not(any(target_os = "linux", target_os = "macos")))]
fn address_space() -> Option<u64> {
    None
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn the_tightest_group_on_the_way_up_counts() {
        let root = tempfile::tempdir().unwrap();
        for (file, limit) in [
            ("jobs/mine/memory.max", "max\n"),
            ("jobs/memory.max", "5000\n"),
            ("memory/memory.limit_in_bytes", "7000\n"),
        ] {
            let path = root.path().join(file);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, limit).unwrap();
        }
        assert_eq!(group_limit(root.path(), "0::/jobs/mine\n"), Some(5000));
        assert_eq!(
            group_limit(root.path(), "5:cpu:/\n4:memory:/docker/1f\n"),
            Some(7000)
        );
        assert_eq!(group_limit(root.path(), "0::/\n"), None);
        assert_eq!(
            entry("MemTotal:   2048 kB\nMemFree: 1 kB\n", "MemTotal:"),
            Some(2 * MIB)
        );
    }
}
