# shellcheck shell=bash
# Asks SLURM what a job may have, for jobs/submit.

# shellcheck source=jobs/options.sh
source "$QPFORGE_JOBS/options.sh"

# These awk functions read a line of `scontrol --oneliner`. least() keeps the smallest value of each figure, which is
# printed at the end; 0 and UNLIMITED mean no limit.
# shellcheck disable=SC2016
scontrol_fields='
  function field(name,  i) { for (i = 1; i <= NF; i++) if (index($i, name "=") == 1) return substr($i, length(name) + 2) }
  function minutes(text,  part, n) {
    n = split(text, part, /[-:]/)
    return n < 3 ? 0 : (n > 3 ? 1440 * part[1] : 0) + 60 * part[n - 2] + part[n - 1]
  }
  function least(name, value) { if (value + 0 > 0 && (!(name in low) || value + 0 < low[name])) low[name] = value + 0 }
  END { for (name in low) printf "%s %.0f\n", name, low[name] }'

# Reads `scontrol show config` and `show partition`, and prints the tightest limits of the partitions in the list $1.
partition_limits() {
  WANTED=$1 awk "$scontrol_fields"'
    $1 == "MaxMemPerNode" { node_mib = $3 }
    $1 == "MaxMemPerCPU" { cpu_mib = $3 }
    /^PartitionName=/ {
      if (ENVIRON["WANTED"] == "" ? field("Default") != "YES" : !index("," ENVIRON["WANTED"] ",", "," field("PartitionName") ",")) next
      own = field("MaxMemPerNode") + field("MaxMemPerCPU") > 0
      least("mib", own ? field("MaxMemPerNode") : node_mib)
      least("cpu_mib", own ? field("MaxMemPerCPU") : cpu_mib)
      least("cpus", field("MaxCPUsPerNode"))
      least("nodes", field("MaxNodes"))
      least("nodes", field("TotalNodes"))
      least("minutes", minutes(field("MaxTime")))
      if (field("MinNodes") + 0 > min_nodes) min_nodes = field("MinNodes") + 0
      if (field("QoS") != "N/A") qos = qos "," field("QoS")
      if (field("TotalNodes") + 0) hosts = hosts "," field("Nodes")
    }
    END { print "min_nodes", min_nodes + 0; print "hosts", substr(hosts, 2); print "qos", substr(qos, 2) }'
}

# Reads `scontrol show node`, and prints what the smallest node leaves to jobs, and how many nodes are out of service.
node_limits() {
  awk "$scontrol_fields"'
    /^NodeName=/ {
      cores = field("Sockets") * field("CoresPerSocket")
      threads = cores && field("CPUTot") + 0 > cores ? int(field("CPUTot") / cores) : 1
      cpus = field("CPUEfctv") + 0 ? field("CPUEfctv") : field("CPUTot") - threads * field("CoreSpecCount")
      count++
      least("threads", threads)
      least("cores", int(cpus / threads))
      least("node_cpus", cpus)
      least("node_mib", field("RealMemory") - field("MemSpecLimit"))
      if (field("State") !~ /^(IDLE|MIXED|ALLOCATED|COMPLETING)/ || field("State") ~ /DRAIN|FAIL|MAINT|NOT_RESP|REBOOT|RESERVED|\*/) out++
    }
    END { print "out", out + 0; print "count", count + 0 }'
}

# Prints the tightest limits for one job of the qualities of service in the list $1.
qos_limits() {
  sacctmgr --noheader --parsable2 show qos where name="$1" format=MaxWall,MaxTRES 2>/dev/null | sed 's/^/wall=/; y/|,/  /' |
    awk "$scontrol_fields"'
      { least("qos_minutes", minutes(field("wall"))); least("qos_nodes", field("node")); least("qos_cpus", field("cpu")) }'
}

# Reads lines "NAME VALUE" into ${limit[@]}.
note_limits() {
  local name value
  while read -r name value; do limit[$name]=$value; done
}

# Prints the least of its arguments, of which all but the first may be empty.
smaller() {
  local least=$1 other
  for other; do least=$((${other:-least} < least ? ${other:-least} : least)); done
  echo "$least"
}

chosen_partitions() { echo "${asked[partition]:-$QPFORGE_PARTITION}"; }

# survey_nodes [PARTITIONS]: sets variables to what a job may have there or, without SLURM, on a typical cluster.
#   The smallest node: $node_cores, $node_cpus, $node_mib, and $core_cpus, the hardware threads of a core.
#   The job: $min_nodes, $max_nodes and $max_minutes. The nodes in and out of service: $nodes_up and $nodes_out.
#   $cpu_mib, the most memory for a CPU, and $partition_* and $qos_* are empty where there is no such limit.
# shellcheck disable=SC2034,SC2120
survey_nodes() {
  local config qos
  local -A limit
  if config=$(scontrol show config 2>/dev/null); then
    config+=$'\n'$(scontrol --all --oneliner show partition)
    note_limits < <(partition_limits "${1:-$(chosen_partitions)}" <<<"$config")
    qos=${limit[qos]},${asked[qos]}
    [[ $qos == , ]] || note_limits < <(qos=${qos#,} && qos_limits "${qos%,}")
  fi
  if [[ ${limit[hosts]} ]]; then
    note_limits < <(scontrol --all --oneliner show node "${asked[nodelist]:-${limit[hosts]}}" | node_limits)
  fi
  core_cpus=${limit[threads]:-1} cpu_mib=${limit[cpu_mib]}
  node_cores=${QPFORGE_NODE_CORES:-${limit[cores]:-32}}
  node_cpus=$((limit[node_cpus] > node_cores ? limit[node_cpus] : node_cores))
  node_cpus=$(smaller "$node_cpus" "${limit[cpus]}")
  node_cores=$(smaller "$node_cores" "${limit[cpus]:+$(((limit[cpus] + core_cpus - 1) / core_cpus))}")
  node_mib=$(smaller "${QPFORGE_NODE_MIB:-${limit[node_mib]:-65536}}" "${limit[mib]}" "${cpu_mib:+$((cpu_mib * node_cpus))}")
  min_nodes=$((limit[min_nodes] > 1 ? limit[min_nodes] : 1))
  max_nodes=$(smaller "$QPFORGE_MAX_NODES" "${limit[nodes]}" "${limit[qos_nodes]}")
  max_minutes=$(smaller "$QPFORGE_MAX_MINUTES" "${limit[minutes]}" "${limit[qos_minutes]}")
  qos_cpus=${limit[qos_cpus]} qos_minutes=${limit[qos_minutes]} qos_nodes=${limit[qos_nodes]}
  partition_minutes=${limit[minutes]} partition_mib=${limit[mib]} partition_nodes=${limit[nodes]}
  nodes_out=${limit[out]:-0} nodes_up=$((${limit[count]:-$max_nodes} - nodes_out))
}

# check_array_size COUNT WHAT REMEDY: refuses an array of COUNT tasks if SLURM would refuse it. In REMEDY, the word
# MOST stands for the limit.
check_array_size() {
  local config most
  [[ ! ${asked[array]} ]] && config=$(scontrol show config 2>/dev/null) || return 0
  [[ $config =~ MaxArraySize\ *=\ *([0-9]+) ]] || return 0
  most=$((BASH_REMATCH[1] - 1))
  [[ ! $config =~ max_array_tasks=([0-9]+) ]] || most=$(smaller "$most" "${BASH_REMATCH[1]}")
  ((most > 0)) || fail "this cluster allows no job arrays (MaxArraySize); submit the $2 one at a time" 3
  (($1 <= most)) || fail "$1 $2 are more than the $most tasks that a job array may have here (MaxArraySize); ${3//MOST/$most}" 3
}
