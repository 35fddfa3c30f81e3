// Shows runs that the workflow has computed. Nothing is solved here.
(() => {
  const byId = (id) => document.getElementById(id);
  const data = JSON.parse(byId("runs").textContent);
  const [LEFT, RIGHT, TOP, BOTTOM] = [58, 368, 12, 228];
  const short = (value) => String(Number(value.toPrecision(6)));
  const litres = (gain) => 1000 * gain;

  function add(parent, tag, attributes, text = "") {
    const element = document.createElementNS(parent.namespaceURI, tag);
    for (const name in attributes) element.setAttribute(name, attributes[name]);
    element.textContent = text;
    return parent.appendChild(element);
  }

  function ticks(from, to) {
    const [low, high] = [Math.min(from, to), Math.max(from, to)];
    const power = 10 ** Math.floor(Math.log10((high - low) / 6));
    const step = [1, 2, 5, 10].map((n) => n * power).find((size) => (high - low) / size <= 6);
    const first = Math.ceil(low / step);
    return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, n) => (first + n) * step);
  }

  // Draws the axes, and gives the functions from values to places.
  function axes(svg, right, [bottom, top], xLabel, yLabel) {
    const x = (value) => LEFT + (value / right) * (RIGHT - LEFT);
    const y = (value) => BOTTOM + ((value - bottom) / (top - bottom)) * (TOP - BOTTOM);
    const [middle, end] = [{ "text-anchor": "middle" }, { "text-anchor": "end" }];
    svg.replaceChildren();
    let frame = `M${LEFT},${TOP}V${BOTTOM}H${RIGHT}`;
    for (const tick of ticks(0, right)) {
      frame += `M${x(tick)},${BOTTOM}v4`;
      add(svg, "text", { x: x(tick), y: BOTTOM + 17, ...middle }, short(tick));
    }
    for (const tick of ticks(bottom, top)) {
      frame += `M${LEFT},${y(tick)}h-4`;
      add(svg, "text", { x: LEFT - 7, y: y(tick) + 4, ...end }, short(tick));
    }
    add(svg, "path", { class: "frame", d: frame });
    add(svg, "text", { x: (LEFT + RIGHT) / 2, y: BOTTOM + 36, ...middle }, xLabel);
    const upright = `translate(12,${(TOP + BOTTOM) / 2}) rotate(-90)`;
    add(svg, "text", { transform: upright, ...middle }, yLabel);
    return [x, y];
  }

  // Gives the function that moves the point.
  function drawChart() {
    const [svg, longest] = [byId("chart"), data.delays.at(-1)];
    const gains = [0, litres(data.gains.at(-1))];
    const [x, y] = axes(svg, longest, gains, "Reaction delay (s)", "Gain (litres per metre)");
    const at = (i, j) => [x(data.delays[i]), y(litres(data.gains[j]))];
    const edge = data.edge.map(([delay, gain]) => [x(Math.min(delay, longest)), y(litres(gain))]);
    add(svg, "polygon", { class: "stable", points: [[LEFT, BOTTOM], ...edge, [LEFT, TOP]].join(" ") });
    const cross = (run, i, j) => (run.lost ? `M${at(i, j)}m-2,-2l4,4m0,-4l-4,4` : "");
    const crosses = data.runs.flatMap((row, i) => row.map((run, j) => cross(run, i, j)));
    add(svg, "path", { class: "cross", d: crosses.join("") });
    add(svg, "circle", { class: "own", r: 8, transform: `translate(${at(...data.own)})` });
    const point = add(svg, "circle", { class: "point", r: 6 });
    return (i, j) => point.setAttribute("transform", `translate(${at(i, j)})`);
  }

  function drawTrace(run) {
    const bytes = Uint8Array.from(atob(run.depths), (letter) => letter.charCodeAt(0));
    const level = (n) => (bytes[2 * n] + 256 * bytes[2 * n + 1]) / 65535;
    const depths = Array.from({ length: bytes.length / 2 }, (_, n) => run.low + level(n) * (run.high - run.low));
    const [least, most] = [Math.min(data.target, ...depths), Math.max(data.target, ...depths)];
    const room = Math.max(0.08 * (most - least), 0.01);
    const svg = byId("trace");
    const [x, y] = axes(svg, data.horizon, [most + room, Math.max(least - room, 0)], "Time (s)", "Depth (m)");
    add(svg, "path", { class: "guide", d: `M${LEFT},${y(data.target)}H${RIGHT}` });
    const points = depths.map((depth, n) => [x(n * data.interval), y(depth)]).join(" ");
    add(svg, "polyline", { class: run.lost ? "depth lost" : "depth", points });
  }

  const sliders = [byId("delay"), byId("gain")];
  const movePoint = drawChart();

  function show() {
    const [i, j] = sliders.map((slider) => slider.valueAsNumber);
    const run = data.runs[i][j];
    [`${short(data.delays[i])} s`, `${short(litres(data.gains[j]))} L/m`].forEach((text, n) => {
      byId(`${sliders[n].id}-value`).textContent = text;
      sliders[n].setAttribute("aria-valuetext", text);
    });
    for (const id of ["regime", "period", "swing", "story"]) byId(id).textContent = run[id];
    byId("regime").className = run.lost ? "bad" : "";
    movePoint(i, j);
    drawTrace(run);
  }

  function go(place) {
    sliders.forEach((slider, n) => (slider.value = place[n]));
    show();
  }

  [data.delays, data.gains].forEach((values, n) => (sliders[n].max = values.length - 1));
  for (const slider of sliders) slider.addEventListener("input", show);
  for (const button of byId("cases").children) {
    button.addEventListener("click", () => go(data.cases[button.textContent] ?? data.own));
  }
  go(data.own);
  byId("no-script").hidden = true;
  byId("explorer").hidden = false;
})();
