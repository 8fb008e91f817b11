// Where the caches run: in lrulab serve, or here as WebAssembly if source.json names
// a file of it. Either way the page asks the same questions of the same Go code.

async function get(name) {
  const response = await fetch(new URL(name, import.meta.url));
  if (!response.ok) throw new Error(`${name} gave the status ${response.status}`);
  return response;
}

async function askServer(route, query) {
  const response = await fetch(`${route}?${query}`).catch(() => {
    throw new Error("The server does not answer. Is lrulab serve still running?");
  });
  return response.json().catch(() => ({ error: "the script is too long" }));
}

async function startWasm(name) {
  if (!globalThis.WebAssembly) throw new Error("this browser has no WebAssembly, or has it turned off");
  // As bytes, since a plain file server may not give the type that streaming needs.
  const [bytes] = await Promise.all([get(name).then((r) => r.arrayBuffer()), import("./wasm_exec.js")]);
  const go = new Go();
  go.run((await WebAssembly.instantiate(bytes, go.importObject)).instance);
  return (route, query) => JSON.parse(askCaches(route, String(query)));
}

// connect returns a function that takes a route and a query, and gives the answer.
export async function connect() {
  const { wasm } = await (await get("source.json")).json();
  const ask = wasm ? await startWasm(wasm) : askServer;
  return async (route, query = "") => {
    const answer = await ask(route, query);
    if (answer.error) throw new Error(answer.error);
    return answer;
  };
}
