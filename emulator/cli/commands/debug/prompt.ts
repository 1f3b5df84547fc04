/** Lines from a terminal, with editing, history and completion, or from a pipe without any of them. */
import { createInterface, type Interface } from "node:readline";
import { Transform, Writable } from "node:stream";

const HISTORY_LINES = 1000;

export interface PromptOptions {
  readonly text: string;
  /** The words that could end the line, and the part of one that it ends with. */
  complete(line: string): [string[], string];
  /** Ctrl-C on a terminal, which sends no signal while a line is being edited. */
  interrupt(): void;
}

/** A script is UTF-8, or UTF-16 with a byte-order mark, as Windows PowerShell writes it. */
function scriptDecoder(): Transform {
  const encodings: Readonly<Record<string, string>> = { fffe: "utf-16le", feff: "utf-16be" };
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  return new Transform({
    transform(chunk: Buffer, _encoding, done) {
      decoder ??= new TextDecoder(encodings[chunk.toString("hex", 0, 2)] ?? "utf-8");
      done(null, decoder.decode(chunk, { stream: true }));
    },
  });
}

export class Prompt {
  readonly interactive = Boolean(process.stdin.isTTY);
  /** With standard output in a file, the prompt still belongs on the terminal. */
  private readonly screen = process.stdout.isTTY ? process.stdout : process.stderr;
  private readonly input: Interface;
  /** Lines that have been entered and not yet dealt with. What is typed meanwhile is shown only in its turn. */
  private pending = 0;
  private closed = false;

  constructor(private readonly options: PromptOptions) {
    this.input = createInterface({
      input: this.interactive ? process.stdin : process.stdin.pipe(scriptDecoder()),
      output: this.interactive ? this.echo() : undefined,
      terminal: this.interactive && Boolean(this.screen.isTTY),
      prompt: options.text,
      historySize: HISTORY_LINES,
      removeHistoryDuplicates: true,
      crlfDelay: Infinity,
      completer: (line: string) => this.complete(line),
    });
    this.input.on("line", () => this.pending++).on("close", () => (this.closed = true));
    this.input.on("SIGINT", options.interrupt);
  }

  async *lines(): AsyncGenerator<string> {
    let prompted = this.show();
    for await (const line of this.input) {
      if (this.interactive && !prompted) this.screen.write(`${this.options.text}${line}\n`);
      yield line;
      this.pending--;
      prompted = this.show();
    }
    if (prompted) this.screen.write("\n");
  }

  /** Drops the line that is being typed, with a remark. */
  cancel(remark: string): void {
    this.input.write(null, { ctrl: true, name: "e" });
    this.input.write(null, { ctrl: true, name: "u" });
    this.screen.write(`${remark}\n`);
    this.show();
  }

  close(): void {
    this.input.close();
    process.stdin.destroy();
  }

  private show(): boolean {
    const shown = this.interactive && !this.closed && this.pending === 0;
    if (shown) this.input.prompt(true);
    return shown;
  }

  private echo(): Writable {
    const { screen } = this;
    const write = (chunk: Buffer, _encoding: string, done: () => void): void => {
      if (this.pending === 0) screen.write(chunk);
      done();
    };
    return Object.defineProperty(new Writable({ write }), "columns", { get: () => screen.columns });
  }

  /** A word that is complete gets the space after it. */
  private complete(line: string): [string[], string] {
    const [choices, part] = this.options.complete(line);
    return [choices.length === 1 && !choices[0].endsWith(":") ? [`${choices[0]} `] : choices, part];
  }
}
