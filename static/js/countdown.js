// Counts on the server's clock, since the trader's own may be wrong.

const serverTime = document.querySelector("[data-server-time]")?.dataset.serverTime;
const [navigation] = performance.getEntriesByType("navigation");
const isFresh = serverTime && navigation && navigation.type !== "back_forward";
if (isFresh) sessionStorage.setItem("skew", Date.parse(serverTime) - performance.timeOrigin - navigation.responseStart);
const skew = Number(sessionStorage.getItem("skew"));

const URGENT_SECONDS = 30 * 60;
const twoDigits = (number) => String(number).padStart(2, "0");

function inWords(seconds) {
  if (seconds <= 0) return "closed";
  const [days, hours, minutes] = [seconds / 86400, (seconds / 3600) % 24, (seconds / 60) % 60].map(Math.floor);
  return `in ${days ? `${days}d ` : ""}${twoDigits(hours)}:${twoDigits(minutes)}:${twoDigits(seconds % 60)}`;
}

function tick() {
  for (const clock of document.querySelectorAll(".countdown")) {
    const seconds = Math.floor((Date.parse(clock.dateTime) - Date.now() - skew) / 1000);
    clock.textContent = inWords(seconds);
    clock.toggleAttribute("data-urgent", seconds < URGENT_SECONDS);
  }
}

tick();
setInterval(tick, 1000);
addEventListener("htmx:afterSwap", tick);
