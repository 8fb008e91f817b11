// Formats keys and values for display. It keeps and escapes the same characters as
// lesson.Escape does in the sentences that come from Go.

// The first group matches invisible characters that are part of ordinary spelling: a
// joiner or non-joiner after a non-ASCII character, or the tags of a regional flag.
// The last alternative matches any other invisible character.
const INVISIBLE = /([^\p{ASCII}\p{C}\p{Z}\ufffd][\u200c\u200d]|\u{1f3f4}[\u{e0061}-\u{e007a}]{1,6}\u{e007f})|\p{C}/gu;

// No letter before the Hebrew block is written right to left.
const MAYBE_RIGHT_TO_LEFT = /[\u0590-\u{10ffff}]/u;

function escapeCharacter(character) {
  const code = character.codePointAt(0);
  const [prefix, digits] = code > 0xffff ? ["\\U", 8] : ["\\u", 4];
  return prefix + code.toString(16).padStart(digits, "0");
}

// formatKey escapes hidden characters, and wraps right-to-left text in Unicode
// isolates so that the browser does not swap it with its neighbours.
export function formatKey(key) {
  const text = key.replace(INVISIBLE, (match, spelling) => spelling ?? escapeCharacter(match));
  return MAYBE_RIGHT_TO_LEFT.test(text) ? `\u2068${text}\u2069` : text;
}

export function formatEntry({ key, value }) {
  return value ? `${formatKey(key)}=${formatKey(value)}` : formatKey(key);
}

export function formatOp(op) {
  return `${op.verb} ${formatEntry(op)}`;
}
