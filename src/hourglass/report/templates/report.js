const all = (selector, within = document) => [...within.querySelectorAll(selector)];

document.getElementById("filter").addEventListener("input", (event) => {
  const wanted = event.target.value.toLowerCase();
  const fits = (...texts) => texts.some((text) => text.toLowerCase().includes(wanted));
  for (const section of all("#gallery section")) {
    const tiles = all("figure", section);
    for (const tile of tiles) tile.hidden = !fits(tile.title, section.dataset.label);
    section.hidden = tiles.every((tile) => tile.hidden);
  }
  for (const row of all("#near .tiles")) row.hidden = !fits(row.firstElementChild.title, row.dataset.label);
  for (const mark of all("#map > g")) mark.classList.toggle("faint", !fits(mark.textContent));
});

document.querySelector("#heat image")?.addEventListener("pointermove", (event) => {
  const box = event.target.getBoundingClientRect();
  const shares = [(event.clientY - box.top) / box.height, (event.clientX - box.left) / box.width];
  const pair = heatNames.map((names, axis) => names[Math.floor(shares[axis] * names.length)] ?? "");
  document.getElementById("cell").textContent = pair.join(" and ");
});
