/** What the writers of waveforms and timelines have in common. */
import type { Observer } from "../../engine/observation/observer.js";

/** Takes the text of a file, piece by piece. */
export type Sink = (text: string) => void;

/** It sees one unbroken range of clocks, and keeps nothing that grows with them. */
export interface Trace extends Observer {
  /** Completes the file. */
  end(): void;
}
