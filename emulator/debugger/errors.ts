/** A request that the debugger cannot carry out. Nothing has changed. */
export class DebuggerError extends Error {
  static {
    this.prototype.name = "DebuggerError";
  }
}
