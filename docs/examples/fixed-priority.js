/** The lowest input always wins. The network works, but two busy inputs can starve a third. */
import { SwitchUnit } from "pie64/network";

class FixedPriority extends SwitchUnit {
  choose(bidders) {
    return [0, 1, 2, 3].find((input) => bidders & (1 << input));
  }
}

export default (pins) => new FixedPriority(pins);
