// Finding a shape or a group by its name. Spaces, letter case and composed accents do not matter.

const MOST_HITS = 12;

const folded = (text) => text.normalize("NFKC").toUpperCase().toLowerCase().replace(/\s/g, "");
const unaccented = (text) => text.normalize("NFD").replace(/[\u0300-\u036f]/g, "").normalize("NFC");

function searchable() {
  const shapes = data.names.flatMap((name, item) => (name === null ? [] : [{ name, item }]));
  const groups = data.columns
    .filter((column) => column.codes && !column.guess)
    .flatMap((column) => column.levels.map((name, code) => ({ name, item: { column, code } })));
  // Of equal hits, a query comes before a shape of the reference set.
  shapes.sort((a, b) => (a.item < data.references) - (b.item < data.references));
  const entries = [...shapes, ...groups, ...data.leftOut.map((name) => ({ name, item: null }))];
  for (const entry of entries) entry.plain = unaccented(folded(entry.name));
  return entries;
}

// Return the best few, and how many there are. An exact name comes first.
function search(entries, text) {
  const wanted = folded(text);
  const plain = unaccented(wanted);
  const ranks = Array.from({ length: 7 }, () => []);
  for (const entry of plain ? entries : []) {
    const at = entry.plain.indexOf(plain);
    if (at < 0) continue;
    if (entry.plain === plain) ranks[entry.name === text ? 0 : folded(entry.name) === wanted ? 1 : 2].push(entry);
    else ranks[(entry.item?.column ? 3 : 5) + (at > 0)].push(entry);
  }
  const count = ranks.reduce((sum, own) => sum + own.length, 0);
  return [ranks.flatMap((own) => own.slice(0, MOST_HITS)).slice(0, MOST_HITS), count];
}

function startSearch() {
  const [input, list] = ["find", "hits"].map((id) => document.getElementById(id));
  const entries = searchable();
  let hits = [];
  let active = 0;

  function setOpen(isOpen) {
    list.hidden = !isOpen;
    input.setAttribute("aria-expanded", isOpen);
  }

  function activate(place) {
    active = place;
    all("[role=option]", list).forEach((option, k) => option.setAttribute("aria-selected", k === place));
    input.setAttribute("aria-activedescendant", hits.length ? `hit${place}` : "");
    select(hits[place]?.item ?? null);
  }

  function option({ name, item }, place) {
    const note = item === null ? "left out of this run" : item.column ? item.column.name : item < data.references ? "reference" : null;
    const node = element("li", { id: `hit${place}`, role: "option" }, name, note && element("small", {}, note));
    // The input must keep the focus, or the list would close under the pointer.
    node.addEventListener("mousedown", (event) => event.preventDefault());
    node.addEventListener("click", () => (activate(place), setOpen(false)));
    return node;
  }

  input.addEventListener("input", () => {
    let count;
    [hits, count] = search(entries, input.value);
    const rest = count > hits.length ? `and ${count - hits.length} more` : count ? null : "No shape or group has this name.";
    list.replaceChildren(...hits.map(option), ...(rest ? [element("li", { className: "aside" }, rest)] : []));
    setOpen(folded(input.value) !== "");
    activate(0);
  });
  input.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1, Enter: 0 }[event.key];
    if (step === undefined || event.isComposing || !hits.length) return;
    event.preventDefault();
    setOpen(step !== 0);
    activate((active + step + hits.length) % hits.length);
  });
  input.addEventListener("blur", () => setOpen(false));
}
