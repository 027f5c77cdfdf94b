// The editor's usual keys, made to work on every system and keyboard layout.

import { defaultKeymap, historyKeymap, redo, undo } from '@codemirror/commands';

/** Ctrl+Alt is AltGr, which types `\` on many keyboards. */
const isAltGr = (key = '') => /Alt-/.test(key) && /(Ctrl|Mod)-/.test(key);

export const usualKeys = [
  // CodeMirror leaves this out on Windows.
  { key: 'Mod-Shift-z', run: redo, preventDefault: true },
  ...[...defaultKeymap, ...historyKeymap].filter((binding) => !isAltGr(binding.key)),
];

/**
 * The command that a key means while the focus is outside the editor, if any.
 * @param {KeyboardEvent} event
 */
export function historyCommand(event) {
  if (!(event.ctrlKey || event.metaKey) || event.altKey) return undefined;
  // A layout with no Latin letters goes by the place of the key.
  const name = /^[ -~]$/.test(event.key) ? event.key : event.code.replace('Key', '');
  const letter = name.toLowerCase();
  if (letter === 'z') return event.shiftKey ? redo : undo;
  return letter === 'y' && event.ctrlKey && !event.shiftKey ? redo : undefined;
}
