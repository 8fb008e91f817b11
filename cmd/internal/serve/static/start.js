// Starts the page, or says why it cannot start. This file is a classic script, so it
// runs even where modules do not load.

async function startPage() {
  if (location.protocol === "file:") {
    throw new Error("the page must come from a file server, and not straight from the disk");
  }
  const app = await import("./app.js").catch((error) => {
    throw new Error(`a script is missing, or the host sent something else in its place (${error.message})`);
  });
  await app.start();
}

function showFailure(error) {
  const cause = error.message.replace(/[.?]$/, "");
  const loading = document.getElementById("loading");
  loading.hidden = false;
  loading.className = "failed";
  document.getElementById("notice").textContent =
    `The caches could not be loaded: ${cause}. ` +
    "Reload to try again, or run lrulab explain, which shows the same steps in a terminal.";
}

startPage().catch(showFailure);
