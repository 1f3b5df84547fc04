/** Thrown by a component that firmware drives into something the hardware cannot do. */
export class HardwareFault extends Error {}
