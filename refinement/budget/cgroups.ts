/** The limits that Linux's control groups put on this process. A limit on any group above its own binds it too. */
import { readFileSync } from 'node:fs';
import { posix } from 'node:path';

/** The text of one of the kernel's files, which is empty where there is no such file. */
export function kernelFile(...path: string[]): string {
  try {
    return readFileSync(posix.join(...path), 'utf8');
  } catch {
    return '';
  }
}

/** "No limit" is written as `max` in version 2, and as -1 or a huge number in version 1. */
function limitIn(text = ''): number {
  return Number(text) > 0 ? Number(text) : Infinity;
}

function unescaped(path: string): string {
  return path.replace(/\\([0-7]{3})/g, (_, octal: string) => String.fromCharCode(parseInt(octal, 8)));
}

/** The folders of this process's groups and their ancestors, in version 2 and in a controller's tree of version 1. */
function foldersOf(controller: string, root: string): string[] {
  const groups = new Map<string, string>();
  for (const [, names, group] of kernelFile(root, 'proc/self/cgroup').matchAll(/^\d+:([^:\n]*):(.*)$/gm)) {
    if (names === '') groups.set('cgroup2', group);
    else if (names.split(',').includes(controller)) groups.set('cgroup', group);
  }
  const mounts = kernelFile(root, 'proc/self/mountinfo').matchAll(
    /^\S+ \S+ \S+ (\S+) (\S+) .* - (cgroup2?) \S* (\S+)$/gm,
  );
  const folders: string[] = [];
  for (const [, top, mountPoint, type, options] of mounts) {
    const group = groups.get(type);
    if (group === undefined || (type === 'cgroup' && !options.split(',').includes(controller))) continue;
    // A container may have only a part of the tree mounted.
    const above = unescaped(top).split('/').filter(Boolean);
    const steps = group.split('/').filter(Boolean);
    if (above.some((step, i) => step !== steps[i]) || steps[above.length] === '..') continue;
    for (let end = above.length; end <= steps.length; end++)
      folders.push(posix.join(root, unescaped(mountPoint), ...steps.slice(above.length, end)));
  }
  return folders;
}

/** The tightest memory limit of the groups, in bytes. Past `memory.high` a process is not killed, but it is slowed to a crawl. */
export function cgroupMemory(root = '/'): number {
  let least = Infinity;
  for (const folder of foldersOf('memory', root)) {
    for (const name of ['memory.max', 'memory.high', 'memory.limit_in_bytes'])
      least = Math.min(least, limitIn(kernelFile(folder, name)));
    // The hierarchical limit covers ancestors that are not mounted.
    const inherited = /^hierarchical_memory_limit (\d+)$/m.exec(kernelFile(folder, 'memory.stat'));
    least = Math.min(least, limitIn(inherited?.[1]));
  }
  return least;
}

/** How many cores' worth of time the quota allows. */
export function cgroupCores(root = '/'): number {
  let least = Infinity;
  for (const folder of foldersOf('cpu', root)) {
    const [quota, period] = (
      kernelFile(folder, 'cpu.max') ||
      `${kernelFile(folder, 'cpu.cfs_quota_us')} ${kernelFile(folder, 'cpu.cfs_period_us')}`
    ).split(' ');
    if (Number(period) > 0) least = Math.min(least, limitIn(quota) / Number(period));
  }
  return least;
}
