const all = (selector, within = document) => [...within.querySelectorAll(selector)];

document.getElementById("filter").addEventListener("input", (event) => {
  const wanted = event.target.value.toLowerCase();
  const fits = (...texts) => texts.some((text) => text.toLowerCase().includes(wanted));
  for (const section of all("#gallery section")) {
    const tiles = all("figure", section);
    for (const tile of tiles) tile.hidden = !fits(tile.title, section.dataset.label);
    section.hidden = tiles.every((tile) => tile.hidden);
  }
  for (const more of all("#gallery details, details:has(#near)")) more.open ||= Boolean(wanted);
  for (const row of all("#near .tiles")) row.hidden = !fits(row.firstElementChild.title, row.dataset.label);
  for (const mark of all("#map > g")) mark.classList.toggle("faint", !fits(mark.textContent));
});

document.querySelector("#heat image")?.addEventListener("pointermove", (event) => {
  const box = event.target.getBoundingClientRect();
  const shares = [(event.clientY - box.top) / box.height, (event.clientX - box.left) / box.width];
  const pair = heatNames.map((names, axis) => names[Math.floor(shares[axis] * names.length)] ?? "");
  document.getElementById("cell").textContent = pair.join(" and ");
});

const quoted = (name) => (/^[\w@%+=:,./-]+$/.test(name) ? name : `'${name.replaceAll("'", `'"'"'`)}'`);

document.addEventListener("click", (event) => {
  const tile = event.target.closest(":is(#near, #extremes) figure + figure");
  if (!tile) return;
  const names = [tile.parentElement.firstElementChild.title, tile.title];
  const guard = names.some((name) => name.startsWith("-")) ? ["--"] : [];
  document.getElementById("command").classList.add("chosen");
  document.querySelector("#command code").textContent = ["hourglass explain --in .", ...guard, ...names.map(quoted)].join(" ");
});
