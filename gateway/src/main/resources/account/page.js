// Sends the page's one form as JSON to the route that it names.
const form = document.querySelector("form");
const button = form.querySelector("button");
const problem = document.querySelector("#problem");
const token = new URLSearchParams(location.hash.slice(1)).get("token");

// Relative to this script, so that the pages also work behind a proxy that adds a path.
const api = (route) => new URL(`../api/${route}`, import.meta.url);

function finish() {
  form.hidden = true;
  document.querySelector("#done").hidden = false;
  history.replaceState(null, "", location.pathname);
}

async function send() {
  const values = Object.fromEntries(new FormData(form));
  const repeated = document.querySelector("#repeated");
  if (repeated && repeated.value !== values.password) {
    throw new Error("The two passwords differ.");
  }
  const response = await fetch(api(form.dataset.route), {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify({ ...values, token }),
  });
  if (!response.ok) {
    const refusal = await response.json().catch(() => ({}));
    throw new Error(refusal.message ?? `The server answered with status ${response.status}.`);
  }
}

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  problem.textContent = "";
  button.disabled = true;
  try {
    await send();
    finish();
  } catch (failure) {
    problem.textContent = failure.message;
  } finally {
    button.disabled = false;
  }
});

// A second link opened in the same tab differs only in its fragment, which loads nothing by itself.
addEventListener("hashchange", () => location.reload());

if (!token) {
  form.hidden = true;
  problem.textContent = "This link is incomplete. Open the whole link from the mail.";
}
