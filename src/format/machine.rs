//! How much memory the machine, the control group and the resource limits leave this process.

use std::path::Path;
use std::sync::OnceLock;

/// The memory that can be in use at once: the machine's, or the cgroup's if that is less. No
/// allocation fails at this limit. The process is swapped out or killed instead.
pub fn physical_memory() -> u64 {
    static BYTES: OnceLock<u64> = OnceLock::new();
    *BYTES.get_or_init(|| {
        let groups = std::fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
        let of_group = cgroup_limit(&groups, Path::new("/sys/fs/cgroup"));
        memory_and_swap().0.min(of_group.unwrap_or(u64::MAX))
    })
}

#[cfg(target_os = "linux")]
fn memory_and_swap() -> (u64, u64) {
    let info = nix::sys::sysinfo::sysinfo();
    info.map_or((u64::MAX, 0), |info| (info.ram_total(), info.swap_total()))
}

#[cfg(not(target_os = "linux"))]
fn memory_and_swap() -> (u64, u64) {
    (u64::MAX, 0)
}

/// The least limit of the process's groups and of all above them, in either version of cgroups.
/// `groups` is the text of `/proc/self/cgroup`.
fn cgroup_limit(groups: &str, mount: &Path) -> Option<u64> {
    let mut files = Vec::new();
    for line in groups.lines() {
        let (root, name, group) = match line.splitn(3, ':').collect::<Vec<_>>()[..] {
            [_, "", group] => (mount.to_owned(), "memory.max", group),
            [_, controllers, group] if controllers.split(',').any(|it| it == "memory") => {
                (mount.join("memory"), "memory.limit_in_bytes", group)
            }
            _ => continue,
        };
        // A container may see its group at the root, whatever path is stated.
        let groups = Path::new(group.trim_start_matches('/')).ancestors();
        files.extend(groups.map(|group| root.join(group).join(name)));
    }
    let limit = |file| std::fs::read_to_string(file).ok()?.trim().parse().ok();
    files.into_iter().filter_map(limit).min()
}

/// The lesser of `ulimit -v` and `ulimit -d`, if either is set.
#[cfg(any(target_os = "linux", target_os = "macos"))]
pub fn process_limit() -> Option<u64> {
    use nix::sys::resource::{RLIM_INFINITY, Resource, getrlimit};
    let soft = |resource| Some(getrlimit(resource).ok()?.0).filter(|&it| it != RLIM_INFINITY);
    let limits = [Resource::RLIMIT_AS, Resource::RLIMIT_DATA].map(soft);
    // The type of a limit has 32 bits on some targets.
    #[allow(clippy::useless_conversion)]
    limits.into_iter().flatten().min().map(u64::from)
}

#[cfg(not(any(target_os = "linux", target_os = "macos")))]
pub fn process_limit() -> Option<u64> {
    None
}

/// Whether an allocation of a modest size can be refused: under a resource limit, or where the
/// kernel does not overcommit.
pub fn allocations_can_fail() -> bool {
    static CAN_FAIL: OnceLock<bool> = OnceLock::new();
    let is_strict = || std::fs::read("/proc/sys/vm/overcommit_memory").is_ok_and(|it| it == b"2\n");
    *CAN_FAIL.get_or_init(|| process_limit().is_some() || is_strict())
}

/// Whether so many more bytes can be had. Under a resource limit that is found out by asking for
/// them, which costs nothing while they are not touched.
pub fn can_spare(bytes: u64) -> bool {
    let is_granted = || {
        let mut probe = Vec::<u8>::new();
        let reserved = probe.try_reserve_exact(bytes.try_into().unwrap_or(usize::MAX));
        std::hint::black_box(&mut probe);
        reserved.is_ok()
    };
    bytes <= physical_memory().saturating_add(memory_and_swap().1)
        && (!allocations_can_fail() || is_granted())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_least_limit_above_a_group_counts() {
        let mount = tempfile::tempdir().unwrap();
        for (file, limit) in [
            ("a/memory.max", "300\n"),
            ("a/b/memory.max", "max\n"),
            ("a/b/c/memory.max", "500\n"),
            ("free/memory.max", "max\n"),
            ("memory/memory.limit_in_bytes", "900\n"),
            ("memory/x/memory.limit_in_bytes", "200\n"),
        ] {
            let file = mount.path().join(file);
            std::fs::create_dir_all(file.parent().unwrap()).unwrap();
            std::fs::write(file, limit).unwrap();
        }
        for (groups, limit) in [
            ("0::/a/b/c\n", Some(300)),
            ("0::/free\n", None),
            ("5:cpu:/a\n4:hugetlb,memory:/x\n0::/\n", Some(200)),
            ("4:memory:/docker/unseen\n", Some(900)),
            ("", None),
        ] {
            assert_eq!(cgroup_limit(groups, mount.path()), limit, "{groups}");
        }
    }
}
