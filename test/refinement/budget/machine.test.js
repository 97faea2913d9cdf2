/** Control groups, in made-up trees laid out as the kernel's documentation describes. */
import { availableParallelism } from 'node:os';
import test from 'ava';
import { cgroupCores, cgroupMemory } from '../../../dist/refinement/budget/cgroups.js';
import { defaultMemory, defaultWorkers } from '../../../dist/refinement/budget/machine.js';
import { folderWith } from '../../support/scripts.js';

const GB = 2 ** 30;
const UNLIMITED = '9223372036854771712\n';
const limitsOf = (t, files) => {
  const root = folderWith(t, files);
  return [cgroupMemory(root), cgroupCores(root)];
};

test('version 2: the tightest limit on any ancestor binds, and a sibling does not', (t) => {
  const files = {
    'proc/self/cgroup': '0::/slurm/job_7/step_0/task_0\n',
    'proc/self/mountinfo': '30 23 0:26 / /sys/fs/cgroup rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate\n',
    'sys/fs/cgroup/slurm/memory.max': `${8 * GB}\n`,
    'sys/fs/cgroup/slurm/cpu.max': '250000 100000\n',
    'sys/fs/cgroup/slurm/job_7/memory.max': `${2 * GB}\n`,
    'sys/fs/cgroup/slurm/job_7/cpu.max': '200000 50000\n',
    'sys/fs/cgroup/slurm/job_7/step_0/task_0/memory.max': 'max\n',
    'sys/fs/cgroup/slurm/job_7/step_0/task_0/cpu.max': 'max 100000\n',
    'sys/fs/cgroup/slurm/job_8/memory.max': '4096\n',
  };
  t.deepEqual(limitsOf(t, files), [2 * GB, 2.5]);
  t.is(limitsOf(t, { ...files, 'sys/fs/cgroup/slurm/job_7/step_0/memory.high': `${GB}\n` })[0], GB);
});

test('version 1: each controller has its own tree and its own group', (t) => {
  const files = {
    'proc/self/cgroup': '5:cpuset:/other\n4:memory:/slurm/job_7/step_0\n2:cpu,cpuacct:/batch/a:b\n0::/\n',
    'proc/self/mountinfo': [
      '31 30 0:27 / /cg/cpuset rw - cgroup cgroup rw,cpuset',
      '32 30 0:28 / /cg/my\\040memory rw shared:9 - cgroup cgroup rw,memory',
      '33 30 0:29 / /cg/cpu,cpuacct rw - cgroup cgroup rw,cpu,cpuacct',
      '34 30 0:30 / /cg/unified rw - cgroup2 cgroup2 rw\n',
    ].join('\n'),
    'cg/my memory/slurm/job_7/memory.limit_in_bytes': `${3 * GB}\n`,
    'cg/my memory/slurm/job_7/step_0/memory.limit_in_bytes': UNLIMITED,
    'cg/cpu,cpuacct/batch/cpu.cfs_quota_us': '50000\n',
    'cg/cpu,cpuacct/batch/cpu.cfs_period_us': '100000\n',
    'cg/cpu,cpuacct/batch/a:b/cpu.cfs_quota_us': '-1\n',
    'cg/cpu,cpuacct/batch/a:b/cpu.cfs_period_us': '100000\n',
  };
  t.deepEqual(limitsOf(t, files), [3 * GB, 0.5]);
});

test('a container sees only its own part of the tree', (t) => {
  const files = {
    'proc/self/cgroup': '4:memory:/pods/one\n',
    'proc/self/mountinfo': '32 30 0:28 /pods/one /cg ro - cgroup cgroup rw,memory\n',
    'cg/memory.limit_in_bytes': UNLIMITED,
    'cg/memory.stat': `cache 0\nhierarchical_memory_limit ${GB}\n`,
  };
  t.deepEqual(limitsOf(t, files), [GB, Infinity]);
  t.is(limitsOf(t, { ...files, 'proc/self/cgroup': '4:memory:/pods/two\n' })[0], Infinity);
});

test('without control groups there is no limit', (t) => {
  t.deepEqual(limitsOf(t, {}), [Infinity, Infinity]);
});

test('the defaults keep within the limits', (t) => {
  t.true(defaultMemory(GB / 4) <= (0.85 * GB) / 4);
  t.is(defaultWorkers(0.5), 1);
  t.is(defaultWorkers(Infinity), availableParallelism());
});
