export { countOccurrences, subterms } from "../../language/occurrences.js";
