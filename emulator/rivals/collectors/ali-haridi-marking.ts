/** Ali and Haridi's marking tree with credits (section 12, and transitions 2 and 3 of Appendix C). */
import { homeOf, NIL, type Node, type Ref } from "../model.js";

export type MarkingMessage =
  | { readonly kind: "mark"; readonly ref: Ref; readonly parent: Ref; readonly words: 2 }
  | { readonly kind: "mark-reply"; readonly parent: Ref; readonly words: 1 };

/** The collector's fields of a descriptor. A root's parent is NIL, at the PE that holds the root. */
interface Descriptor {
  readonly parent: Ref;
  readonly parentNode: number;
  readonly children: Ref[];
  childCount: number;
}

export class MarkingTree {
  readonly marked = new Map<Ref, Descriptor>();
  private readonly roots: Ref[] = [];
  private rootCount = 0;

  /** `asPrinted` leaves out the reply of an object whose last children turn out to be marked already. */
  constructor(
    private readonly node: Node,
    private credit: number,
    private readonly send: (to: number, message: MarkingMessage) => void,
    private readonly asPrinted: boolean,
  ) {}

  /** All that this PE's roots lead to is marked, or is another PE's to finish. */
  get done(): boolean {
    return this.rootCount === 0 && this.roots.length === 0;
  }

  addRoots(refs: readonly Ref[]): void {
    for (const ref of refs) this.roots.push(ref);
    this.markRoots();
  }

  receive(message: MarkingMessage, from: number): void {
    this.credit++;
    if (message.kind === "mark") this.mark(message.ref, message.parent, from);
    else if (message.parent === NIL) this.rootCount--;
    else {
      const descriptor = this.marked.get(message.parent)!;
      descriptor.childCount--;
      this.markChildren(message.parent, descriptor);
    }
    this.markRoots();
  }

  private mark(ref: Ref, parent: Ref, parentNode: number): void {
    const object = this.node.objects.get(ref);
    this.node.charge("mark");
    if (!object || this.marked.has(ref)) return this.spend(parentNode, { kind: "mark-reply", parent, words: 1 });
    this.node.charge("scan", object.words);
    const descriptor = { parent, parentNode, children: object.fields.filter((field) => field !== NIL), childCount: 0 };
    this.marked.set(ref, descriptor);
    this.markChildren(ref, descriptor);
  }

  /** The message just consumed has left a credit, so the object always sends something or still awaits a reply. */
  private markChildren(ref: Ref, descriptor: Descriptor): void {
    const { children, parent, parentNode } = descriptor;
    const hadChildren = children.length > 0;
    while (this.credit > 0 && children.length > 0) {
      const child = children.pop()!;
      if (this.node.owns(child)) this.node.charge("mark");
      if (this.marked.has(child)) continue;
      descriptor.childCount++;
      this.spend(homeOf(child), { kind: "mark", ref: child, parent: ref, words: 2 });
    }
    if (descriptor.childCount > 0 || (this.asPrinted && hadChildren)) return;
    this.spend(parentNode, { kind: "mark-reply", parent, words: 1 });
  }

  private markRoots(): void {
    while (this.credit > 0 && this.roots.length > 0) {
      const ref = this.roots.pop()!;
      this.rootCount++;
      this.spend(homeOf(ref), { kind: "mark", ref, parent: NIL, words: 2 });
    }
  }

  private spend(to: number, message: MarkingMessage): void {
    this.credit--;
    this.send(to, message);
  }
}
