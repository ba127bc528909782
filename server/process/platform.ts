const isLinux = process.platform === 'linux';

/** How running processes differs between systems. Whatever is not Linux is treated like macOS. */
export const platform = {
  /** Processes and limits are read from /proc. Without it, they come from `ps` and the shell. */
  hasProc: isLinux,
  /**
   * Linux cannot open /dev/stdout on the sockets that Node gives a child, so a child gets FIFOs.
   * macOS can, and there a FIFO can hang a child that writes much at once, and never reports its end.
   */
  usesFifos: isLinux,
  /** On macOS, one server can listen on every address while another has the same port on loopback. */
  letsListenersOverlap: !isLinux,
};
