# A one-node Slurm cluster on loopback, in a scratch folder. Source this as root, then call
# start_slurm FOLDER and, at the end, stop_slurm.

slurm_pids=()

start_slurm() {
    local folder=$1 node
    node=$(hostname -s)
    mkdir -p "$folder/state" "$folder/spool"
    (umask 077 && head -c 1024 /dev/urandom >"$folder/munge.key")
    export SLURM_CONF=$folder/slurm.conf
    cat >"$SLURM_CONF" <<CONF
ClusterName=test
SlurmctldHost=$node(127.0.0.1)
SlurmctldPort=16817
SlurmdPort=16818
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket=$folder/munge.socket
SlurmUser=root
StateSaveLocation=$folder/state
SlurmdSpoolDir=$folder/spool
SlurmctldPidFile=$folder/slurmctld.pid
SlurmdPidFile=$folder/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
ReturnToService=2
NodeName=$node NodeAddr=127.0.0.1 CPUs=2
PartitionName=test Nodes=$node Default=YES State=UP
CONF
    munged -F -f --key-file="$folder/munge.key" --socket="$folder/munge.socket" --pid-file="$folder/munged.pid" \
        --seed-file="$folder/munge.seed" >"$folder/munged.log" 2>&1 &
    slurm_pids+=($!)
    for _ in $(seq 50); do [ -S "$folder/munge.socket" ] && break || sleep 0.1; done
    slurmctld -D >"$folder/slurmctld.log" 2>&1 &
    slurm_pids+=($!)
    slurmd -D >"$folder/slurmd.log" 2>&1 &
    slurm_pids+=($!)
    for _ in $(seq 60); do
        [ "$(sinfo --noheader --format=%t 2>/dev/null)" = idle ] && return
        sleep 0.5
    done
    tail "$folder"/*.log
    echo "Slurm did not start" >&2
    return 1
}

stop_slurm() {
    [ ${#slurm_pids[@]} -gt 0 ] || return 0
    kill "${slurm_pids[@]}" 2>/dev/null || true
    wait "${slurm_pids[@]}" 2>/dev/null || true
    slurm_pids=()
}
