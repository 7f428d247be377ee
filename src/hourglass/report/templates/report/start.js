// Unpacking the page's data, and joining its parts.

const MOST_IN_A_LEGEND = 20;
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const plots = [];
let data = null;
let thumbnails = null;
let map = null;
let colouring = null; // the column that the reader chose, which a selected group only borrows

async function unpacked(id) {
  const text = document.getElementById(id).textContent;
  const bytes = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

const noValue = (count) => (count ? [element("span", {}, swatch(data.unlabelled), `no value (${count})`)] : []);

function legendOf(column) {
  if (!column.codes) {
    const [low, high] = extent(column.values.filter((value) => value !== null));
    const ramp = element("span", { className: "ramp", style: `background: linear-gradient(to right, ${data.scale.join()})` });
    const ends = [`${column.ends[0]}${low < column.ends[0] ? " or less" : ""} `, ` ${column.ends[1]}${high > column.ends[1] ? " or more" : ""}`];
    const lacking = map.shapes.filter((shape) => column.values[shape] === null).length;
    return [element("span", {}, ends[0], ramp, ends[1]), ...noValue(lacking)];
  }
  const sizes = column.levels.map(() => 0);
  let missing = 0;
  for (const shape of map.shapes) {
    if (column.codes[shape] === null) missing += 1;
    else sizes[column.codes[shape]] += 1;
  }
  const largest = [...sizes.keys()].sort((a, b) => sizes[b] - sizes[a]).slice(0, MOST_IN_A_LEGEND);
  const entries = largest.sort((a, b) => a - b).map((code) => {
    const isChosen = () => selected?.column === column && selected.code === code;
    const onclick = () => select(isChosen() ? null : { column, code });
    return element("button", { type: "button", onclick }, swatch(column.colours[code]), `${column.levels[code]} (${sizes[code]})`);
  });
  if (column.levels.length > MOST_IN_A_LEGEND) entries.push(element("span", {}, `and ${column.levels.length - MOST_IN_A_LEGEND} more, which the search finds`));
  return column.levels.length ? [...entries, ...noValue(missing)] : [];
}

// With a group of that column, the other shapes are faint.
function colourBy(column, group) {
  if (!map) return;
  if (map.column !== column) document.getElementById("legend").replaceChildren(...legendOf(column));
  document.getElementById("colour").value = data.columns.indexOf(column);
  Object.assign(map, { column, group });
  map.draw();
}

function startMap() {
  map = new Scatter(document.getElementById("map"), data.map, true);
  plots.push(map);
  const plain = { name: "nothing", levels: [], colours: [], codes: data.names.map(() => null) };
  data.columns.push(plain);
  const choice = document.getElementById("colour");
  choice.append(...data.columns.map((column, value) => element("option", { value }, column.name)));
  choice.addEventListener("change", () => {
    colouring = data.columns[choice.value];
    if (selected?.column) select(null);
    else colourBy(colouring, null);
  });
  document.getElementById("pictures").addEventListener("change", (event) => {
    map.hasPictures = event.target.checked;
    map.draw();
  });
  for (const button of all("[data-zoom]")) button.addEventListener("click", () => map.zoomBy(Number(button.dataset.zoom)));
  colouring = data.columns[0].factor ? data.columns[0] : plain;
  colourBy(colouring, null);
}

function startHeatMap() {
  document.querySelector("#heat image").addEventListener("pointermove", (event) => {
    const box = event.target.getBoundingClientRect();
    const shares = [(event.clientY - box.top) / box.height, (event.clientX - box.left) / box.width];
    const pair = data.heat.map((shapes, axis) => data.names[shapes[Math.floor(shares[axis] * shapes.length)]] ?? "");
    document.getElementById("cell").textContent = pair.join(" and ");
  });
}

async function start() {
  [data, thumbnails] = await Promise.all(["data", "thumbnails"].map(unpacked));
  data.tones = tonesOf(data.scale);
  await loadPortraits();
  if (data.map) startMap();
  if (data.heat) startHeatMap();
  all(".plot.trend").forEach((frame, k) => {
    const plot = new Scatter(frame, data.trends[k], false);
    plot.column = data.columns.find((column) => column.name === data.trends[k].factor);
    plot.draw();
    plots.push(plot);
  });
  startSearch();

  const tileOf = (event) => event.target.closest?.("[data-shape]");
  document.addEventListener("click", (event) => tileOf(event) && select(Number(tileOf(event).dataset.shape)));
  document.addEventListener("keydown", (event) => {
    if (event.key === "Escape") select(null);
    if (event.key === "Enter" && event.target.matches("figure[data-shape]")) event.target.click();
  });
  card.firstElementChild.addEventListener("click", () => select(null));
  document.body.dataset.ready = "";
}

start();
