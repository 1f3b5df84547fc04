/** The list of lessons, and the bar that leads through one. */
import type { VNode } from "preact";
import { count } from "../../run/text.js";
import type { PanelProps } from "./parts.js";

export function LessonList({ panel }: PanelProps): VNode {
  return (
    <>
      <p>Each runs a tiny program, and stops at a few moments. You can step and look around between them.</p>
      <ol class="lessons">
        {panel.catalogue.lessons.map(({ id, title, summary }) => (
          <li>
            <button onClick={() => panel.learn(id)}>{title}</button> {summary}
          </li>
        ))}
      </ol>
    </>
  );
}

export function LessonBar({ panel }: PanelProps): VNode | null {
  const { lesson, frame } = panel.state;
  if (!lesson) return null;
  const { lessons } = panel.catalogue;
  const place = lessons.findIndex(({ id }) => id === lesson.id);
  const [{ title }, following] = lessons.slice(place, place + 2);
  const { index = 0, steps = 0, text = "Loading…", missed, clock } = lesson.step ?? {};
  const last = index === steps - 1;
  const next = (): unknown =>
    !last ? panel.goToStep(index + 1) : following ? panel.learn(following.id) : panel.set({ lesson: undefined });
  return (
    <section id="lesson" aria-label="Lesson">
      <h2>
        {title} <small>{steps > 0 && `step ${index + 1} of ${steps}`}</small>
      </h2>
      <p aria-live="polite">
        {missed && <b class="error">Under this firmware, this did not happen: </b>}
        {text}{" "}
        {clock !== undefined && clock !== frame?.clock && !panel.stale && (
          <button class="link" onClick={() => void panel.goToStep(index)}>{`Return to clock ${count(clock)}`}</button>
        )}
      </p>
      <button disabled={index === 0} onClick={() => void panel.goToStep(index - 1)}>
        Previous
      </button>
      <button class="primary" disabled={steps === 0} onClick={next}>
        {!last ? "Next" : following ? "Next lesson" : "Finish"}
      </button>
      <button aria-label="Leave the lesson" title="Leave the lesson" onClick={() => panel.set({ lesson: undefined })}>
        ×
      </button>
    </section>
  );
}
