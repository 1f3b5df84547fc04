/** The family of Norcross, Morrison, Munro, Detmold and Falkner: three sets of club rules, each with four kinds of site. */
import type { Design } from "../model.js";
import type { LocalCollector } from "./norcross-club.js";
import { CountingSite } from "./norcross-counting.js";
import { GenerationalSite } from "./norcross-generational.js";
import { MarkSweepSite } from "./norcross-mark-sweep.js";

const SITES: Readonly<Record<LocalCollector, string>> = {
  none: "homogeneous",
  mixed: "semi-space and mark-compact sites in turn",
  "semi-space": "semi-space local collectors",
  "mark-compact": "mark-compact local collectors",
};

export const NORCROSS: readonly Design[] = (Object.keys(SITES) as LocalCollector[]).flatMap((local): Design[] => {
  const suffix = local === "none" ? "" : `-${local}`;
  return [
    {
      name: `norcross-mark-sweep${suffix}`,
      summary: `Marking tasks between the mutators' steps; ${SITES[local]}`,
      frees: "all",
      create: (node) => new MarkSweepSite(node, local),
    },
    {
      name: `norcross-counting${suffix}`,
      summary: `Reference counting, which keeps cycles; ${SITES[local]}`,
      frees: local === "none" ? "no-cycles" : "no-remote-cycles",
      create: (node) => new CountingSite(node, local),
    },
    {
      name: `norcross-generational${suffix}`,
      summary: `Stops all sites; two generations; ${SITES[local]}`,
      frees: "all",
      create: (node) => new GenerationalSite(node, local),
    },
  ];
});
