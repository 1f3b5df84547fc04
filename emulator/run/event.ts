/** What a run logs. It stands apart so that the package's types do not lead to the accelerator's. */
export interface MachineEvent {
  readonly clock: number;
  readonly event: "local collection" | "global collection" | "concurrent cycle" | "failure";
  readonly iu?: number;
  readonly stage?: "begins" | "ends";
}
