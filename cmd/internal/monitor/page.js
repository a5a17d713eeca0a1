// The server draws; this only swaps the drawing in, and says when it has gone stale.
async function refresh() {
  try {
    const response = await fetch("live", { signal: AbortSignal.timeout(5000) });
    if (!response.ok) throw new Error(response.statusText);
    const fresh = await response.text();
    if (getSelection().isCollapsed) document.getElementById("live").innerHTML = fresh;
    document.body.dataset.link = "live";
  } catch {
    document.body.dataset.link = "lost";
  }
  setTimeout(refresh, 500);
}
refresh();
