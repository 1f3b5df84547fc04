/** A field for one of the machine's settings. Empty means the default. */
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Setting } from "../protocol.js";
import { settingValue } from "./link.js";
import type { PanelProps } from "./parts.js";

export function SettingField({ panel, setting }: PanelProps & { readonly setting: Setting }): VNode {
  const [typed, setTyped] = useState<string>();
  const { key, description, standard, choices } = setting;
  const { [key]: value, ...others } = panel.state.draft.project.settings;
  const change = (text: string): void => {
    const given = settingValue(text.trim());
    panel.edit({ settings: given === "" || given === standard ? others : { ...others, [key]: given } });
  };
  const common = { "aria-label": key, title: description, class: value === undefined ? "" : "changed" };
  if (choices) {
    return (
      <select
        {...common}
        value={String(value ?? standard)}
        onChange={({ currentTarget }) => change(currentTarget.value)}
      >
        {choices.map((choice) => (
          <option>{String(choice)}</option>
        ))}
      </select>
    );
  }
  return (
    <input
      {...common}
      inputMode="numeric"
      placeholder={String(standard ?? "auto")}
      value={typed ?? String(value ?? "")}
      onInput={({ currentTarget }) => (setTyped(currentTarget.value), change(currentTarget.value))}
      onBlur={() => setTyped(undefined)}
    />
  );
}
