// Keeps the page's state in the browser's history, so that it survives a reload, comes
// back with the Back button, and can be shared by copying the address.
//
// A state is an object of strings: script, capacity, step, and optionally predict and
// lesson. It is stored twice. The history entry holds it whatever its size, and the
// address holds it for sharing.

// File servers refuse long queries, so a longer state goes in the fragment of the
// address, which the browser does not send.
const MAX_QUERY_LENGTH = 2000;

// Browsers limit the whole address too. Every valid script fits in this length.
const MAX_FRAGMENT_LENGTH = 50000;

const RETRY_MILLISECONDS = 500;

let retryTimer;

function addressOf(state) {
  const query = new URLSearchParams(state).toString();
  if (query.length <= MAX_QUERY_LENGTH) return `?${query}`;
  if (query.length <= MAX_FRAGMENT_LENGTH) return `?#${query}`;
  return "?";
}

function isSaved(state) {
  return JSON.stringify(history.state) === JSON.stringify(state);
}

// readState returns the state of the current history entry. An address that someone
// typed or shared may lack any of the fields.
export function readState() {
  if (history.state) return history.state;
  const query = location.search || location.hash;
  return Object.fromEntries(new URLSearchParams(query.slice(1)));
}

// saveState overwrites the current history entry.
export function saveState(state) {
  clearTimeout(retryTimer);
  if (isSaved(state)) return;
  try {
    history.replaceState(state, "", addressOf(state));
  } catch {
    // The check below handles this.
  }
  // Browsers limit how often the history may change, and a key that is held down can
  // reach the limit. Some then throw, and others ignore the call.
  if (!isSaved(state)) retryTimer = setTimeout(() => saveState(state), RETRY_MILLISECONDS);
}

// keepState begins a new history entry, so that Back returns to the current state.
export function keepState() {
  history.pushState(history.state, "");
}

// onBackOrForward calls listener when the user moves to another history entry.
export function onBackOrForward(listener) {
  addEventListener("popstate", () => {
    clearTimeout(retryTimer); // It belongs to the entry that the user has left.
    listener();
  });
}
