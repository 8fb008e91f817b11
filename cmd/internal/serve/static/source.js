// Connects the page to the Go code in package page. That code runs in lrulab serve, or
// in the browser as WebAssembly if source.json names a file. Both have the same routes.

// This is page.MaxScriptBytes. One more character is enough for Go to report that a
// script is too long, and sending no more keeps the request within the server's limit.
const MAX_SCRIPT_BYTES = 8192;

// Every WebAssembly file begins with these bytes.
const WASM_MAGIC = "\0asm";

// download returns the contents of a file next to this one, as a Blob. It calls
// onProgress with the bytes received and the total, which is 0 if it is not known.
async function download(name, onProgress = () => {}) {
  const response = await fetch(new URL(name, import.meta.url)).catch(() => {
    throw new Error(`the host did not answer the request for ${name}`);
  });
  if (!response.ok) throw new Error(`${name} gave the status ${response.status}`);

  // The length of a compressed response is not that of the bytes that are read from it.
  const isCompressed = response.headers.has("Content-Encoding");
  const totalBytes = isCompressed ? 0 : Number(response.headers.get("Content-Length"));
  const reader = response.body.getReader();
  const chunks = [];
  let receivedBytes = 0;
  for (;;) {
    const { done, value } = await reader.read().catch(() => {
      throw new Error(`the connection broke while ${name} was downloading`);
    });
    if (done) break;
    chunks.push(value);
    receivedBytes += value.length;
    onProgress(receivedBytes, totalBytes);
  }

  // Many hosts answer a request for a missing file with their home or sign-in page.
  const file = new Blob(chunks);
  const beginning = await file.slice(0, 512).text();
  if (beginning.trimStart().startsWith("<")) {
    throw new Error(`the host sent a web page in place of ${name}, so that file may be missing or need a sign-in`);
  }
  return file;
}

async function askServer(path, query) {
  try {
    const response = await fetch(`${path}?${query}`);
    return await response.json();
  } catch {
    return { error: "The server does not answer. Is lrulab serve still running?" };
  }
}

// startWasm runs the Go program, and returns a function like askServer.
async function startWasm(name, onProgress) {
  if (!globalThis.WebAssembly) throw new Error("this browser has no WebAssembly, or has it turned off");

  // WebAssembly.instantiateStreaming would report no progress, and needs a content type
  // that a plain file server may not send.
  const [file] = await Promise.all([
    download(name, onProgress),
    import("./wasm_exec.js").catch(() => {
      throw new Error("wasm_exec.js is missing, or the host sent something else in its place");
    }),
  ]);
  const magic = await file.slice(0, WASM_MAGIC.length).text();
  if (magic !== WASM_MAGIC) throw new Error(`the host sent something other than WebAssembly for ${name}`);

  const go = new Go();
  const { instance } = await WebAssembly.instantiate(await file.arrayBuffer(), go.importObject).catch((error) => {
    throw new Error(`${name} is incomplete or damaged, or this browser cannot run it (${error.message})`);
  });
  go.run(instance); // This defines askCaches.
  return (path, query) => JSON.parse(askCaches(path, String(query)));
}

// connect returns the two calls that the page makes. onProgress follows the download
// of the WebAssembly file, if there is one.
export async function connect(onProgress) {
  const source = await download("source.json");
  const { wasm } = JSON.parse(await source.text());
  const ask = wasm ? await startWasm(wasm, onProgress) : askServer;

  return {
    async lessons() {
      const answer = await ask("lessons", "");
      if (answer.error) throw new Error(answer.error);
      return answer;
    },

    // play resolves to {steps}, or to {error} and perhaps {syntax}.
    async play(script, capacity) {
      const query = new URLSearchParams({ capacity, script: script.slice(0, MAX_SCRIPT_BYTES + 1), isolate: 1 });
      const answer = await ask("steps", query);
      return answer.error ? answer : { steps: answer };
    },
  };
}
