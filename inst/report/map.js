"use strict";
for (const map of document.querySelectorAll(".map")) {
  const svg = map.querySelector("svg");
  const select = map.querySelector("select");
  const panel = map.querySelector(".chosen");
  const rows = (text, width) => {
    const values = text.split(" ").map(Number);
    return Array.from({ length: values.length / width }, (_, i) =>
      values.slice(i * width, (i + 1) * width));
  };
  // x, y, arrivals and departures; then origin, destination and migrants.
  const places = rows(map.dataset.places, 4);
  const flows = rows(map.dataset.flows, 3);
  const names = [];
  for (const option of select.options) names[option.value] = option.text;
  const count = (x) => x.toLocaleString("en-GB");
  const add = (parent, tag, text, attributes = {}) => {
    const node = document.createElementNS(parent.namespaceURI, tag);
    node.textContent = text;
    for (const name in attributes) node.setAttribute(name, attributes[name]);
    return parent.appendChild(node);
  };
  const layer = add(svg, "g", "", { class: "arrows" });

  // A parabola to the right of the straight line, from a point to a head.
  const arrow = ([from, to, migrants], largest, kind) => {
    const [x, y] = places[from];
    const dx = places[to][0] - x;
    const dy = places[to][1] - y;
    const span = Math.hypot(dx, dy) || 1;
    const width = Math.min(2 + (10 * migrants) / largest, span / 3);
    const tip = 1 - Math.min(8 / span, 0.1);
    const neck = tip - Math.min((1.3 * width + 8) / span, 0.45);
    const at = (t, side) => {
      const bend = 0.5 * t * (1 - t) + (side + width / 2) / span;
      return `${x + t * dx - bend * dy},${y + t * dy + bend * dx}`;
    };
    const edge = (sign) => Array.from({ length: 13 }, (_, i) =>
      at((neck * i) / 12, ((sign * width) / 2) * Math.min(0.15 + i / 5, 1)));
    const head = [at(neck, width + 2), at(tip, 0), at(neck, -width - 2)];
    const points = [...edge(1), ...head, ...edge(-1).reverse()].join(" ");
    add(layer, "polygon", "", { points, class: kind });
  };

  const label = (wanted) => {
    const size = Math.max(13, (12 * svg.viewBox.baseVal.width) / svg.clientWidth,
      (12 * svg.viewBox.baseVal.height) / svg.clientHeight);
    const taken = [];
    for (const place of [...new Set(wanted)].slice(0, 14)) {
      const [x, y] = places[place];
      const text = add(layer, "text", names[place],
        { x, y: y - size / 2, "font-size": size });
      const half = text.getBBox().width / 2;
      text.setAttribute("x",
        Math.max(half, Math.min(x, svg.viewBox.baseVal.width - half)));
      const box = text.getBBox();
      const covers = (other) => box.x < other.x + other.width &&
        other.x < box.x + box.width && box.y < other.y + other.height &&
        other.y < box.y + box.height;
      if (taken.some(covers)) text.remove();
      else taken.push(box);
    }
  };

  const table = (heading, kind, chosen, end) => {
    const node = add(panel, "table", "");
    const head = add(node, "tr", "");
    add(head, "th", heading, { class: kind });
    add(head, "th", "Migrants", { class: "number" });
    for (const flow of chosen) {
      const row = add(node, "tr", "");
      add(row, "td", names[flow[end]]);
      add(row, "td", count(flow[2]), { class: "number" });
    }
  };

  const show = () => {
    layer.replaceChildren();
    panel.replaceChildren();
    for (const shape of svg.querySelectorAll("[data-place]")) {
      shape.classList.toggle("picked", shape.dataset.place === select.value);
    }
    if (select.value === "") {
      const largest = flows.slice(0, 30);
      for (const flow of [...largest].reverse()) arrow(flow, flows[0][2], "all");
      label(largest.flatMap((flow) => flow.slice(0, 2)));
      add(panel, "p", `Arrows show the ${largest.length} largest flows.`);
      return;
    }
    const place = Number(select.value);
    const own = (end) => flows.filter((flow) => flow[end] === place)
      .slice(0, Number(map.dataset.each));
    const both = [...own(0), ...own(1)].sort((a, b) => b[2] - a[2]);
    for (const flow of [...both].reverse()) {
      arrow(flow, both[0][2], flow[0] === place ? "leaving" : "arriving");
    }
    label([place, ...both.flatMap((flow) => flow.slice(0, 2))]);
    const [, , arrivals, departures] = places[place];
    add(panel, "p", `${names[place]}: ${count(arrivals)} arrived and ` +
      `${count(departures)} left.`);
    table("Most came from", "arriving", own(1), 0);
    table("Most went to", "leaving", own(0), 1);
  };

  select.addEventListener("change", show);
  svg.addEventListener("click", (event) => {
    const place = event.target.dataset.place ?? "";
    select.value = place === select.value ? "" : place;
    show();
  });
  show();
}
