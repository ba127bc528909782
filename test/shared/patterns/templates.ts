// Invented messages in the style of system logs. See seeded-logs.ts for the notation.

const linesOf = (text: string): string[] => text.trim().split('\n');

/** The miner's rules were adjusted while looking at its mistakes on these. */
export const TUNING = linesOf(`
I Storing segment seg_{signed} from /{ip}:{n} on /{ip}:{n}
I Stored segment seg_{signed} of size {n} from /{ip}
I Responder {n} for segment seg_{signed} shutting down
I asking {ip}:{n} to copy seg_{signed} to volume(s) {ips}
W {ip}:{n}:Hit an exception while sending seg_{signed} to /{ip}:
I Removing segment seg_{signed} file {path}
I login opened for user {user} by (uid={n})
I login closed for user {user}
W Wrong key for {user} from {ip} port {n} proto2
W Wrong key for unknown user {user} from {ip} port {n} proto2
I Correct key for {user} from {ip} port {n} proto2
W Unlisted user {user} from {peer}
W check failed; name= uid={n} tty=pts peer={peer}
W check failed; name= uid={n} tty=pts peer={peer}  user={user}
I link from {ip} ({host}) at {date}
I payment {n} was accepted
I payment {n} was declined
I data cache checksum mismatch repaired
I code cache checksum mismatch repaired
E fault address: {addr}
E return address: {addr}
I {n} memory faults(s) seen and repaired on bank {n}, symbol {n} over {took}
I Piece part_{n}_{n} kept as bytes in memory (about {size}, free {size})
I Piece part_{n} kept as values in memory (about {size}, free {size})
I Starting step {float} in phase {float} (TID {n})
I Finished step {float} in phase {float} (TID {n}). {n} bytes sent to driver
I job_{n}_{n} moved from QUEUED to RUNNING
I job_{n}_{n} moved from RUNNING to DONE
W Lease for [Client_{signed}_{n}] not renewed for {n} seconds.  Trying again soon ...
I onScreenChanged {n}
I onStepChanged {n}
I setBrightness level={n}, auto={bool}, owner={app}, tag="{name}"
I wake lock={n}, flags={addr}, tag="{name} {name}", ws=null
I {host}:{n} open by way of {host}:{n} TLS
I {host}:{n} close, {n} bytes ({size}) out, {n} bytes in, lasted {time}
I [vm: {uuid}] Guest Paused (Power Event)
I [vm: {uuid}] Guest Resumed (Power Event)
I [vm: {uuid}] Took {float} seconds to build the guest.
I [vm: {uuid}] Took {float} seconds to destroy the guest.
I Queue {name} has {n} waiting jobs
I Mail for <{email}> handed to {host} in {took}
E Could not fetch {url}: connection refused
E Could not fetch {url}: certificate expired
I Interface en{n} joined {mac} on channel {n}
I Wrote {file} ({size})
I Heartbeat
I Table '{name}' compacted in {took}
I Node {node} is now the leader for term {n}
`);

/** These were written before the miner was first measured, and its mistakes on them were not looked at. */
export const HELD_OUT = linesOf(`
I Lease of {ip} granted to {mac} via eth{n}
I Lease of {ip} released by {mac} via eth{n}
W Clock stepped by {float} s after sync with {peer}
I checkpoint starting: time
I checkpoint complete: wrote {n} buffers ({float}%); {n} files added, {n} recycled
I vacuum of table "{name}" took {took}
E deadlock between process {pid} and process {pid}
I ({user}) RUN ({path} --quiet)
I Started Session {n} of User {user}.
I Stopped Session {n} of User {user}.
I {hex}: to=<{email}>, relay={host}[{ip}]:25, delay={float}, result=sent
I {hex}: removed from the queue
W disk sd{n} temperature is {n} C, above the limit
W fan {n} speed is {n} rpm, below the limit
I Pulling image "{host}/{name}:{float}"
I Pulled image "{host}/{name}:{float}" in {took}
E Probe of container {name} failed: timeout after {took}
I Scaled replica set {name}-{hex} to {n}
I Rebalancing group {name} with {n} members (generation {n})
I Rolled new log at offset {n} in {took}.
I Peers of this ring: {ips}
I Snapshot {addr} saved to {path}
I Snapshot {addr} loaded from {path}
W Slow flush: {size} in {took} on {node}
I {user} changed the topic of room {n}
I Certificate for {host} expires on {date}
E segfault at {hex} ip {hex} sp {hex} in libfoo.so[{hex}+{n}]
I usb {n}-{n}: new device number {n} using hub
I usb {n}-{n}: disconnect, device number {n}
I Launching activity {app}/.Main for uid {n}
I Killing {pid}:{app}/u0a{n} (adj {n}): idle for {took}
I battery level={n} charging={bool} plug={name}
I getTotalDistance = {n}
I getTotalCalories = {n}
I Package_for_KB{n}~{hex}~amd64~~{float}, state: {n}
I Session {n}_{n} begun by client Updater.
W Retry {n} of {n} for task {uuid}
E Task {uuid} gave up after {n} tries
I Backup of {path} finished: {n} files, {size}
I Reloading configuration
I Cache warm-up skipped
I Route to {ip}/{dd} through {node} installed
`);
