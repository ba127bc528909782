# Runs on the other machine, in the sh that the connection's first session starts. That shell goes
# on reading our commands from its input, and when the input ends, it stops all that we started.
#
# Each run is a session of its own, so sshd makes it a process group. Run N is the script $dir/N,
# which notes its group in $dir/N.pid. What is written to $dir/news comes back to us.

umask 077
dir=$(mktemp -d "${TMPDIR:-/tmp}/jaffle-XXXXXXXX") && mkfifo "$dir/news" || exit 1
trap '' HUP PIPE

tell() { echo "$*" 1<>"$dir/news"; }

table() { ps -A -o pid= -o ppid= -o pgid= -o state= 2>/dev/null; }

# A group, and the groups that its descendants have made.
groups_under() {
  echo "$1"
  table | awk -v root="$1" '
    { parent[$1] = $2; group[$1] = $3 }
    END {
      for (pid in parent)
        for (up = pid; up > 1 && group[pid] != root; up = parent[up])
          if (group[up] == root) { print group[pid]; break }
    }'
}

# Without ps, a process that has ended and not been reaped counts too.
any_alive() {
  for group; do
    kill -s 0 -- "-$group" 2>/dev/null || continue
    command -v ps >/dev/null || return 0
    table | awk -v group="$group" '$3 == group && $4 !~ /^Z/ { found = 1 } END { exit !found }' && return 0
  done
  return 1
}

signal_all() {
  signal=$1
  shift
  for group; do
    kill -s "$signal" -- "-$group"
    kill -s CONT -- "-$group"
  done 2>/dev/null
}

# stop RUN SIGNAL TENTHS_OF_A_SECOND
stop() {
  # A run that has yet to note its group finds its script gone, and does not begin.
  rm -f "$dir/$1"
  groups= how=stopped left=$3
  { read -r leader <"$dir/$1.pid"; } 2>/dev/null && groups=$(groups_under "$leader" | sort -u)
  signal_all "$2" $groups
  while any_alive $groups; do
    if [ "$left" -le 0 ]; then
      how=killed
      signal_all KILL $groups $(groups_under "$leader")
      break
    fi
    sleep 0.1 2>/dev/null || sleep 1
    left=$((left - 1))
  done
  rm -f "$dir/$1.pid"
  tell "$1 ended $how"
}

finish() {
  for file in "$dir"/*.pid; do
    file=${file##*/}
    stop "${file%.pid}" TERM 10
  done
  rm -rf "$dir"
  kill -s KILL 0
}
trap finish EXIT

# Opened here and not by cat, since news that is told before anyone holds the pipe is lost.
exec 4<>"$dir/news"
cat <&4 &
relay=$!

# A network that goes silent closes nothing, so we send a heartbeat.
(
  missed=0
  while [ "$missed" -lt 2 ]; do
    sleep 6
    rm "$dir/beat" 2>/dev/null && missed=0 || missed=$((missed + 1))
  done
  # If we wake up after all, this is a lost connection, and not a command that has exited.
  kill "$relay"
  finish
) </dev/null >/dev/null 2>&1 &

# Whatever the login scripts have printed may have left a line open.
printf '\njaffle-keeper folder %s\n' "$dir"
