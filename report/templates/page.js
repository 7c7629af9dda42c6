"use strict";
const stored = JSON.parse(document.getElementById("figures").textContent);
const TYPES = { uint8: Uint8Array, float32: Float32Array, float64: Float64Array };
// Naming the buttons leaves out the one that would upload a figure.
const CONFIG = {
  responsive: true,
  displaylogo: false,
  doubleClick: "autosize",
  modeBarButtons: [["zoom2d", "pan2d", "autoScale2d", "resetScale2d", "toImage"]],
  toImageButtonOptions: { format: "png", scale: 2 },
};

// The inverse of page.py's _stored.
function restore(reading) {
  const [type, content] = stored.arrays[reading.$array];
  const bytes = Uint8Array.from(atob(content), (character) => character.charCodeAt(0));
  let values = new TYPES[type](bytes.buffer);
  // Plotly would shift numbers by the reader's time zone, but takes text as it is.
  if (reading.dates) return Array.from(values, (time) => new Date(time * 1e3).toISOString().slice(0, 19));
  if (reading.step) values = Float32Array.from(values, (level) => reading.low + level * reading.step);
  if (!reading.columns) return values;
  return Array.from({ length: values.length / reading.columns }, (_, row) =>
    values.subarray(row * reading.columns, (row + 1) * reading.columns));
}

function unpack(value) {
  if (Array.isArray(value)) return value.map(unpack);
  if (value === null || typeof value !== "object") return value;
  if ("$array" in value) return restore(value);
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, unpack(item)]));
}

// Plots against time all show the same stretch of it.
const plots = [...document.querySelectorAll(".plot")];
const isTimed = (layout) => layout?.meta === "time";
let stretch = null;

function follow(leader) {
  if (!isTimed(leader.layout)) return;
  stretch = [...leader.layout.xaxis.range];
  for (const plot of plots) {
    if (isTimed(plot.layout) && String(plot.layout.xaxis.range) !== String(stretch)) {
      Plotly.update(plot, {}, { "xaxis.range": [...stretch] });
    }
  }
}

async function draw(plot, packed) {
  const { data, layout } = unpack(packed);
  if (stretch && isTimed(layout)) layout.xaxis.range = [...stretch];
  plot.style.height = `${layout.height}px`;
  await Plotly.newPlot(plot, data, layout, CONFIG);
  plot.on("plotly_relayout", () => follow(plot));
}

(async () => {
  plots.forEach((plot, count) => (plot.style.height = `${stored.plots[count][0].layout.height}px`));
  for (const [count, plot] of plots.entries()) {
    await new Promise((resume) => setTimeout(resume)); // The page can be read meanwhile.
    const choice = plot.closest("figure").querySelector("select");
    const show = () => draw(plot, stored.plots[count][choice?.selectedIndex ?? 0]);
    choice?.addEventListener("change", show);
    await show();
  }
  document.body.dataset.drawn = "";
})();
