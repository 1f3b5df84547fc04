/** `pie64 dap`. */
import { onStopSignal } from "../../../node/signals.js";
import { Adapter } from "./adapter.js";

export async function dapCommand(): Promise<number> {
  const adapter = new Adapter();
  const stopListening = onStopSignal(() => adapter.shutdown());
  adapter.start(process.stdin, process.stdout);
  try {
    await adapter.ended;
  } finally {
    stopListening();
    process.stdin.destroy();
  }
  return 0;
}
