// The API key. It is kept in the browser's storage and sent only in a header.

const NAME = "netdesign-key";
/** @type {HTMLDialogElement} */
const dialog = document.querySelector("#key-dialog");
const form = dialog.querySelector("form");
/** @type {HTMLButtonElement} */
const opener = document.querySelector("#key-button");

let key = inStorage(() => sessionStorage.getItem(NAME) ?? localStorage.getItem(NAME));
let asking = null;

export function storedKey() {
  return key;
}

/** Ask for a key in place of the one that was refused. Resolves to whether there is one to try. */
export async function askForKey(refused) {
  if (key !== refused) return true;
  opener.hidden = false;
  return (await ask(Boolean(refused))) === "use";
}

/** Offer to change or forget the key, from the page's header. */
export function manageKey(onChange) {
  opener.hidden = !key;
  opener.addEventListener("click", async () => {
    if (await ask(false)) onChange();
  });
}

function ask(wasRefused) {
  asking ??= new Promise((resolve) => {
    form.reset();
    dialog.querySelector(".fault").toggleAttribute("hidden", !wasRefused);
    dialog.querySelector("[value=forget]").toggleAttribute("hidden", !key);
    dialog.returnValue = "";
    dialog.showModal();
    dialog.onclose = () => {
      if (dialog.returnValue === "use") keep(form.key.value.trim(), form.remember.checked);
      if (dialog.returnValue === "forget") keep(null);
      asking = null;
      resolve(dialog.returnValue);
    };
  });
  return asking;
}

function keep(value, lasting) {
  key = value;
  inStorage(() => {
    for (const storage of [sessionStorage, localStorage]) storage.removeItem(NAME);
    if (key) (lasting ? localStorage : sessionStorage).setItem(NAME, key);
  });
}

/** A browser may forbid storage. The key then lasts until the page is closed. */
function inStorage(use) {
  try {
    return use();
  } catch {
    return null;
  }
}
