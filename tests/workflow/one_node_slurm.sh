#!/usr/bin/env bash
# Runs a command beside a one-node Slurm, in a network namespace of its own, and takes it all down afterwards.
# It needs root and Debian's slurm-wlm, munge and iproute2. It links files into /etc/slurm, so it is for a throwaway
# machine, and refuses one that has a Slurm configured.
set -euo pipefail

for file in slurm.conf cgroup.conf; do
  if [ -e "/etc/slurm/$file" ] || [ -L "/etc/slurm/$file" ]; then
    echo "/etc/slurm/$file exists: not touching this machine's Slurm." >&2
    exit 3
  fi
done

dir=$(mktemp -d /tmp/slurm.XXXXXX)
namespace="starkmeans-$$"
host=$(hostname -s)

inside() { ip netns exec "$namespace" "$@"; }

stop() {
  set +e
  inside scancel --user root 2>/dev/null
  for daemon in slurmd slurmctld munged; do
    [ -s "$dir/$daemon.pid" ] || continue
    pid=$(cat "$dir/$daemon.pid")
    kill "$pid"
    timeout 10 tail --pid "$pid" --sleep-interval 0.1 -f /dev/null
  done
  ip netns delete "$namespace"
  rm -rf /etc/slurm/slurm.conf /etc/slurm/cgroup.conf "$dir"
}
trap stop EXIT

chmod 755 "$dir"
mkdir -p "$dir/state" "$dir/spool" "$dir/munge" /etc/slurm
echo "CgroupPlugin=cgroup/v1" >"$dir/cgroup.conf"
cat >"$dir/slurm.conf" <<CONF
ClusterName=test
SlurmctldHost=$host(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket=$dir/munge/sock
StateSaveLocation=$dir/state
SlurmdSpoolDir=$dir/spool
SlurmctldPidFile=$dir/slurmctld.pid
SlurmdPidFile=$dir/slurmd.pid
SlurmctldLogFile=$dir/slurmctld.log
SlurmdLogFile=$dir/slurmd.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/linux
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
ReturnToService=2
NodeName=$host NodeAddr=127.0.0.1 CPUs=2 RealMemory=8000
PartitionName=debug Nodes=ALL Default=YES State=UP
CONF
# SLURM_CONF would not do: Snakemake's plugin drops it before it calls srun.
ln -s "$dir/slurm.conf" "$dir/cgroup.conf" /etc/slurm/

ip netns add "$namespace"
inside ip link set lo up
inside ip address add 127.0.0.2/8 dev lo

mungekey --create --keyfile "$dir/munge/key"
inside munged --key-file "$dir/munge/key" --socket "$dir/munge/sock" --pid-file "$dir/munged.pid" \
  --log-file "$dir/munged.log" --seed-file "$dir/munge/seed"
inside slurmctld
inside slurmd
for _ in $(seq 60); do
  state=$(inside sinfo --noheader --format %t 2>/dev/null || true)
  [ "$state" = idle ] && break
  sleep 0.5
done
if [ "$state" != idle ]; then
  tail "$dir"/*.log >&2
  exit 1
fi

inside "$@"
