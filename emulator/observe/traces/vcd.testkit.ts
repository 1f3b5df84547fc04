export interface Waveform {
  /** By dotted name: each change, with vectors free of leading zeros. */
  readonly signals: Map<string, [time: number, value: string][]>;
  readonly end: number;
}

export function readVcd(text: string): Waveform {
  const signals: Waveform["signals"] = new Map();
  const byId: Waveform["signals"] = new Map();
  const scopes: string[] = [];
  let time = 0;
  for (const line of text.split("\n")) {
    const words = line.split(" ");
    if (words[0] === "$scope") scopes.push(words[2]);
    else if (words[0] === "$upscope") scopes.pop();
    else if (words[0] === "$var") signals.set([...scopes, words[4]].join("."), byId.set(words[3], []).get(words[3])!);
    else if (line[0] === "#") time = Number(line.slice(1));
    else if (line[0] === "s") byId.get(words[1])!.push([time, words[0].slice(1)]);
    else if (line[0] === "b") byId.get(words[1])!.push([time, words[0].slice(1).replace(/^(0+(?=.)|z+(?=z))/, "")]);
    else if (/^[01z]/.test(line)) byId.get(line.slice(1))!.push([time, line[0]]);
  }
  return { signals, end: time };
}
