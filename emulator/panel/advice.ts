/** The emulator's messages advise in terms of the command line. The panel has controls for the same. */
const REWORDINGS: readonly (readonly [RegExp, string])[] = [
  [/--set ([\w.]+)=(\w+)/g, "setting $1 to $2 under Settings"],
  [/with --goal/g, "in the field Goal"],
  [/--goal:\d+(:\d+)?/g, "the goal"],
  [/give that again, as with --switch/g, "only the terminal can resume it"],
  [/In pie64 debug, with the same flags, this goes/g, "Last hit under Breakpoints, with this one added, goes"],
  [/last-write (\S+) \d+/g, "watch $1"],
  [/; --threads 1 runs without it/g, "; reload the page"],
  [/run it with the --firmware that it was written in, or see/g, "see"],
  [/docs\/reference\/configuration\.md has/g, "Settings has"],
];

export function inPanelTerms(message: string): string {
  return REWORDINGS.reduce((text, [pattern, wording]) => text.replace(pattern, wording), message);
}
