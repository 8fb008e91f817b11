// Starts the page, or says why not. This is no module, so it runs even where modules cannot.

import("./app.js").then((app) => app.start()).catch((error) => {
  const cause = location.protocol === "file:" ? "the page must come from a file server, and not straight from the disk" : error.message;
  const notice = document.getElementById("notice");
  notice.className = "failed";
  notice.textContent = `The caches could not be loaded: ${cause.replace(/[.?]$/, "")}. Reload to try again, or run lrulab explain, which shows the same in a terminal.`;
});
